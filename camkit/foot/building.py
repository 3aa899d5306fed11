"""From a foot's tables to its model."""

import math
from typing import Any

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError, choices
from camkit.design.loading import load
from camkit.foot.design import FootDesign, FootRack, Layer
from exports.readers.number_table import read_numbers
from linkages.sewing.foot import model
from linkages.sewing.foot.model import Curve, Drive

_SOLE = 20.0  # mm
_MOST_SEAM_TURNS = 80
_MOST_POINTS = 200


def foot_of(design: FootDesign) -> model.Foot:
    """The design's lengths are in mm. The model's masses are in tonnes, and its dampings in N·s/mm."""
    foot, cloth, upper, seam = design.foot, design.cloth, design.upper, design.seam
    length, hinge, stop = foot.length or _SOLE, foot.hinge, foot.stop
    layers = [(f"cloth.layers[{n}]", layer) for n, layer in enumerate(cloth.layers)] or [("cloth", cloth)]
    curves = [curve for where, layer in layers for curve in [_curve(design, where, layer)] * layer.count]
    racks = [_drive(design, place, table, length) for place, table in enumerate(design.rack)]
    if racks[1:] and max(rack.along[0] for rack in racks) < min(rack.along[1] for rack in racks):
        raise DesignError("rack[0].along and rack[1].along overlap. Give each rack its own part of the sole.")
    made = model.Foot(
        foot.mass / 1000,
        foot.preload,
        foot.spring_rate,
        foot.damping / 1000,
        Curve.in_series(curves * (cloth.count if cloth.layers else 1)) if curves[1:] or cloth.count > 1 else curves[0],
        cloth.loss,
        racks,
        length,
        (min(length, 0.3 * length if foot.toe is None else foot.toe), math.tan(math.radians(foot.toe_angle))),
        foot.rising_damping / 1000,
        model.Hinge(hinge.inertia / 1000, math.degrees(hinge.spring_rate), hinge.damping, math.radians(hinge.range))
        if hinge
        else None,
        model.Stop(stop.share, stop.stiffness, stop.damping / 1000) if stop else None,
        model.UpperRack(upper.mass / 1000, upper.spring_rate, upper.damping / 1000, _ellipse(upper)) if upper else None,
        model.Seam(seam.thickness, seam.width, seam.stitch_length) if seam else None,
    )
    if made.seam_turns > _MOST_SEAM_TURNS:
        raise DesignError(
            f"seam: it takes {made.seam_turns} stitches to pass; the limit is {_MOST_SEAM_TURNS}. Use a longer stitch."
        )
    if seam and racks[0].heights.min() >= -1e-9:
        raise DesignError("seam: a rack that never sinks moves no cloth. Use a working_angle under 360.")
    return made


def _ellipse(table: Any, along: tuple[float, float] = (-math.inf, math.inf)) -> Drive:
    return Drive.elliptic(table.lift, math.radians(table.working_angle), math.radians(180 + table.phase), along)


def _curve(design: FootDesign, where: str, layer: Layer) -> Curve:
    if layer.curve is None:
        return Curve.linear(layer.stiffness or 0)
    if isinstance(layer.curve, str):
        table = read_numbers(design._locate(layer.curve), _MOST_POINTS, least_columns=2).without_counter(2)
        x, y = table.column("compression", "deflection", "сжатие"), table.column("force", "load", "сила")
        if x is None or y is None:
            if len(table.header) != 2:
                raise DesignError(f"{table.path}: has {len(table.header)} columns. Head two compression and force.")
            x, y = table.values.T
        points, names = np.column_stack([x * design._units.mm, y]), [f"{table.path}: line {n}" for n in table.lines]
    else:
        points, names = np.array(layer.curve, float), [f"{where}.curve[{n}]" for n in range(len(layer.curve))]
    skip = int(not points[0].any())
    points, names = np.vstack([[0, 0], points[skip:]]), names[skip:]
    if len(falls := np.flatnonzero((np.diff(points, axis=0) < 1e-9).any(axis=1))) or not names:
        place = names[falls[0]] if names else f"{where}.curve"
        raise DesignError(
            f"{place}: the cloth's curve does not rise. From [0, 0] on, compression and force must both grow."
        )
    return Curve(*points.T)


def _drive(design: FootDesign, place: int, table: FootRack, length: float) -> Drive:
    halves = ((-math.inf, 0.0), (0.0, math.inf)) if design.rack[1:] else ((-math.inf, math.inf),)
    along, where = table.along or halves[place], f"rack[{place}]"
    if along[0] >= length / 2 or along[1] <= -length / 2:
        raise DesignError(
            f"{where}.along lies beside the sole, which reaches {design._units.text(length / 2)} either way."
        )
    if table.design is None:
        return _ellipse(table, along)
    try:
        return Drive(_tooth_path(design, table), along)
    except DesignError as error:
        raise DesignError(f"{where}.design: {error}") from None


def _tooth_path(design: FootDesign, table: FootRack) -> Any:
    path = design._locate(table.design or "")
    linkage: Any = load(path)
    lower = {rack.name: rack for rack in linkage.rack if rack.side == "lower"} if linkage.kind == "linkage" else {}
    if not lower:
        raise DesignError(f"{path} has no lower rack. Name a linkage with a [[rack]] table.")
    if (name := table.name or next(iter(lower))) not in lower:
        raise DesignError(f'{path} has no lower rack "{name}". {choices(name, lower)}')
    with linkage._explaining():
        study = linkage.model_copy(update={"parts": None, "regulator": None})._study()
    design._inputs.update(linkage._inputs)
    if study.sewing is None or study.builder.stitches > 1:
        raise DesignError(f"{path} does not make one stitch in each turn. `camkit check` on it says more.")
    paths, tooth = study.sewing.paths[name], lower[name].tooth
    plate = (
        paths.plate[0] if table.working_angle is None else np.quantile(paths.middle.imag, 1 - table.working_angle / 360)
    )
    if not paths.middle.imag.min() <= plate < paths.middle.imag.max():
        raise DesignError(f"{path}: its rack does not pass through the plate. Give working_angle here.")

    def at(angles: Floats) -> tuple[np.ndarray, np.ndarray]:
        jet = study.mechanism.jets((angles - math.radians(table.phase)) % math.tau)[tooth]
        return jet.p - 1j * plate, jet.v

    return at
