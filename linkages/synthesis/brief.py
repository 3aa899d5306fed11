"""What proposed linkages must do, where they may stand, and by how much any of them misses that."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from camcore.arrays import Floats
from linkages.synthesis.bars import WIDTH, Bars, Column, FourBars, SliderCranks
from linkages.synthesis.requirements import Function, Guidance, Stroke

_PENALTY = 5.0  # for breaking a limit, beside misses as shares of their size
_INSIDE = 1e-3  # a limit is drawn in by this, since a penalty lets a little through


@dataclass(frozen=True, eq=False)
class Brief:
    """A row of unknowns is that of `Bars`, and then the shaft's angle at each point that may be passed at any."""

    slides: bool
    sense: int  # 1 if the crank turns ccw
    region: tuple[complex, complex]  # its lower left and upper right corners
    shaft: complex | None
    lengths: tuple[float, float]
    rocker: float | None
    guide: float | None
    pressure: float  # the most
    guidance: Guidance | None
    stroke: Stroke | None
    function: Function | None
    weights: tuple[float, float, float]  # of those three

    def bars(self, rows: Floats) -> Bars:
        return SliderCranks(rows) if self.slides else FourBars(rows)

    @property
    def free_angles(self) -> int:
        return len(self.guidance.points) if self.guidance and self.guidance.angles is None else 0

    def scaled(self, factor: float) -> "Brief":
        """With every length times that."""
        guidance, stroke, function = self.guidance, self.stroke, self.function
        return replace(
            self,
            region=(self.region[0] * factor, self.region[1] * factor),
            shaft=None if self.shaft is None else self.shaft * factor,
            lengths=(self.lengths[0] * factor, self.lengths[1] * factor),
            rocker=self.rocker and self.rocker * factor,
            guidance=guidance and guidance._replace(points=guidance.points * factor, given_arm=guidance.arm * factor),
            stroke=stroke._replace(size=stroke.size * factor) if stroke and self.slides else stroke,
            function=function._replace(values=function.values * factor) if function and self.slides else function,
        )

    @property
    def length_columns(self) -> list[int]:
        lengths = [own for own in range(WIDTH) if own not in (Column.PHASE, Column.TWIST, Column.BRANCH)]
        return [own for own in lengths if not (self.slides and own == Column.GUIDE)]

    @cached_property
    def homes(self) -> tuple[complex, complex]:
        """Where O stands, and which way Q lies, if the task does not depend on that."""
        low, high = self.region
        middle, size = (low + high) / 2, high - low
        half = size.real / 2 if size.real >= size.imag else 0.5j * size.imag
        if self.slides or self.shaft is None:
            start = middle if self.shaft is None else self.shaft
            return (start, start) if self.slides else (middle - half, middle + half)
        if abs(middle - self.shaft) > abs(half) / 2:
            return self.shaft, middle
        return self.shaft, max(middle + half, middle - half, key=lambda end: abs(end - (self.shaft or 0)))

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        """Those of an unknown that does not matter, or is given, are equal. So are the branch's, which stays."""
        (low, high), (shortest, longest) = self.region, self.lengths
        fixed = self.shaft if self.guidance else self.homes[0]
        o_low, o_high = (low, high) if fixed is None else (fixed, fixed)
        anything, reach = (-math.inf, math.inf), (-longest, longest)
        guide = self.guide if self.guidance else self.guide or 0.0
        second = [(low.real, high.real), (low.imag, high.imag)]
        if self.slides:
            second = [anything if guide is None else (guide, guide), reach]
        rocker = shortest if self.slides else self.rocker
        pairs = [
            (o_low.real, o_high.real), (o_low.imag, o_high.imag), *second,
            self.lengths, self.lengths, (rocker, rocker) if rocker else self.lengths,
            anything if self.function or (self.guidance and not self.free_angles) else (0, 0),
            *[reach if self.guidance else (0, 0)] * 2,
            anything if self.guidance and self.guidance.directions is not None else (0, 0),
            (0, 0), *[anything] * self.free_angles,
        ]  # fmt: skip
        return np.array(pairs, float)[:, 0], np.array(pairs, float)[:, 1]

    def shares(self, rows: Floats) -> list[tuple[Any, float]]:
        """For each requirement, its misses as shares of its size, and its weight. A point's miss is complex."""
        bars, found = self.bars(rows), list[tuple[Any, float]]()
        if guidance := self.guidance:
            a, _, way = bars.at(self.sense * (rows[..., WIDTH:] if guidance.angles is None else guidance.angles))
            apart = [a + bars.tracer * way - guidance.points]
            if guidance.directions is not None:
                apart.append(guidance.arm * np.angle(way * np.exp(1j * (bars[Column.TWIST] - guidance.directions))))
            found += [(own / self._guidance_size, self.weights[0]) for own in apart]
        if self.stroke:
            size, lead = bars.stroke()
            lead = np.clip(self.sense * lead, -3, 3)
            found.append((self.stroke.misses(size, (math.pi + lead) / (math.pi - lead)), self.weights[1]))
        if function := self.function:
            outputs = bars.output(bars.at(self.sense * function.angles).b)
            found.append((function.misses(outputs) / function.size, self.weights[2]))
        return found

    @cached_property
    def _guidance_size(self) -> float:
        return self.guidance.size if self.guidance else 1.0

    def excesses(self, rows: Floats) -> Floats:
        """Positive where a limit is broken: the pressure angle, a length, or the order of the points."""
        bars, longest = self.bars(rows), self.lengths[1]
        found: list[Floats] = [np.abs(bars.pressure_sines()) - math.sin(self.pressure)]
        found += [np.abs(bars.tracer - end) / longest - 1 for end in (0, bars.coupler) if self.guidance]
        if isinstance(bars, FourBars):
            # Two cranks on pivots that nearly meet have a fine transmission angle, and cannot be built.
            least = np.maximum(self.lengths[0], np.maximum(bars.crank, bars.rocker) / 12)
            found.append(1 - bars.frame / np.minimum(least, abs(self.homes[1] - self.homes[0]) / 2))
            found += [bars.crank / bars.frame - 0.99] if self.stroke else []  # else the rocker may go round
        if self.free_angles:
            gaps = np.diff(rows[..., WIDTH:], append=rows[..., WIDTH : WIDTH + 1] + math.tau)
            found.append(-gaps - _INSIDE)  # a gap may be 0, as where a path's last point repeats its first
        return np.concatenate(found, axis=-1)

    def misses(self, rows: Floats, pull: float = 0.0, penalty: float = _PENALTY) -> Floats:
        """Whose squares are to be least. `pull` draws toward a good transmission angle."""
        parts: list[Floats] = []
        for shares, weight in self.shares(rows):
            weighted = shares * (weight / max(self.weights) / math.sqrt(shares.shape[-1]))
            parts += [weighted.real, weighted.imag] if np.iscomplexobj(shares) else [weighted]
        excesses = self.excesses(rows) + _INSIDE
        parts.append(penalty * np.maximum(excesses, 0))
        if pull:
            parts.append(pull * self.bars(rows).pressure_sines())
        return np.concatenate(parts, axis=-1)

    def largest_miss(self, rows: Floats) -> Floats:
        return np.max([np.abs(shares).max(axis=-1) for shares, _ in self.shares(rows)], axis=0)
