"""The [machining] table: a milling job for each flat part."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from camcore.documents.milling import Job
from camcore.errors import DesignError
from camkit.schema.design import Design
from camkit.studies.study import Study
from camkit.studies.toolpaths import Planner, is_flat

_COARSEST_ARCS = 0.0008  # mm, of those that stand for smooth curves


@dataclass(frozen=True, eq=False)
class MachiningStudy(Study):
    design: Design
    jobs: Mapping[str, Job]  # by the stem of the file
    left: Sequence[tuple[str, str]]  # a part's name, and something that the cutter leaves undone on it
    not_flat: Sequence[str]
    refused: Sequence[tuple[str, DesignError]]  # secondary parts that this cutter cannot make


def study(earlier: Sequence[Study]) -> MachiningStudy:
    design: Any = earlier[0].design
    jobs: dict[str, Job] = {}
    left, not_flat, refused = [], [], []
    for piece in (piece for own in earlier for piece in own.workpieces() if piece.milled):
        if not is_flat(piece.part):
            not_flat.append(piece.part.name)
            continue
        try:
            planner = Planner(piece.part, design.machining, min(piece.tolerance, _COARSEST_ARCS))
            jobs |= {piece.stem + ending: job for ending, job in planner.jobs()}
        except DesignError as error:
            if not piece.secondary:
                raise
            refused.append((piece.part.name, error))
        else:
            left += [(piece.part.name, what) for what in planner.left]
    return MachiningStudy(design, jobs, left, not_flat, refused)
