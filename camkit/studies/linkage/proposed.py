"""A proposed four-bar or slider-crank as the tables of a design file."""

import cmath
import math
from typing import Any

import numpy as np

from camcore.arrays import Floats
from camcore.units import SHORTEST, Units
from linkages.synthesis.bars import WIDTH, Column, FourBars, SliderCranks
from linkages.synthesis.brief import Brief


class ProposedLinkage:
    """O is the crank's pivot and A its pin. B is the rocker's pin, about Q; or the slider's, on the guide G–H.

    T is the coupler's point, and U another that shows the direction of its poses.
    """

    def __init__(self, brief: Brief, row: Floats, units: Units) -> None:
        row = row.copy()
        if brief.free_angles and not brief.function:  # the first point is then passed at shaft angle 0
            row[Column.PHASE] += brief.sense * row[WIDTH]
        self._brief, self._bars, self._units = brief, brief.bars(row), units

    def _size(self, length: Any) -> float:
        return round(float(np.ravel(length)[0]) / self._units.mm, self._units.decimals + 3) + 0.0

    def _point(self, place: Any) -> list[float]:
        return [self._size(place.real), self._size(place.imag)]

    def ground(self) -> dict[str, list[float]]:
        bars = self._bars
        if isinstance(bars, FourBars):
            return {"O": self._point(bars.o), "Q": self._point(bars.q)}
        assert isinstance(bars, SliderCranks)
        middle = bars.coupler * bars[Column.BRANCH] + 1j * bars.offset
        ends = (bars.o + bars.guide * (middle + side * bars.coupler / 2) for side in (-1, 1))
        return {"O": self._point(bars.o), **dict(zip("GH", map(self._point, ends), strict=True))}

    def groups(self) -> list[dict[str, Any]]:
        bars, guidance = self._bars, self._brief.guidance
        crank = {"center": "O", "length": self._size(bars.crank), "phase": _degrees(bars.phase.item())}
        groups: list[dict[str, Any]] = [{"type": "crank", "joint": "A", **crank}]
        if isinstance(bars, FourBars):
            lengths = [self._size(bars.coupler), self._size(bars.rocker)]
            groups.append({"type": "RRR", "joint": "B", "from": ["A", "Q"], "lengths": lengths})
        else:
            rod = {"length": self._size(bars.coupler), "guide": ["G", "H"], "offset": 0.0}
            groups.append({"type": "RRP", "joint": "B", "from": "A", **rod})
        groups[-1]["near"] = [round(own, self._units.decimals - 1) for own in self._point(bars.at(0.0).b)]
        points = {"T": complex(bars.tracer.item())} if guidance else {}
        if guidance and guidance.directions is not None:
            points["U"] = points["T"] + cmath.rect(guidance.size / 4, bars[Column.TWIST].item())
        for name, place in points.items():
            # A point on A itself is still a joint of its own.
            sizes = {"length": self._size(max(abs(place), 1.01 * SHORTEST)), "angle": _degrees(cmath.phase(place))}
            groups.append({"type": "point", "joint": name, "from": ["A", "B"], **sizes})
        return groups

    def free(self) -> list[dict[str, Any]]:
        """So that it can be fitted again: the sizes that were not given, each with some room either way."""
        free: list[dict[str, Any]] = []
        shortest, longest = map(self._size, self._brief.lengths)
        is_timed = self._brief.function or (self._brief.guidance and not self._brief.free_angles)
        for group in self.groups():
            name = f"group.{group['joint']}"
            sizes = {f"{name}.lengths.{n}": own for n, own in enumerate(group.get("lengths", ()))}
            for key, size in (sizes or {f"{name}.length": group["length"]}).items():
                if not (key.endswith(".1") and self._brief.rocker) and group["joint"] != "U":
                    least = min(size, shortest) if group["type"] != "point" else size / 2
                    bounds = (
                        max(0.75 * size, least, 1.01 * SHORTEST),
                        min(1.25 * size + 2 * SHORTEST, max(size, longest)),
                    )
                    free.append({"key": key, "bounds": [round(own, self._units.decimals + 3) for own in bounds]})
            for key in ("phase", "angle") if is_timed else ("angle",):
                if key in group:
                    free.append({"key": f"{name}.{key}", "bounds": [round(group[key]) - 20, round(group[key]) + 20]})
        return [own for own in free if own["bounds"][0] < own["bounds"][1]]


def _degrees(angle: float) -> float:
    return round((math.degrees(angle) + 180) % 360 - 180, 6) + 0.0
