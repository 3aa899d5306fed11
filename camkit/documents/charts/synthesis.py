"""A linkage's synthesis as a chart: before, after and required; or each linkage that is proposed."""

import math
from collections.abc import Sequence

import numpy as np

from camcore.arrays import Floats, Points, closed
from camcore.documents.chart import Chart, Panel, Series
from camkit.documents.charts.linkage import SHAFT_ANGLE
from camkit.documents.synthesis import FINE
from camkit.schema.design import title_of
from camkit.studies.linkage.aims import Problem
from linkages.kinematics.jets import Joints
from linkages.synthesis.objectives import Aim, Dwell, FlatTop, Level, OnEllipse, ThroughPoints
from linkages.synthesis.tasks import Guided, OfFunction, OfStroke

_DEGREES = np.degrees(FINE.angles)
_BLOCK = np.array([-1 - 0.6j, 1 - 0.6j, 1 + 0.6j, -1 + 0.6j])
_NUMBERED = 9  # points; of more, only some are


@np.errstate(invalid="ignore", divide="ignore")
def synthesis_chart(problem: Problem, values: Floats) -> Chart:
    _, old_joints, _, old_aims = problem.solve(problem.start, FINE)
    _, joints, _, aims = problem.solve(values, FINE)
    panels = []
    for old_aim, aim in zip(old_aims, aims, strict=True):
        curve, title = _curve(aim, joints), next(iter(aim.figures(joints))).partition(":")[0]
        series = [
            Series.path(_curve(old_aim, old_joints), "before", "dashed", 1),
            Series.path(curve, "after", color=0),
            Series.path(_required(aim, joints, curve), "required", "rings", 2),
        ]
        panels.append(_panel(aim, series, title))
    return Chart(f"{title_of(problem.study.design)}: synthesis", "x, mm", panels, columns=min(2, len(panels)))


def _panel(aim: Aim, series: Sequence[Series], title: str) -> Panel:
    match aim:
        case Level():
            return Panel("Tilt, mm", series, title, x_label=SHAFT_ANGLE)
        case OfStroke() | OfFunction() if aim.output.pivot:
            return Panel("Swing, °", series, title, x_label=SHAFT_ANGLE)
        case Dwell() | OfStroke() | OfFunction():
            return Panel("Travel, mm", series, title, x_label=SHAFT_ANGLE)
        case Guided():
            return Panel("y, mm", [*series, *_directions(aim)], title, tags=_numbers(aim), to_scale=True)
    return Panel("y, mm", series, title, to_scale=True)


def _directions(aim: Guided) -> list[Series]:
    points, directions = aim.required.points, aim.required.directions
    if directions is None:
        return []
    ends = points + aim.required.size / 4 * np.exp(1j * directions)
    return [Series.path(np.column_stack([points, ends, np.nan * ends]).ravel(), color=2)]


def _numbers(aim: Guided) -> list[tuple[complex, str]]:
    step = math.ceil(len(aim.required.points) / _NUMBERED)
    return [(point, str(n)) for n, point in enumerate(aim.required.points.tolist(), 1)][::step]


def _curve(aim: Aim, joints: Joints) -> Points:
    match aim:
        case Dwell():
            travel = aim.travel.of(joints)
            return _DEGREES + 1j * (travel - travel.min())
        case OfStroke():
            values = aim.output.shown(aim.output.values(joints))
            return _DEGREES + 1j * (values - values.min())
        case OfFunction():  # from the zero that fits best
            values, at = aim.output.shown(aim.output.values(joints)), math.degrees(aim.required.angles[0]) % 360
            first = aim.output.shown(aim.required.values)[0] + aim.misses(joints)[0]
            return _DEGREES + 1j * (values - np.interp(at, _DEGREES, values) + first)
        case ThroughPoints() | Guided():
            return closed(joints[aim.joint])
        case OnEllipse() | FlatTop():
            return closed(joints[aim.rack.tooth])
    return _DEGREES + 1j * aim.misses(joints)


def _required(aim: Aim, joints: Joints, curve: Points) -> Points:
    match aim:
        case ThroughPoints():
            return aim.points
        case Guided():
            return aim.required.points
        case OfFunction():
            return np.degrees(aim.required.angles) % 360 + 1j * aim.output.shown(aim.required.values)
        case OfStroke():
            return curve.real[[curve.imag.argmin(), curve.imag.argmax()]] + 1j * aim.output.shown(
                np.array([0, aim.required.size])
            )
        case OnEllipse():
            return aim.required(joints)[::30]
        case FlatTop():
            paths = aim.rack.paths(joints)
            across = curve.real.min() + np.ptp(curve.real) * (0.5 + aim.share * np.linspace(-0.5, 0.5, 15))
            return across + 1j * (paths.plate + paths.toward * paths.top(aim.share).mean())
        case Dwell():
            count = round(aim.angle / (2 * np.pi) * len(curve)) + 1
            windows = (np.arange(len(curve))[:, None] + np.arange(count)) % len(curve)
            stillest = windows[np.ptp(curve.imag[windows], axis=1).argmin()][:: max(1, count // 14)]
            return _DEGREES[stillest] + 1j * curve.imag[stillest].mean()
    return _DEGREES[::60] + 0j


def proposal_chart(
    title: str, problems: Sequence[Problem], notes: Sequence[str], region: tuple[complex, complex]
) -> Chart:
    """Each linkage at shaft angle 0; and then the outputs of all, where those are what is required."""
    low, high = region
    frame = closed(np.array([low, complex(high.real, low.imag), high, complex(low.real, high.imag)]))
    solved = [problem.solve(problem.start, FINE) for problem in problems]
    panels = []
    for count, (_, joints, _, aims) in enumerate(solved, 1):
        at = {name: complex(path[0]) for name, path in joints.items() if name not in ("G", "H", "U")}
        series = [Series.path(frame, style="faint")]
        series += [Series.path(closed(joints[name]), style="fine", color=7) for name in "AB"]
        series += [Series.path(np.array([at[name] for name in "OABQ" if name in at]), style="linkage", color=0)]
        series += [Series.path(np.array([at[name] for name in "OQ" if name in at]), style="cross", color=7)]
        if "G" in joints:  # the slider's block
            way, size = np.sign(joints["H"][0] - joints["G"][0]), abs(at["B"] - at["A"]) / 16
            series += [Series.path(at["B"] + size * way * _BLOCK, style="area", color=7)]
        tags = [(place, name) for name, place in at.items()]
        for aim in (aim for aim in aims if isinstance(aim, Guided)):
            series += [Series.path(np.array([at[name] for name in "ATB"]), style="area", color=0)]
            series += [Series.path(closed(joints["T"]), color=1), *_directions(aim)]
            series += [Series.path(aim.required.points, style="rings", color=2)]
            tags += _numbers(aim)
        panels.append(Panel("y, mm", series, f"{count}: {notes[count - 1]}", tags=tags, to_scale=True))
    for place, first in enumerate(solved[0][3]):
        if not isinstance(first, Guided):
            curves = [_curve(aims[place], joints) for _, joints, _, aims in solved]
            series = [Series.path(curve, str(count)) for count, curve in enumerate(curves, 1)]
            series += [Series.path(_required(first, solved[0][1], curves[0]), "required", "rings", 7)]
            panels.append(_panel(first, series, "B of each proposal"))
    heading = f"{title}: proposals at shaft angle 0. The grey frame holds the pivots"
    return Chart(
        heading if low != high else heading.partition(". The")[0], "x, mm", panels, columns=min(2, len(panels))
    )
