"""The top of the page: the largest jump, and how near each limit is. And each jump in words."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from camcore.documents.page import Gauge, Jump
from camcore.findings import Finding
from camcore.units import Units, figures, fixed, number
from camkit.cams.walls import CHAMFERS
from camkit.documents import display
from camkit.documents.margins import Margin, margins_of, numbers_for_margins
from camkit.documents.section import MotionReport
from camkit.schema.design import units_of
from camkit.studies.cam import AnyCam, CamStudy
from camkit.studies.study import Study

_NEAR = 0.9  # of a limit
_AT_THE_LIMIT = 1e-7  # as a share of it; "auto" and `optimize` end there
_WELL_OVER = 3  # times a limit
_JUMP = "limits.acceleration_jump"


def jumps_of(motions: Sequence[MotionReport]) -> Iterator[Jump]:
    for motion in motions:
        decimals = display.jump_decimals(motion)
        for jump in motion.jumps:
            angle, before, after, size = display.jump_cells(jump, decimals)
            step = "" if jump.step is None else f", step {jump.step}"
            text = f"Jump of {motion.name} at {angle}°{step}: {size} m/s², from {before} to {after}"
            yield Jump(motion.name, jump.angle_deg, 2, text)
        for impact in motion.details.get("velocity_jumps", ()):
            at, size = impact["angle_deg"], display.signed(impact["size_m_s"])
            yield Jump(
                motion.name, at, 1, f"Impact of {motion.name} at {fixed(at, 2)}°: the velocity steps by {size} m/s"
            )


def gauges_of(
    study: Study, report: Mapping[str, Any], motions: Sequence[MotionReport], findings: Sequence[Finding]
) -> list[Gauge]:
    """One for each limit that is set, with its worst figure. `report` is as `to_dict` gives it."""
    limits, units = vars(study.design)["limits"], units_of(study.design)
    by_limit: dict[str, list[tuple[str, Margin]]] = {
        f"limits.{name}": [] for name, value in vars(limits).items() if value is not None
    }
    for (limit, name), margin in margins_of(study, numbers_for_margins(study, report)).items():
        if limit != "breaking through":
            by_limit.setdefault(limit.partition("[")[0], []).append((name, margin))
    errors = " ".join(finding.message for finding in findings if finding.severity == "error")
    broken = set(re.findall(r"limits\.\w+", errors))
    by_limit.pop(_JUMP, None)
    gauges = [_jump_gauge(motions, limits.acceleration_jump)] if motions else []
    for limit, margins in by_limit.items():
        if limit == "limits.min_wall" and isinstance(study, CamStudy) and study.walls_under:
            gauge = _beside_grooves(study, limits.min_wall, units)
        else:
            gauge = _gauge(limit, margins, units) if margins else Gauge(_label(limit), "no figure", "", "free")
        gauges.append(gauge._replace(state="broken") if limit in broken else gauge)
    return gauges


def _jump_gauge(motions: Sequence[MotionReport], limit: float | None) -> Gauge:
    jump, allowed = display.largest_jump(motions), "no limit is set" if limit is None else f"limit {limit:g} m/s²"
    if not jump:
        return Gauge("Largest jump", "none", allowed, "kept", None if limit is None else 0.0)
    where = f"{f'{jump.motion}, ' if motions[1:] else ''}at {number(jump.angle_deg, 2)}°"
    value, size = ("unbounded", math.inf) if jump.is_impact else (jump.text, abs(jump.size))
    gauge = Gauge("Largest jump", value, allowed, "free", None, where, jump.angle_deg, jump.motion)
    return gauge if limit is None else _filled(gauge, Margin(size, limit, True))


def _gauge(limit: str, margins: Sequence[tuple[str, Margin]], units: Units) -> Gauge:
    name, margin = max(margins, key=lambda pair: _used(pair[1]))
    unit = "mm" if name.endswith(", mm") else display.unit_of(name.rpartition(".")[2])[1]
    scale, symbol = (units.mm, units.symbol) if unit == "mm" else (1.0, unit)

    def text(value: float) -> str:
        return "unbounded" if math.isinf(value) else f"{figures(value / scale)} {symbol}".replace(" °", "°").strip()

    bound = f"{'limit' if margin.is_most else 'at least'} {text(margin.bound)}"
    owners = {own.split(".")[1] for own, _ in margins if own.count(".") > 1}
    where = name.split(".")[1] if len(owners) > 1 and name.count(".") > 1 and not name.startswith("reactions") else ""
    return _filled(Gauge(_label(limit), text(margin.value), bound, "kept", None, where), margin)


def _beside_grooves(study: AnyCam, limit: float, units: Units) -> Gauge:
    """Such walls are only measured where they are thin, so those well over the limit get no figure."""
    assert study.walls_under
    reach = _WELL_OVER * limit
    walls = [wall.thickness for wall in study.walls_under(reach) if wall.beside not in CHAMFERS]
    thinnest = min([reach, *walls, *(wall.thickness for wall in study.walls if not wall.is_land)])
    gauge = _gauge("limits.min_wall", [("wall, mm", Margin(max(thinnest, 0.0), limit, False))], units)
    return gauge._replace(value=f"over {gauge.value}") if thinnest == reach else gauge


def _label(limit: str) -> str:
    words = limit.removeprefix("limits.").replace("min_", "least ").replace("_", " ")
    return {"lift-off": "Lift-off speed", "margin": "Margin to lift-off"}.get(words, words.capitalize())


def _used(margin: Margin) -> float:
    """1 at the limit, and more past it."""
    over, under = (margin.value, margin.bound) if margin.is_most else (margin.bound, margin.value)
    if under > 0:
        return over / under
    return math.inf if over - under > 1e-9 else 0.0


def _filled(gauge: Gauge, margin: Margin) -> Gauge:
    used = _used(margin)
    if used > 1 + _AT_THE_LIMIT:
        return gauge._replace(state="broken", used=used)
    return gauge._replace(state="near" if used > _NEAR else "kept", used=used)
