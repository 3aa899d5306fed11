"""Tracks that go in steps, and the seam that they sew: what a carrier and a drum with a stitch program share."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

from camcore.arrays import Floats, Points
from camcore.findings import Remark
from camkit.cams.carrier.program import Program
from camkit.cams.carrier.timing import Moving, Timing
from camkit.studies.study import Limited

if TYPE_CHECKING:
    from camkit.schema.barrel import BarrelDesign
    from camkit.schema.carrier import CarrierDesign

InSteps: TypeAlias = "CarrierDesign | BarrelDesign"


@dataclass(frozen=True, eq=False)
class Stitching:
    design: InSteps
    programs: Sequence[Program]
    durations: Mapping[str, Floats]  # of each step's move, for each track whose roller can sit on it
    tracks: Mapping[str, Moving]  # those whose moves fit their steps
    timing: Timing | None
    creeps: Mapping[str, Floats]  # in each step of the tracks that keep time with the needle
    asked: Points | None  # the pattern's needle points
    sewn: Points | None  # where the tracks put them, also from typed levels
    remarks: Sequence[Remark]  # on how its files were read

    def limited(self) -> Iterator[Limited]:
        """Only tracks that keep time with the needle are held to a share of their step."""
        for program in self.programs:
            if program.is_timed and program.name in self.durations:
                longest = float(self.durations[program.name].max())
                yield Limited("move_share", f"motions.{program.name}.move_share", longest / program.pitch)

    def creep(self, name: str) -> Floats | None:
        """In each step of a track, if it keeps time with the needle and all that moves its tool is cut."""
        track = self.tracks.get(name)
        return None if track and track.program.train and not track.run.tool else self.creeps.get(name)
