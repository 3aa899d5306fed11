"""A mechanism in the usual symbols. Each link is drawn once, in its own frame."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from camcore.arrays import cross
from camcore.documents.sheet import Stroke
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc, Line, Segment
from linkages.kinematics.closure import Assembled
from linkages.kinematics.dyads import RPP
from linkages.kinematics.links import GROUND, Chain, Link, Slide
from linkages.kinematics.triads import Fork


class Symbols:
    def __init__(self, assembled: Assembled, chain: Chain, openings: dict[str, float]) -> None:
        """`openings` are those of forks, by their first joint."""
        self.chain, self.openings = chain, openings
        paths = {name: assembled.path(name) for name in assembled.joints}
        closed = np.isfinite(list(paths.values())).all(axis=0)
        self.paths = {name: path[closed] for name, path in paths.items()}
        self.angles = assembled.angles[closed]
        every = np.concatenate(list(self.paths.values()))
        self.unit = max(np.ptp(every.real), np.ptp(every.imag), 1e-3) / 130  # a pin's radius
        self.pinned = {pin.joint for pin in chain.pins}
        self.carried: dict[str | None, list[Slide]] = {}
        for slide in chain.slides:
            self.carried.setdefault(slide.carrier, []).append(slide)

    def strokes(self, name: str) -> list[Stroke]:
        """Of a link, or of the ground."""
        guides = [stroke for slide in self.carried.get(name, ()) for stroke in self._guide(slide)]
        if name == GROUND:
            return [*guides, *self._supports()]
        link = self.chain.links[name]
        places = {joint: complex(link.local(self.paths, self.paths[joint])[0]) for joint in link.joints}
        rings = [self._ring(place, joint) for joint, place in places.items()]
        return [*guides, Stroke(list(self._body(link, places)), "heavy"), Stroke(rings)]

    def _ring(self, place: complex, joint: str) -> Arc:
        return Arc(place, self._radius(joint), 0, math.tau)

    def _radius(self, joint: str) -> float:
        return self.unit * (1 if joint in self.pinned else 0.3)

    def _body(self, link: Link, places: dict[str, complex]) -> Iterator[Segment]:
        unit, group = self.unit, link.group
        if link.role in ("slider", "yoke"):
            yield from Contour.polygon([unit * c for c in (3.4 + 1.9j, -3.4 + 1.9j, -3.4 - 1.9j, 3.4 - 1.9j)]).edges
        if isinstance(group, Fork) and link.role == "fork":
            half = self.openings[group.joint] / 2
            cam = link.local(self.paths, self.paths[group.cam.center]).real
            root, tip = max(float(cam.min()) - 1.6 * half, 2 * unit), float(cam.max()) + 1.2 * half
            yield from _through([tip + 1j * half, root + 1j * half, root - 1j * half, tip - 1j * half])
            yield Line(complex(unit), complex(root))
        names = list(places)
        for count, name in enumerate(names[1:], 1):
            nearest = sorted(names[:count], key=lambda other: abs(places[other] - places[name]))[:2]
            spread = abs(cross(places[nearest[0]] - places[name], places[nearest[-1]] - places[name]))
            if spread <= unit**2:  # three joints in line make no triangle
                nearest = nearest[:1]
            for other in nearest:
                chord = places[name] - places[other]
                if abs(chord) > self._radius(name) + self._radius(other):
                    way = chord / abs(chord)
                    yield Line(places[other] + way * self._radius(other), places[name] - way * self._radius(name))

    def _guide(self, slide: Slide) -> Iterator[Stroke]:
        """The stretch that a slider runs on, in the frame of the link that carries it."""
        carrier, unit = self.chain.links.get(slide.carrier or ""), self.unit
        path, way = self.paths[slide.joint], self.chain.links[slide.link].way(self.paths)
        if carrier:
            path, way = carrier.local(self.paths, path), way / carrier.way(self.paths)
        way = complex(np.ravel(way)[0])
        local = path / way
        low, high, level = local.real.min() - 6 * unit, local.real.max() + 6 * unit, 1j * local.imag[0]
        if carrier:
            foot, stem = float(np.clip(0, low, high)), []
            if not isinstance(carrier.group, RPP) and abs(level) < 1e-9:
                if abs(foot) > unit:
                    stem.append(Line(foot * way, math.copysign(unit, foot) * way))
            elif abs(foot + level) > 1e-9:
                stem.append(Line(0j, (foot + level) * way))
            yield Stroke([Line((low + level) * way, (high + level) * way), *stem], "heavy")
        else:
            yield from _hatched((low + level - 1.9j * unit) * way, (high + level - 1.9j * unit) * way, unit)

    def _supports(self) -> Iterator[Stroke]:
        for name in self.paths:
            if name in self.chain.fixed:
                at, unit = complex(self.paths[name][0]), self.unit
                yield Stroke([self._ring(at, name)])
                if name in self.pinned:
                    yield Stroke(
                        [Line(at + unit * way, at + 4.4 * unit * way) for way in (-0.5 - 0.866j, 0.5 - 0.866j)]
                    )
                    yield from _hatched(at - unit * (3.5 + 3.81j), at + unit * (3.5 - 3.81j), unit)


def _through(points: Sequence[complex]) -> list[Line]:
    return list(map(Line, points[:-1], points[1:]))


def _hatched(start: complex, end: complex, unit: float) -> list[Stroke]:
    """A fixed surface, with its metal to the right."""
    way, count = (end - start) / abs(end - start), min(200, int(abs(end - start) / (1.3 * unit)))
    ticks = np.linspace(start + unit * way, end, count).tolist()
    return [Stroke([Line(start, end)]), Stroke([Line(at, at - way * unit * (1 + 1j)) for at in ticks], "thin")]
