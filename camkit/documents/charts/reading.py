"""What was understood of someone else's file: its lines by their roles, and how well its points are fitted."""

import math
from collections.abc import Iterator, Sequence
from itertools import cycle
from pathlib import PurePath
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from camcore.arrays import Floats, Points, closed, corners
from camcore.documents.chart import Panel, Picture, Series, Style
from camcore.documents.drawn import Traced
from camcore.documents.table import Table
from camcore.geometry.contour import Contour
from camcore.units import FILE_UNITS, decimals_for, figures, number
from camkit.cams.fitting.gauge import Gauge
from camkit.documents.charts.lifts import Scatter, lift_panel
from camkit.schema.design import units_of
from camkit.studies.imported import Imported
from camkit.studies.imported.found import Found
from camkit.studies.imported.wording import ratio

# By role, in the order of the legend.
_LOOKS: dict[str, tuple[str, Style, int]] = {
    "points": ("points", "specks", 1),
    "fitted": ("fitted profile", "fine", 0),
    "profile": ("profile", "line", 0),
    "groove": ("groove", "line", 0),
    "rim": ("rim", "line", 7),
    "bore": ("bore", "line", 2),
    "hole": ("hole", "line", 3),
    "other cam": ("passed over: other cam", "dashed", 1),
    "construction": ("passed over: construction", "dashed", 6),
    "frame": ("passed over: frame", "faint", 7),
    "other": ("passed over: other lines", "fine", 5),
}
_OF_THE_CAM = ("points", "fitted", "profile", "groove", "rim", "bore", "hole", "axis", "outlier")
_UNITS = {mm: {"inch": "in", "um": "µm", "0.01mm": "0.01 mm"}.get(name, name) for name, mm in FILE_UNITS.items()}
_GROOVE_COLORS = (0, 4, 5, 6)
_GRAINS = 1500  # across a view; nothing finer is drawn
_APART = 0.003  # of a cam's size: about a line's width
_CLOSE_UP = 1.5  # a sheet so many times the cam's size needs a view of its own
_MOST_TAGGED = 3  # outliers


class _Layer(NamedTuple):
    role: str
    points: Points  # in mm about the axis; NaN lifts the pen
    label: str
    style: Style
    color: int


class _Misses(NamedTuple):
    walls: Floats  # the number of each point's wall, from 1
    points: Points
    sizes: Floats  # positive outside the wall
    is_outlier: NDArray[np.bool_]

    @property
    def degrees(self) -> Floats:
        return np.degrees(np.angle(self.points)) % 360


def _misses(imported: Imported) -> _Misses | None:
    if imported.residuals is None:
        return None
    rows, first = [], 0
    for place, wall in enumerate((wall for own in imported.source.surfaces.values() for wall in own.walls), 1):
        if wall.points is None:
            continue
        points, outliers = wall.points, np.array(wall.outliers, complex)
        sizes, first = imported.residuals[first : first + len(points)], first + len(points)
        if len(apart := outliers[~np.isin(outliers, points)]):
            points, sizes = np.append(points, apart), np.append(sizes, Gauge(wall.contour)(apart))
        order = np.argsort(np.angle(points) % math.tau, kind="stable")
        rows.append((np.full(len(points), place), points[order], sizes[order], np.isin(points[order], outliers)))
    return _Misses(*map(np.concatenate, zip(*rows, strict=True)))


def residual_table(imported: Imported) -> Table:
    misses = _misses(imported)
    assert misses
    columns = {"wall": misses.walls, "polar_angle_deg": misses.degrees}
    columns |= {"x_mm": misses.points.real, "y_mm": misses.points.imag, "residual_mm": misses.sizes}
    return Table.of_numbers("residuals", columns | {"outlier": misses.is_outlier})


