"""The files that every cam has."""

from collections.abc import Callable, Iterator

from camcore.documents.sheet import Sheet
from camcore.part import CutFile, Part
from camkit.cams.tables import CamDesign
from exports import Output


def part_outputs(
    design: CamDesign, part: Part, sheet: Callable[[], Sheet], tolerance: float, stem: str = "cam", solid: bool = True
) -> Iterator[Output]:
    """`tolerance` is for the arcs that stand for smooth curves."""
    options = design.output
    yield Output("cut", stem, lambda: CutFile(part, options.dxf_version, tolerance, options.curves == "spline"))
    yield Output("sheet", f"{stem}-drawing", sheet)
    if solid:
        yield Output("solid", stem, lambda: part)
