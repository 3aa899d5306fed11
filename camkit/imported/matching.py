"""Looks for the design that makes an imported cam."""

import cmath
import math
from typing import Any, cast

import numpy as np

from camcore.errors import DesignError
from camcore.findings import Finding
from camcore.units import number
from camkit.cams.body import Blank
from camkit.cams.followers import CannotFollowError
from camkit.cams.mounting import mount
from camkit.cams.run import CamStudy
from camkit.imported import fitting, recognition
from camkit.imported.following import centre_line
from camkit.imported.offering import as_design, offered_keys
from camkit.imported.recognition import Match
from camkit.imported.source import Source

_MOST_EDGES = 200  # of a contour that may still be a three-center cam


class Matcher:
    def __init__(self, source: Source, blank: Blank) -> None:
        self.source, self.blank, self.design, self.units = source, blank, source.design, source.design._units
        self.surfaces, self.roller, self.fit_tolerance = source.surfaces, source.roller, source.fit_tolerance
        self.finding: Finding | None = None
        self.keys: dict[str, Any] = {}  # for the report
        self.match, self.offer = self._recognise()

    def _recognise(self) -> tuple[Match | None, dict[str, Any] | None]:
        """A cam that is recognised among points takes the exact shape of its design."""
        fitted = any(surface.points[0] is not None for surface in self.surfaces.values())
        decimals = 4 if self.source.noise < 1e-4 else 3
        try:
            if not (match := self._three_center() or self._carrier()):
                return None, None
            offer = offered_keys(match, self.design, self.blank, decimals)
            text, _ = as_design(offer, self.design._title)
            if fitted:
                self._take_shape(match)
        except (CannotFollowError, DesignError):
            return None, None
        turned = f", turned by {number(math.degrees(match.turn), 3)}°" if abs(match.turn) > 1e-5 else ""
        what = "three-center cam" if offer["kind"] == "three-center" else "carrier of spliced arcs"
        sizes = ", ".join(f"{name} {value}" for name, value in offer["cam"].items() if not isinstance(value, str))
        self.finding = Finding(
            "note", "recognised", f"This is a {what} ({sizes}){turned}. `inspect --save NEW.toml` writes its design."
        )
        self.keys = {"kind": offer["kind"], "turned_deg": math.degrees(match.turn), "keys": offer, "design": text}
        return match, offer

    def _take_shape(self, match: Match) -> None:
        _, design = as_design(offered_keys(match, self.design, None, 7), "recognised")
        exact = cast(CamStudy, design._study())
        shapes = [[wall.placed(cmath.rect(1, match.turn)) for wall in exact.walls(run)] for run in exact.runs]
        if len(shapes) != len(self.surfaces):
            raise CannotFollowError("the design does not give this motion")
        pairs = list(zip(self.surfaces.values(), shapes, strict=True))
        if any(
            s.points[0] is not None and np.abs(fitting.Gauge(walls[0])(s.points[0])).max() > 1.3 * self.fit_tolerance
            for s, walls in pairs
        ):
            raise CannotFollowError("the design does not fit the points")
        for surface, walls in pairs:
            surface.walls = walls[: len(surface.walls)]

    def _three_center(self) -> Match | None:
        surface, *others = self.surfaces.values()
        if others or surface.walls[1:] or (surface.points[0] is None and len(surface.walls[0].edges) > _MOST_EDGES):
            return None
        points = surface.walls[0].points(0.001) if surface.points[0] is None else surface.points[0]
        return recognition.three_center(points, self.fit_tolerance, self.design._sense)

    def _carrier(self) -> Match | None:
        tracks, tolerance = {}, self.fit_tolerance
        for name, surface in self.surfaces.items() if self.roller else ():
            if (points := surface.points[0]) is None:
                moves = recognition.moves_of_arcs(centre_line(surface.walls[0], surface.half_width), tolerance)
            else:
                moves = recognition.moves_of_points(points, surface.half_width, tolerance)
            if moves is None:
                return None
            moves = moves._replace(arc_radius=max(moves.arc_radius, self.roller))
            tracks[name] = (
                moves,
                mount(
                    self.design.follower, moves.radii.min() - self.roller, moves.radii.max() - self.roller, self.units
                ),
            )
        if not (match := tracks and recognition.carrier(tracks, self.design._sense, max(0.02, 6 * tolerance))):
            return None
        first = next(iter(self.surfaces.values()))
        clearance = round(2 * (first.half_width - self.roller), 4)
        match.keys["cam"] |= (
            {"form": "edge"} if not first.walls[1:] else {"clearance": clearance} if clearance >= 0.001 else {}
        )
        for track, surface in zip(match.keys["track"], self.surfaces.values(), strict=True):
            track |= {"depth": self.source.depth(surface)} if surface.walls[1:] else {}
        return match
