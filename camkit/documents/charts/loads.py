"""A cam's loads as a table and as charts."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from camcore.arrays import Floats
from camcore.documents.chart import Band, Chart, Diagram, Panel, Series
from camcore.documents.output import Output
from camcore.documents.table import Table
from camcore.steps import cut, in_turn_from
from camcore.units import by_time, figures
from camkit.cams import speeds
from camkit.cams.loads import Loads
from camkit.documents.charts.motion import cam_at, phase_bands, shaft_at
from camkit.schema.cam import CamDesign
from camkit.schema.design import Driven, speed_of, title_of
from camkit.studies.loads import allowed_stress

_IN_A_PERIOD = 12  # points of a chart, for each period of the ringing
_MOST_POINTS = 20_000
_LOADS = "Contact force, torque and stress"


def load_outputs(name: str, loads: Loads, design: Driven, cam: CamDesign, angles: Floats) -> Iterator[Output]:
    """`design` is the cam's own, or the linkage that it drives. At a jump two of the `angles` are alike."""
    yield Output(Table, f"{name}-loads", partial(load_table, loads, angles), _LOADS)
    yield Output(Diagram, f"{name}-loads-diagrams", partial(load_chart, name, loads, design, cam, angles), _LOADS)
    if loads.elastic:
        ringing, force = (partial(chart, name, loads, design) for chart in (vibration_chart, speed_chart))
        yield Output(Chart, f"{name}-vibration", ringing, "What rings on after a move, at each speed")
        yield Output(Chart, f"{name}-speeds", force, "The least contact force at each speed")


def _columns(loads: Loads, angles: Floats) -> dict[str, Floats]:
    side = np.where(np.diff(angles, append=angles[-1]) == 0, -1, 1)
    force, torque, stress = loads.at(angles, side)
    columns = {"angle_deg": np.degrees(angles), "force_N": force, "torque_N_m": torque, "contact_stress_MPa": stress}
    if loads.settled:
        position, (elastic, yielded, lag) = loads.duty.position(angles, side), loads.settled.at(angles, side)
        state, scale = loads.duty.state(position), by_time(2, loads.duty.speed)
        rigid = state.a * position.rate**2 + state.v * position.gain
        columns |= {"s_mm": state.s, "elastic_s_mm": state.s - yielded}
        columns |= {"a_m_s2": rigid * scale, "elastic_a_m_s2": (rigid - lag) * scale}
        columns |= {"elastic_force_N": elastic.force, "elastic_contact_stress_MPa": elastic.stress}
    return columns


def load_table(loads: Loads, angles: Floats) -> Table:
    columns = _columns(loads, angles)
    numbers = np.column_stack(list(columns.values())).tolist()
    rows = [[value if math.isfinite(value) else "unbounded" for value in row] for row in numbers]
    return Table("loads", list(columns), rows)


def _finer(loads: Loads, angles: Floats) -> Floats:
    """With every corner of the working load, and enough points to show the ringing."""
    start, end = angles[0], angles[-1]
    count = _IN_A_PERIOD * loads.settled.train.frequency if loads.settled else 0
    more = np.linspace(start, end, min(math.ceil(count), _MOST_POINTS))
    twice = angles[1:][np.diff(angles) == 0]
    breaks = in_turn_from(start, loads.duty.breaks)
    once = cut(start, end, angles, more, breaks - 1e-6, breaks)
    return np.sort(np.concatenate([once, once[np.searchsorted(once, twice - 1e-7)]]))


def load_chart(name: str, loads: Loads, design: Driven, cam: CamDesign, angles: Floats) -> Diagram:
    columns = _columns(loads, _finer(loads, angles))
    degrees, is_own = columns["angle_deg"], isinstance(design, CamDesign)
    span = float(degrees[0]), float(degrees[-1])

    def curves(key: str) -> list[Series]:
        rigid, elastic = (columns.get(prefix + key) for prefix in ("", "elastic_"))
        named: list[tuple[Any, str]] = [(rigid, "")] if elastic is None else [(rigid, "rigid"), (elastic, "elastic")]
        return [Series.broken(degrees, np.where(np.isfinite(y), y, np.nan), label) for y, label in named]

    def level(value: float, label: str) -> Series:
        return Series(np.array(span), np.full(2, value), label, "dashed", 4)

    lift_off = [level(0, "lift-off")] if loads.duty.run.is_open else []
    allowed = level(allowed_stress(cam, loads.duty.train), "allowed")
    panels = [
        Panel("Contact force, N", [*curves("force_N"), *lift_off]),
        *([Panel("Acceleration, m/s²", curves("a_m_s2"))] if loads.settled else []),
        Panel("Torque on the cam, N·m", curves("torque_N_m")),
        Panel("Contact stress, MPa", [*curves("contact_stress_MPa"), allowed]),
    ]
    bands = Band.where(degrees, ~np.isfinite(columns["contact_stress_MPa"]), "stress unbounded")
    if is_own and not bands:
        bands = phase_bands(loads.duty.run.motion)
    title = f"{title_of(design)}: loads of {name}, {cam_at(speed_of(design)) if is_own else shaft_at(design)}"
    return Diagram(title, "Cam angle, °" if is_own else "Shaft angle, °", panels, span, bands, motion=name)


def _hertz(loads: Loads) -> str:
    assert loads.elastic
    return figures(loads.elastic.train.frequency * loads.duty.speed / math.tau)


def vibration_chart(name: str, loads: Loads, design: Driven) -> Chart:
    factors = np.linspace(0.25, 2, 701)
    here = Series(np.array([design.rpm]), loads.vibration(np.ones(1)), "this design", "rings", 1)
    panel = Panel("Residual vibration, mm", [Series(design.rpm * factors, loads.vibration(factors)), here])
    title = f"{title_of(design)}: {name} after its worst move, undamped, at {_hertz(loads)} Hz"
    return Chart(title, "Driving shaft, rpm", [panel])


def speed_chart(name: str, loads: Loads, design: Driven) -> Chart:
    """The least contact force in the steady turn at each speed."""
    assert loads.elastic
    duty, train = loads.duty, loads.elastic.train
    slowest, fastest = loads.searched_speeds if duty.run.is_open else (speeds.SLOWEST, 1.5 * loads.top)
    factors = np.union1d(speeds.speeds_for(train, slowest, fastest), [1.0])
    rigid, elastic = loads.least_forces(factors)
    rpm, here = design.rpm * factors, factors == 1
    series = [
        Series(rpm, rigid, "rigid"),
        Series(rpm, elastic, "elastic"),
        Series(rpm[here], elastic[here], "this design", "rings", 1),
    ]
    if duty.run.is_open:
        series.append(Series(rpm[[0, -1]], np.zeros(2), "lift-off", "dashed", 4))
    title = f"{title_of(design)}: {name} at {_hertz(loads)} Hz, with a damping ratio of {train.damping_ratio:g}"
    return Chart(title, "Driving shaft, rpm", [Panel("Least contact force, N", series)])
