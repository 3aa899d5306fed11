"""A linkage's tables and charts."""

import math

import numpy as np

from camcore.arrays import Floats, closed
from camcore.documents.chart import Diagram, Panel, Series, Still, Style, Timeline
from camcore.documents.table import Table
from camcore.motion import Motion, Samples, State
from camcore.units import Units, by_time
from camkit.documents.charts.motion import motion_columns, sampled_panels, shaft_at
from camkit.documents.reports.sewing import setting_rows
from camkit.schema.design import title_of, units_of
from camkit.studies.linkage.motions import LinkageStudy, OutputMotion
from camkit.studies.linkage.sewing import Sewing
from linkages.kinematics.dyads import heading
from linkages.kinematics.shaft import Shaft
from linkages.sewing.feed import ToothPaths

SHAFT_ANGLE = "Shaft angle, °"


def row_angles(study: LinkageStudy) -> Floats:
    """Each degree of a turn; in a span, its ends and at least 36 rows."""
    if study.mechanism.periodic:
        return np.radians(np.arange(360.0))
    start, end = np.degrees(study.mechanism.span)
    step = 0.5 ** max(0, math.ceil(math.log2(36 / (end - start))))
    inner = np.arange(math.floor(start / step + 1e-6) + 1, math.ceil(end / step - 1e-6)) * step
    return np.radians([start, *inner, end])


def joint_table(study: LinkageStudy) -> Table:
    angles = row_angles(study)
    columns = {"angle_deg": np.degrees(angles)}
    for name, jet in study.mechanism.jets(angles).items():
        velocity, acceleration = jet.v * by_time(1, study.speed), jet.a * by_time(2, study.speed)
        for letter, unit, values in (("", "mm", jet.p), ("v", "m_s", velocity), ("a", "m_s2", acceleration)):
            columns |= {f"{name}_{letter}x_{unit}": values.real, f"{name}_{letter}y_{unit}": values.imag}
    return Table.of_numbers("joints", columns)


@np.errstate(invalid="ignore", divide="ignore")
def link_table(study: LinkageStudy) -> Table:
    angles = row_angles(study)
    jets, columns = study.mechanism.jets(angles), {"angle_deg": np.degrees(angles)}
    for link in study.chain.links.values():
        if link.axis:
            turn = heading(jets, link.axis)
            columns[f"{link.name}_angle_deg"] = np.degrees(np.unwrap(np.nan_to_num(turn.p + link.twist)))
            columns[f"{link.name}_w_rad_s"] = turn.v * study.speed
            columns[f"{link.name}_e_rad_s2"] = turn.a * study.speed**2
    places = {name: jet.p for name, jet in jets.items()}
    for group in study.mechanism.groups:
        if (pressure := group.pressure(places, Shaft(angles))) is not None:
            columns[f"{group.joint}_pressure_angle_deg"] = np.degrees(pressure)
    return Table.of_numbers("links", columns)


def _samples(study: LinkageStudy, motion: Motion) -> Samples:
    if study.mechanism.periodic:
        return motion.samples()
    jumping = {jump.piece for order in (1, 2) for jump in study.jumps(motion, order)}
    pieces, angles = [], []
    for piece, (start, end) in enumerate(zip(motion.breaks[:-1], motion.breaks[1:], strict=True)):
        keeps_its_end = piece + 1 in jumping or end == motion.breaks[-1]
        row = np.linspace(start, end, 65) if keeps_its_end else np.linspace(start, end, 64, endpoint=False)
        pieces += [piece] * len(row)
        angles += row.tolist()
    return Samples(np.array(angles), motion.evaluate(np.array(pieces), np.array(angles)))


def travel_table(study: LinkageStudy, output: OutputMotion) -> Table:
    samples = _samples(study, output.motion)
    return Table.of_numbers(output.travel.name, motion_columns(samples, study.speed, output.arm))


def travel_chart(study: LinkageStudy, output: OutputMotion) -> Diagram:
    travel, motion, window = output.travel, output.motion, tuple(np.degrees(study.mechanism.span).tolist())
    subject = travel.name
    if travel.pivot:
        subject += f" round {travel.pivot}"
    elif travel.name == travel.joint:
        subject += " along its guide"
    title = f"{title_of(study.design)}: {subject}, {shaft_at(study.design)}"
    angles, state = _samples(study, motion)
    if study.is_unbounded(motion):  # the rows at the ends would flatten all the rest
        angles, state = angles[1:-1], State(*(values[1:-1] for values in state))
    panels = sampled_panels(Samples(angles, state), lambda order: study.jumps(motion, order), study.speed, window)
    return Diagram(title, SHAFT_ANGLE, panels, window, motion=travel.name)