def reading_chart(imported: Imported) -> Picture:
    found, misses = imported.source.found, _misses(imported)
    layers = list(_layers(imported, misses))
    own = np.concatenate([layer.points for layer in layers if layer.role in _OF_THE_CAM])
    cam, sheet = _window(own), _window(np.concatenate([layer.points for layer in layers]))
    tags = list(_tags(imported, layers))
    if abs(sheet[1] - sheet[0]) > _CLOSE_UP * abs(cam[1] - cam[0]):
        outlines = [layer for layer in layers if layer.role not in ("axis", "outlier")]  # marks would hide a small cam
        panels = [_view(found, "The whole drawing", outlines, sheet, [(_edge(own, 1j), "the cam")])]
        panels.append(_view(found, "The cam", layers, cam, tags))
    else:
        panels = [
            _view(found, "The drawing" if found.drawn else "The table, as the cam's surface", layers, sheet, tags)
        ]
    if (table := imported.source.table) and imported.lift:
        panel, scatter = lift_panel(imported, table, imported.lift, table.swing or (_unit(found), found.unit))
        panels[1:] = [panel, _residual_panel(scatter, imported.source.tolerance)]
    elif misses:
        units, labels = units_of(imported.design), ("Angle from +X, °", "Outside the fit")
        scatter = Scatter(misses.degrees, misses.sizes, misses.is_outlier, (0, 360), *labels, (units.symbol, units.mm))
        panels.append(_residual_panel(scatter, imported.source.tolerance))
    title = f"{PurePath(imported.design.cam.file).name}, as it was read"
    return Picture(title, "", panels, columns=min(2, len(panels)))


def _unit(found: Found) -> str:
    unit = _UNITS.get(found.file_unit, f"× {found.file_unit:g} mm")
    return unit if found.scale == 1 else f"{unit} at {ratio(found.scale)}"


def _as_filed(imported: Imported, length: float) -> str:
    """In the file's unit, to five figures of the cam's size."""
    unit = imported.source.found.unit
    return number(length / unit, decimals_for(abs(imported.first.walls[0].contour.edges[0].start) / unit, 5))


def _layers(imported: Imported, misses: _Misses | None) -> Iterator[_Layer]:
    found, surfaces = imported.source.found, imported.source.surfaces
    drawn = [*found.drawn, *_fits_apart(imported)] if found.drawn else list(_of_a_table(imported, misses))
    for role, look in _LOOKS.items():
        if role == "groove" and len(surfaces) > 1:
            for (name, surface), color in zip(surfaces.items(), cycle(_GROOVE_COLORS)):
                walls = _joined([_ring(wall.contour) for wall in surface.walls])
                yield _Layer(role, walls, f"groove {name[:24]}", "line", color)
        elif lines := [own.points for own in drawn if own.role == role]:
            yield _Layer(role, _joined(lines), *look)
    place = f"[{_as_filed(imported, found.axis.real)}, {_as_filed(imported, found.axis.imag)}]"
    yield _Layer("axis", np.zeros(1, complex), f"axis, at {place} {_unit(found)}", "cross", 4)
    if misses and misses.is_outlier.any():
        yield _Layer("outlier", misses.points[misses.is_outlier], "outlier", "rings", 4)


def _view(
    found: Found, title: str, layers: Sequence[_Layer], window: Points, tags: Sequence[tuple[complex, str]]
) -> Panel:
    def in_file(points: Points) -> Points:
        return (points + found.axis) / found.unit

    series = [
        Series.path(in_file(shown), layer.label, layer.style, layer.color)
        for layer in layers
        if len(shown := _visible(layer.points, window, joined=layer.role not in ("points", "axis", "outlier")))
    ]
    placed = [((point + found.axis) / found.unit, text) for point, text in tags]
    (low, high), unit = in_file(window).tolist(), _unit(found)
    return Panel(f"y, {unit}", series, title, tags=placed, to_scale=True, x_label=f"x, {unit}", window=(low, high))


def _joined(lines: Sequence[Points]) -> Points:
    return np.concatenate([np.append(line, np.nan) for line in lines])


def _ring(contour: Contour) -> Points:
    return closed(contour.points(contour.radius_range()[1] / _GRAINS / 10))


def _fits_apart(imported: Imported) -> Iterator[Traced]:
    """The curves that are run in place of a drawing's chords, where the eye can tell them from those."""
    for name, surface in imported.source.surfaces.items():
        for wall, loop in zip(surface.walls, imported.source.found.walls[name], strict=True):
            if wall.points is not None and loop.distances(ring := _ring(wall.contour)).max() > _APART * loop.size:
                yield Traced("fitted", ring)


