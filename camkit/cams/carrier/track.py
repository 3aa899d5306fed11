"""A track at its size: its pitch curve, its walls, and the roller's motion between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from camcore.arrays import Floats, successors
from camcore.geometry.contour import Contour
from camcore.geometry.offset import offset
from camkit.cams.carrier import arc_moves, law_moves
from camkit.cams.carrier.program import Program
from camkit.cams.followers.roller import Roller
from camkit.cams.replacement import Phase
from camkit.cams.rolling import roll
from camkit.cams.run import Run


def least_durations(program: Program, roller: Roller, radii: Floats, sense: int) -> Floats:
    """The cam's turn that each step's move needs. With a law it is the least that does not undercut."""
    if not program.law:
        return arc_moves.durations(program, roller, radii, sense)
    window = law_moves.least_window(program, program.law, roller, radii, sense)
    return np.where(successors(radii) == radii, 0.0, window)


def durations(program: Program, roller: Roller, radii: Floats, sense: int) -> Floats:
    """How long each step's move does last: as the design says, or else as it must."""
    if program.move_angle:
        return np.where(successors(radii) == radii, 0.0, program.move_angle)
    return least_durations(program, roller, radii, sense)


@dataclass(frozen=True, eq=False)
class Track:
    program: Program
    base_radius: float
    radii: Floats  # of the pitch curve at the start of each step
    durations: Floats  # of each step's move
    pitch_curve: Contour
    run: Run
    phases: Sequence[Phase]

    @cached_property
    def walls(self) -> list[Contour]:
        """The inner one and, of a groove, the outer. Raises `OffsetError` if the roller leaves none."""
        half = self.program.half_width
        distances = (-half, half) if self.program.recess else (-half,)
        if self.pitch_curve.is_smooth:
            return [Contour(tuple(edge.offset(way) for edge in self.pitch_curve.segments)) for way in distances]
        return [offset(self.pitch_curve, way) for way in distances]


def cut_track(program: Program, base_radius: float, sense: int, speed: float) -> Track:
    """For a size at which every move fits its step."""
    roller, radii = program.seat(base_radius)
    lasting = durations(program, roller, radii, sense)
    touched = []
    if program.law and len(program.moving):
        curve, motion, step_of = law_moves.track(program, program.law, roller, radii, sense, float(lasting.max()))
    else:
        arcs = arc_moves.counter_clockwise(program, roller, radii, sense)
        curve = Contour(tuple(arc for arc, _, _ in arcs))
        motion, touching = roll(curve.segments, roller, sense)
        touched = [arcs[n] for n in touching.tolist()]
        step_of = [step for _, step, _ in touched]
    run = program.run(roller, radii, motion, step_of, sense, speed)
    phases = [Phase(run, piece, arc, f"step {step} {name}") for piece, (arc, step, name) in enumerate(touched)]
    return Track(program, base_radius, radii, lasting, curve, run, phases)