def path_chart(study: LinkageStudy) -> Still:
    units, panels = units_of(study.design), []
    racks = {rack.tooth: rack.name for rack in study.builder.racks}
    marked = slice(0, -1, (len(study.assembled.angles) - 1) // 12)
    for joint in study.outputs:
        path = study.assembled.path(joint) / units.mm
        series = [Series.path(path), Series.path(path[marked], style="dots", color=1)]
        tags = [
            (complex(p), f"{math.degrees(a):.4g}°")
            for p, a in zip(path[marked][::3], study.assembled.angles[marked][::3], strict=True)
        ]
        if joint not in racks:
            panels.append(Panel(f"y, {units.symbol}", series, f"Path of {joint}", tags=tags, to_scale=True))
    if study.sewing:
        panels += [_tooth_panel(name, paths, units) for name, paths in study.sewing.paths.items()]
    return Still(f"{title_of(study.design)}: paths", f"x, {units.symbol}", panels, columns=min(2, len(panels)))


def _tooth_panel(name: str, paths: ToothPaths, units: Units) -> Panel:
    """Each tooth's path is moved along X onto the middle one's, so that their heights can be compared."""
    half = paths.half * np.sign(paths.half.real.mean() * (paths.stitch or 1))
    series = []
    for label, shift in (("middle", 0 * half), ("front", -half), ("rear", half)):
        style: Style = "line" if label == "middle" else "dashed"
        path = (paths.middle + shift - shift.real.mean())[::10] / units.mm
        series.append(Series.path(closed(path), label, style))
    x = series[0].x
    plate = np.array([x.min() - 0.15 * np.ptp(x), x.max() + 0.15 * np.ptp(x)]) + 1j * paths.plate / units.mm
    series.append(Series.path(plate, "plate" if paths.toward > 0 else "cloth", "bold", 7))
    title = f"Teeth of {name}: stitch {units.text(abs(paths.stitch))} toward {'+' if paths.stitch > 0 else '−'}x"
    return Panel(f"y, {units.symbol}", series, title, tags=[(complex(x[0], series[0].y[0]), "0°")], to_scale=True)


def cyclogram_rows(sewing: Sewing) -> list[tuple[str, list[tuple[float, float]]]]:
    return [
        (name, [part for a, b in np.degrees(ranges).tolist() for part in ((a, min(b, 360)), (0, max(b - 360, 0)))])
        for name, ranges in sewing.cyclogram().items()
    ]


def cyclogram_chart(study: LinkageStudy, sewing: Sewing) -> Diagram:
    degrees, units = np.degrees(sewing.shaft.angles[::10]), units_of(study.design)
    heights = [Series(degrees, paths.height[::10] / units.mm, name) for name, paths in sewing.paths.items()]
    panels = [Panel("", [], timeline=Timeline(cyclogram_rows(sewing)))]
    if heights:
        panels.append(Panel(f"Tooth in the cloth, {units.symbol}", heights))
    if sewing.needle and (x := sewing.needle.piercing) is not None:
        height = -sewing.needle.in_cloth[::10] / units.mm
        panels.append(Panel(f"Needle above cloth, {units.symbol}", [Series(degrees, height)]))
        panels.append(Panel(f"Needle's x at the cloth, {units.symbol}", [Series(degrees, x[::10] / units.mm)]))
    return Diagram(f"{title_of(study.design)}: cyclogram", SHAFT_ANGLE, panels, (0, 360))


def _setting_columns(sewing: Sewing) -> dict[str, Floats]:
    settings = setting_rows(sewing)
    return {name: np.array([row[name] for row in settings], float) for name in settings[0]}


def regulator_table(sewing: Sewing) -> Table:
    return Table.of_numbers("regulator", _setting_columns(sewing))


def regulator_chart(study: LinkageStudy, sewing: Sewing) -> Still:
    regulator, units, columns = study.design.regulator, units_of(study.design), _setting_columns(sewing)
    assert regulator
    x = columns.pop("setting")
    series = [Series(x, y / units.mm, name.removesuffix("_mm").replace("_", " ")) for name, y in columns.items()]
    series.append(Series(x[[0, -1]], np.zeros(2), style="faint"))
    in_degrees = regulator.about or regulator.key.endswith(("angle", "phase"))
    label = f"{regulator.key}{' turned' if regulator.about else ''}, {'°' if in_degrees else units.symbol}"
    panel = Panel(f"Stitch, {units.symbol}; negative is reverse", series)
    return Still(f"{title_of(study.design)}: regulator", label, [panel])
