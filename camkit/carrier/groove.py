"""A track at its size: its centre line, its walls, and the roller's motion between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from importlib import import_module

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError
from camcore.geometry.contour import Contour
from camcore.geometry.offset import OffsetError, offset
from camkit.cams.replacement import Phase
from camkit.cams.rolling import roll
from camkit.cams.run import Run
from camkit.carrier.program import Program
from camkit.carrier.splice import splice, windows


@dataclass(frozen=True, eq=False)
class Groove:
    program: Program
    base_radius: float
    radii: Floats  # of the centre line at the start of each step
    durations: Floats  # of each step's move
    centre_line: Contour
    run: Run
    phases: Sequence[Phase]

    @classmethod
    def cut(cls, program: Program, base_radius: float, sense: int, speed: float) -> "Groove":
        roller, radii = program.seat(base_radius)
        lasting = windows(program, roller, radii, sense)
        run_of = partial(
            Run,
            program.name,
            roller,
            sense=sense,
            speed=speed,
            in_groove=program.in_groove,
            clearance=program.clearance,
        )
        if program.law and len(program.moving):
            track = import_module("camkit.carrier.smooth").smooth_track
            centre_line, motion, step_of = track(program, roller, radii, sense, float(lasting.max()))
            return cls(program, base_radius, radii, lasting, centre_line, run_of(motion, step_of=step_of), [])
        arcs = splice(program, roller, radii, sense)
        if sense > 0:  # the roller meets the arcs clockwise
            arcs = [(arc.reversed(), step, name) for arc, step, name in arcs[::-1]]
        motion, touching = roll([arc for arc, _, _ in arcs], roller, sense)
        pieces = [arcs[n] for n in touching.tolist()]
        run = run_of(motion, step_of=lambda piece: pieces[piece][1])
        phases = [Phase(run, n, arc, f"step {step} {name}") for n, (arc, step, name) in enumerate(pieces)]
        centre_line = Contour(tuple(arc for arc, _, _ in arcs))
        return cls(program, base_radius, radii, lasting, centre_line, run, phases)

    @cached_property
    def inner(self) -> Contour:
        return self._wall(-self.program.half_width)

    @cached_property
    def outer(self) -> Contour:
        return self._wall(self.program.half_width)

    @property
    def band(self) -> tuple[float, float]:
        """The least and the greatest radius of its walls."""
        return float(self.radii.min()) - self.program.half_width, float(self.radii.max()) + self.program.half_width

    def step_at(self, point: complex) -> int:
        """The step in which the roller passes a point of the cam."""
        radius = np.clip(abs(point), self.radii.min(), self.radii.max())
        angle = self.run.sense * np.angle(self.run.follower.guide.on_circle(radius) / point)
        return int(angle % (2 * np.pi) / self.program.pitch) % len(self.radii) + 1

    def _wall(self, distance: float) -> Contour:
        if self.centre_line.is_smooth:
            return Contour(tuple(segment.offset(distance) for segment in self.centre_line.segments))
        try:
            return offset(self.centre_line, distance)
        except OffsetError:
            raise DesignError(
                f"track {self.program.name}: the roller is too large for its arcs to leave any wall. Raise arc_radius "
                f"to {self.program.units.text(self.program.roller)} or more, or lessen cam.clearance."
            ) from None
