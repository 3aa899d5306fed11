"""The trains that a cam is cut for, as tables on its sheet."""

from collections.abc import Iterator, Sequence

from camcore.documents.table import Table
from camkit.cams.run import Run
from camkit.studies.cam import AnyCam


def train_tables(study: AnyCam, runs: Sequence[Run]) -> Iterator[Table]:
    """With every joint's place, which fixes every length and branch. The cam is right for no other linkage."""
    units = study.blank.units
    for tool in {run.tool.linked.key: run.tool for run in runs if run.tool}.values():
        transfer = tool.transfer
        kinds = {name: group.type for group in transfer.linkwork.groups for name in group.makes}
        kinds |= {path.joint: "follower" for path in transfer.paths}
        rows = [
            (name, kinds.get(name, "fixed"), units.value(at.real), units.value(at.imag))
            for name, at in transfer.rest.items()
            if at or name in kinds
        ]
        columns = "Joint", "Kind", "X", "Z" if runs[0].is_on_a_drum else "Y"
        yield Table(f"Train to {tool.linked.tool} at rest, {units.symbol}", columns, rows, 2)
