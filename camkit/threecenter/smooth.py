"""A constant-width cam whose flanks follow a law without jumps, in place of arcs."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from camcore.findings import Finding
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Curve, Segment
from camkit.cams import laws
from camkit.cams.checks import radius_findings
from camkit.cams.envelope import as_motion, traced
from camkit.cams.followers import CannotFollowError, Face, Roller
from camkit.cams.guides import Slide
from camkit.cams.mounting import mount
from camkit.cams.rolling import roll
from camkit.cams.run import Run
from camkit.cams.surfaces import approximation, approximation_finding, least_radii, undercut_finding
from camkit.cams.tables import CamDesign, Follower
from camkit.threecenter.shape import Shape
from camkit.threecenter.study import ThreeCenterStudy

_STRETCHES = 6  # of a flank, so that the search for peaks sees every crest


class SmoothStudy(ThreeCenterStudy):
    def __init__(self, design: CamDesign, follower: Follower, shape: Shape, form: Sequence[float]) -> None:
        unit, angle = laws.from_acceleration(*laws.through_accelerations(form)), math.pi - shape.dwell
        pieces = []
        for start, end in ((0.0, shape.stroke), (shape.stroke, 0.0)):
            pieces += [*laws.move(unit, angle, start, end), laws.Piece(shape.dwell, (end,))]
        self.law, self.ends = laws.Pieces(pieces), [len(unit), len(unit) + 1, len(pieces) - 1, len(pieces)]
        # The law is the cam's motion in a yoke, and so its support function.
        yoke = Face(Slide(0.0, shape.low))
        self.in_yoke = Run("follower", yoke, as_motion(self.law, yoke, design._sense), design._sense, design._speed)
        self.sharpest = least_radii(self.in_yoke).convex
        super().__init__(design, follower, shape)

    def _outline(self) -> Contour:
        if self.sharpest.value <= 0:
            return super()._outline()
        return traced(self.law, self.ends, self.in_yoke.follower, self.design._sense)

    def _follow(self, table: Follower) -> Run:
        if self.sharpest.value <= 0:
            self.part = None
            raise CannotFollowError("the profile has a loop. Cure its undercut first")
        shape, sense = self.shape, self.design._sense
        follower = mount(table, shape.low, shape.high, self.units, shape.width)
        chain: list[Segment] = []
        for edge in self.outline.segments:
            path = edge.offset(follower.radius) if isinstance(follower, Roller) else edge
            count = _STRETCHES if isinstance(edge, Curve) else 1
            chain += [path.between(n / count, (n + 1) / count) for n in range(count)]
        return Run("follower", follower, roll(chain, follower, sense).motion, sense, self.design._speed)

    def _details(self, run: Run) -> dict[str, Any]:
        self.tolerance, keys = approximation(run, [self.outline], self.design.output)
        self.findings.append(approximation_finding(run, keys))
        return {"cut_file": keys}

    def _radii(self) -> dict[str, Any]:
        sizes = {"R1_mm": self.shape.high, "R2_mm": self.shape.low, "least_radius_mm": self.sharpest.value}
        return {"modification": f"{self.shape.modification}, smoothed", **sizes}

    def _radius_findings(self) -> Iterator[Finding]:
        radius, limits, units = self.sharpest.value, self.design.limits, self.units
        if radius <= 0:
            cure = f"Raise cam.offset above {units.at_least(self.shape.offset - radius)}, or run `camkit smooth` again."
            yield undercut_finding(self.in_yoke, cure)
        else:
            cure = "Run `camkit smooth` again with that --min-radius."
            yield from radius_findings(radius, self.sharpest.angle, limits, units, cure, "follower")
