"""The top of the page: the largest jump, and how near each limit is. And each jump in words."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from camcore.documents.page import Gauge, Jump
from camcore.findings import Finding
from camcore.units import Units, figures, fixed, number
from camkit.cams.walls import CHAMFERS
from camkit.documents import display
from camkit.documents.margins import Margin, margins_of
from camkit.documents.section import MotionReport
from camkit.schema.design import units_of
from camkit.studies.cam import AnyCam, CamStudy
from camkit.studies.study import Study

_NEAR = 0.905  # of a limit, which is shown as over 90%
_AT_THE_LIMIT = 1e-7  # as a share of it; "auto" and `optimize` end there
_WELL_OVER = 3  # times a limit
_JUMP = "limits.acceleration_jump"
# A linkage has its cams' lift-off as its own, and chooses no tolerances for them.
_NOT_IN_A_LINKAGE = "lift-off", "limits.position_error", "limits.play"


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


class Judged(NamedTuple):
    """A design with limits of its own."""

    studies: Sequence[Study]
    numbers: Mapping[str, float]  # of its report
    file: str = ""  # if another design names it


def gauges_of(
    own: Judged, cams: Sequence[Judged], motions: Sequence[MotionReport], findings: Sequence[Finding]
) -> list[Gauge]:
    """One for each limit that is set, in the design or in the `cams` that it names, with its worst figure."""
    errors = [finding.message for finding in findings if finding.severity == "error"]
    gauges = [_jump_gauge(motions, vars(own.studies[0].design)["limits"].acceleration_jump)] if motions else []
    of_cams = {cam.file: [error for error in errors if f" {cam.file}" in f" {error}"] for cam in cams}
    rest = [error for error in errors if not any(error in listed for listed in of_cams.values())]
    gauges += _limit_gauges(own, rest, {_JUMP} if motions else ())
    for cam in cams:
        found = _limit_gauges(cam, of_cams[cam.file], _NOT_IN_A_LINKAGE)
        gauges += [gauge._replace(label=f"{gauge.label} in {cam.file}") for gauge in found]
    return gauges


def _limit_gauges(judged: Judged, errors: Sequence[str], left_out: Collection[str]) -> Iterator[Gauge]:
    """One that an error names is broken, also where it has no figure."""
    study, broken = judged.studies[0], set(re.findall(r"limits\.\w+", " ".join(errors)))
    limits, units = vars(study.design)["limits"], units_of(study.design)
    by_limit: dict[str, list[tuple[str, Margin]]] = {
        f"limits.{name}": [] for name, value in vars(limits).items() if value is not None
    }
    for (limit, name), margin in margins_of(judged.studies, judged.numbers).items():
        by_limit.setdefault(limit.partition("[")[0], []).append((name, margin))
    for limit, margins in by_limit.items():
        if limit in left_out or limit == "breaking through":
            continue
        if limit == "limits.min_wall" and isinstance(study, CamStudy) and study.walls_under:
            gauge = _beside_grooves(study, limits.min_wall, units)
        else:
            gauge = _gauge(limit, margins, units) if margins else Gauge(_label(limit), "no figure", "", "free")
        if limit == "limits.safety_factor" and study.kinematics():
            gauge = gauge._replace(where="links, not pins")  # a pin's only warns
        yield gauge._replace(state="broken") if limit in broken else gauge


def _jump_gauge(motions: Sequence[MotionReport], limit: float | None) -> Gauge:
    jump, allowed = display.largest_jump(motions), "no limit is set" if limit is None else f"limit {limit:g} m/s²"
    if not jump:
        return Gauge("Largest jump", "none", allowed, "kept", None if limit is None else 0.0)
    where = f"{f'{jump.motion}, ' if motions[1:] else ''}at {number(jump.angle_deg, 2)}°"
    value, size = ("unbounded", math.inf) if jump.is_impact else (jump.text, abs(jump.size))
    gauge = Gauge("Largest jump", value, allowed, "free", None, where, jump.angle_deg, jump.motion)
    return gauge if limit is None else _filled(gauge, Margin(size, limit, True))


def _gauge(limit: str, margins: Sequence[tuple[str, Margin]], units: Units) -> Gauge:
    name, margin = max(margins, key=lambda pair: round(min(_used(pair[1]), 1e9), 7))
    unit = "mm" if name.endswith(", mm") else display.unit_of(name.rpartition(".")[2])[1]
    scale, symbol = (units.mm, units.symbol) if unit == "mm" else (1.0, unit)
    count = 4
    if _used(margin) > 1 + _AT_THE_LIMIT and math.isfinite(margin.value):  # so that it is seen to be past its bound
        count = next(
            (n for n in range(4, 9) if figures(margin.value / scale, n) != figures(margin.bound / scale, n)), 9
        )

    def text(value: float) -> str:
        return (
            "unbounded" if math.isinf(value) else f"{figures(value / scale, count)} {symbol}".replace(" °", "°").strip()
        )

    bound = f"{'limit' if margin.is_most else 'at least'} {text(margin.bound)}"
    if len(bounds := sorted({own.bound for _, own in margins})) > 1:
        bound = f"{figures(bounds[0] / scale, count)} to {text(bounds[1])}"
    owners = {own.split(".")[1] for own, _ in margins if own.count(".") > 1}
    where = name.split(".")[1] if len(owners) > 1 and name.count(".") > 1 else ""
    if ".levered_" in name:
        where = f"{name.split('.')[1]}, at the lever's end"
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