def _of_a_table(imported: Imported, misses: _Misses | None) -> Iterator[Traced]:
    if misses:
        yield Traced("points", misses.points[~misses.is_outlier])
    for surface in imported.source.surfaces.values():
        for wall in surface.walls:
            yield Traced("fitted", _ring(wall.contour))


def _tags(imported: Imported, layers: Sequence[_Layer]) -> Iterator[tuple[complex, str]]:
    found, lines = imported.source.found, {layer.role: layer.points for layer in layers}
    yield 0j, "axis"
    if "bore" in lines:
        size = f" Ø{_as_filed(imported, found.bore)} {_unit(found)}" if found.bore and not found.shaped_bore else ""
        yield _edge(lines["bore"], -1j), f"bore{size}"
    if len(imported.source.surfaces) == 1:  # several grooves are told apart by their colours
        yield imported.first.walls[-1].contour.extreme(1j), "groove" if imported.first.recess else "profile"
    if "hole" in lines:
        yield _edge(lines["hole"], 1), "hole"


def _edge(points: Points, direction: complex) -> complex:
    return complex(points[np.nanargmax((points / direction).real)])


def _window(points: Points) -> Points:
    """Two corners, with room for labels."""
    low, high = corners(points)
    margin = 0.07 * abs(high - low) * (1 + 1j)
    return np.array([low - margin, high + margin])


def _visible(points: Points, window: Points, joined: bool) -> Points:
    """Without what lies well outside the window, or too close to the point before to be seen."""
    size = abs(window[1] - window[0])
    shares = (points - window.mean()) / size
    if joined:
        beyond = np.array([shares.real, -shares.real, shares.imag, -shares.imag]) > 1
        is_hidden = (beyond & np.roll(beyond, 1, axis=1)).any(axis=0) | np.isnan(points) | np.isnan(np.roll(points, 1))
        points = np.where(is_hidden & np.roll(is_hidden, -1), np.nan, points)  # neither of its two chords shows
    cells = np.where(np.isnan(points), np.inf, np.round(shares * (_GRAINS if joined else _GRAINS / 3)))
    points = points[np.append(True, cells[1:] != cells[:-1])]
    return points if np.isfinite(points).any() else points[:0]


def _residual_panel(scatter: Scatter, tolerance: float) -> Panel:
    degrees, sizes, out, (first, last), x_label, y_label, (symbol, mm) = scatter
    # An outlier that is far off is drawn at the edge, so that the others can still be seen.
    usual = max(tolerance, float(np.abs(sizes[~out]).max(initial=0)))
    shown = np.clip(sizes, -4 * usual, 4 * usual) / mm
    reach = 1.3 * max(usual / mm, float(np.abs(shown).max()))
    cells = np.round(degrees * 2) + 1j * np.round(shown / reach * 40)
    rows = np.flatnonzero(~out)[np.unique(cells[~out], return_index=True)[1]]
    either_way = np.array([1, 1, np.nan, -1, -1]) * tolerance / mm
    label = f"tolerance, ±{figures(tolerance / mm, 2)} {symbol}"
    series = [
        Series(degrees[rows], shown[rows], "points", "specks", 1),
        Series(np.array([first, last, np.nan, first, last]), either_way, label, "dashed", 4),
    ]
    if out.any():
        series.append(Series(degrees[out], shown[out], "outlier", "rings", 4))
    worst = sorted(np.flatnonzero(out).tolist(), key=lambda row: -abs(sizes[row]))[:_MOST_TAGGED]
    tags = [(complex(degrees[row], shown[row]), f"{figures(sizes[row] / mm, 2)} {symbol}") for row in worst]
    return Panel(
        f"{y_label}, {symbol}",
        series,
        "Residuals" if np.abs(sizes).max() <= 4 * usual else "Residuals, with far outliers drawn nearer",
        tags=tags,
        x_label=x_label,
        window=(complex(first - (last - first) / 60, -reach), complex(last + (last - first) / 60, reach)),
    )
