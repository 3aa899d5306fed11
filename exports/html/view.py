"""A page's scenes and diagrams as the data that its player draws."""

from base64 import b64encode
from typing import Any

import numpy as np

from camcore.arrays import Points
from camcore.documents.chart import Diagram, Panel
from camcore.documents.page import Actor, Box, Page, Scene
from exports.palette import color_at

_APART = np.full(1, complex(np.nan, np.nan))  # lifts the pen
_PHASES = "rise", "return"


class _Arrays:
    """Numbers as their bytes, which are a third the size of text and far quicker to write. Equal arrays are one."""

    def __init__(self) -> None:
        self.packed: dict[str, int] = {}

    def add(self, values: Any, exact: bool = False) -> int:
        """Its place. Angles are exact, so that the two sides of a jump stay apart; the rest has seven figures."""
        with np.errstate(over="ignore"):
            data = np.asarray(values, "<f8" if exact else "<f4").tobytes()
        return self.packed.setdefault(("8" if exact else "4") + b64encode(data).decode(), len(self.packed))

    def column(self, values: Any) -> int:
        """A value for each frame; or only one, if all are alike."""
        values = np.atleast_1d(values)
        return self.add(values if (values != values[0]).any() else values[:1])

    def points(self, points: Points) -> int:
        return self.add(np.column_stack([points.real.ravel(), points.imag.ravel()]))


def view_of(page: Page) -> dict[str, Any]:
    arrays = _Arrays()
    ranges = [chart.x_range for chart in page.diagrams.values() if chart.x_range]
    ranges += [scene.span for scene in page.scenes]
    return {
        "range": ranges[0] if ranges else (0, 0),
        "scenes": [_scene(scene, arrays) for scene in page.scenes],
        "diagrams": [_diagram(stem, chart, arrays) for stem, chart in page.diagrams.items()],
        "jumps": page.jumps,
        "arrays": list(arrays.packed),
    }


def thumbnail_of(scene: Scene) -> dict[str, Any]:
    """Its first frame alone, as a view."""
    arrays, poses = _Arrays(), map(scene.poses, scene.actors)
    actors = [
        Actor([line * factors[0] + shifts[0] for line in own.lines_in(0)], own.look, 1, 0j, own.color, own.is_behind)
        for own, (factors, shifts) in zip(scene.actors, poses, strict=True)
    ]
    return {"scenes": [_scene(Scene(scene.degrees[:1], actors), arrays)], "arrays": list(arrays.packed)}


def _box(box: Box) -> list[float]:
    return [part for corner in box for part in (corner.real, corner.imag)]


def _color(place: int | None) -> str | None:
    return None if place is None else color_at(place)


def _scene(scene: Scene, arrays: _Arrays) -> dict[str, Any]:
    def places(points: Any) -> list[int]:
        return [arrays.column(np.real(points)), arrays.column(np.imag(points))]

    def actor(own: Actor) -> dict[str, Any]:
        turns = np.degrees(np.unwrap(np.angle(np.atleast_1d(own.factors))))
        return {
            "look": own.look,
            "color": _color(own.color),
            "behind": own.is_behind,
            "lines": arrays.points(np.concatenate([part for line in own.lines for part in (line, _APART)] or [_APART])),
            "pose": [*places(own.shifts), arrays.column(turns)],
            "winding": own.winding and [own.winding.radius, arrays.column(own.winding.turns)],
        }

    return {
        "title": scene.title,
        "caption": scene.caption,
        "box": _box(scene.box),
        "degrees": arrays.add(scene.degrees, exact=True),
        "gaps": scene.gaps,
        "actors": [actor(own) for own in scene.actors],
        "overlays": [[places(points) for points in overlay.T] for overlay in scene.overlays],
        "names": [
            {"text": own.text, "role": own.role, "color": _color(own.color), "at": places(own.places)}
            for own in scene.names
        ],
        "followed": [
            {
                "motion": name,
                "box": _box(own.close_up),
                "steps": own.steps,
                "first": own.first_step,
                "color": _color(own.color),
            }
            for name, own in scene.followed.items()
        ],
    }


def _diagram(stem: str, chart: Diagram, arrays: _Arrays) -> dict[str, Any]:
    bands = [(band.start, band.end, band.label) for band in chart.bands if band.label != "dwell"]
    shades = {label for _, _, label in bands}
    notes = [
        *(["Blue is a rise, and orange a return."] if shades & {*_PHASES} else []),
        *(f"Grey: {label}." for label in sorted(shades - {*_PHASES})),
        *(["A red line is a jump."] if any(panel.breaks for panel in chart.panels) else []),
    ]
    return {
        "stem": stem,
        "tab": stem.removesuffix("-diagrams"),
        "title": chart.title,
        "motion": chart.motion,
        "caption": " ".join([f"{chart.x_label}.", *notes]),
        "bands": bands,
        "marks": [(mark.x, mark.label) for mark in chart.marks],
        "panels": [_panel(panel, arrays) for panel in chart.panels],
    }


def _panel(panel: Panel, arrays: _Arrays) -> dict[str, Any]:
    return {
        "label": panel.y_label,
        "rows": panel.timeline.rows if panel.timeline else None,
        "series": [
            {
                "label": own.label,
                "style": own.style,
                "color": color_at(place if own.color is None else own.color),
                "x": arrays.add(own.x, exact=True),
                "y": arrays.add(own.y),
            }
            for place, own in enumerate(panel.series)
        ],
        "breaks": [(step.x, step.before, step.after, step.order) for step in panel.breaks],
    }
