"""Each of a design's parts with the planner that suits it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

from camcore.errors import DesignError
from camkit import registry
from camkit.schema.design import Design
from camkit.studies.machining.rotary import RotaryPlanner, RotarySetup
from camkit.studies.study import Study

if TYPE_CHECKING:
    from camkit.studies.cam import AnyCam
    from camkit.studies.machining.jobs import Setup

_BINDING = 0.005  # mm on each wall, which a roller of class h6 about makes up for


@dataclass(frozen=True, eq=False)
class MachiningStudy(Study):
    design: Design
    setups: "Mapping[str, Setup | RotarySetup]"  # by the stem of the file
    left: Sequence[tuple[str, str]]  # a part's name, and something that the cutter leaves undone on it
    not_flat: Sequence[str]
    refused: Sequence[tuple[str, DesignError]]  # secondary parts that this cutter cannot make


def _may_be_left(drum: "AnyCam") -> float:
    """On a wall. A groove is cut to the least width of its fit, so it has only its clearance to spare."""
    run = drum.runs[0]
    return min(drum.profile_tolerance, run.clearance / 2 + _BINDING) if run.in_groove else drum.profile_tolerance


def study(earlier: Sequence[Study]) -> MachiningStudy:
    design: Any = earlier[0].design
    setups: dict[str, Setup | RotarySetup] = {}
    left, not_flat, refused = [], [], []
    for piece in (piece for own in earlier for piece in own.workpieces() if piece.milled):
        if piece.part.tracks:
            rotary = RotaryPlanner(piece, design.machining, _may_be_left(cast("AnyCam", earlier[0])))
            setups |= dict(rotary.setups(design.machining.program))
            left += [(piece.part.name, what) for what in rotary.left]
            continue
        if not registry.flat_milling.is_flat(piece.part):
            not_flat.append(piece.part.name)
            continue
        try:
            planner = registry.flat_milling.Planner(piece, design.machining)
            setups |= dict(planner.setups(design.machining.program + len(setups)))
        except DesignError as error:
            if not piece.secondary:
                raise
            refused.append((piece.part.name, error))
        else:
            left += [(piece.part.name, what) for what in planner.cutter.left]
    return MachiningStudy(design, setups, left, not_flat, refused)
