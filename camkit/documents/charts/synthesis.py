"""What a synthesis changed, as tables and as a chart."""

import numpy as np

from camcore.arrays import Floats, Points, closed
from camcore.documents.chart import Chart, Panel, Series
from camcore.documents.table import Table
from camcore.units import figures, number
from camkit.documents.charts.linkage import SHAFT_ANGLE
from camkit.schema.design import title_of
from camkit.studies.linkage.aims import Problem
from linkages.kinematics.jets import Joints
from linkages.kinematics.shaft import Shaft
from linkages.synthesis.objectives import Aim, Dwell, FlatTop, Level, OnEllipse, ThroughPoints

_SHAFT = Shaft.even(1440)
_DEGREES = np.degrees(_SHAFT.angles)


def ranking_table(problem: Problem, effects: Floats) -> Table:
    rows = [
        (problem.keys[n], *map(number, (problem.start[n], problem.low[n], problem.high[n])), figures(effects[n], 3))
        for n in np.argsort(-effects, kind="stable")
    ]
    title = "Sensitivity: the change in the weighted miss for 1% of each range"
    return Table(title, ("parameter", "now", "least", "most", "change"), rows, 1)


def parameter_table(problem: Problem, values: Floats) -> Table:
    at_a_bound = np.minimum(values - problem.low, problem.high - values) < 1e-4 * (problem.high - problem.low)
    rows = [
        (name, number(problem.start[n]), number(values[n]), "at a bound" if at_a_bound[n] else "")
        for n, name in enumerate(problem.keys)
    ]
    return Table("Parameters", ("parameter", "before", "after", ""), rows, 1)


def objective_table(problem: Problem, values: Floats) -> Table:
    before, after = _figures(problem, problem.start), _figures(problem, values)
    rows = [(title, old, new) for (title, old), (_, new) in zip(before, after, strict=True)]
    return Table("Objectives", ("", "before", "after"), rows, 1)


@np.errstate(invalid="ignore", divide="ignore")
def _figures(problem: Problem, values: Floats) -> list[tuple[str, str]]:
    _, joints, _, aims = problem.solve(values, _SHAFT)
    closes = np.isfinite(sum(joints.values())).all()
    return [(aim.title, number(aim.figure(aim.misses(joints)), 6) if closes else "locks") for aim in aims]


@np.errstate(invalid="ignore", divide="ignore")
def synthesis_chart(problem: Problem, values: Floats) -> Chart:
    _, old_joints, _, old_aims = problem.solve(problem.start, _SHAFT)
    _, joints, _, aims = problem.solve(values, _SHAFT)
    panels = []
    for old_aim, aim in zip(old_aims, aims, strict=True):
        curve, title = _curve(aim, joints), aim.title.partition(":")[0]
        series = [
            Series.path(_curve(old_aim, old_joints), "before", "dashed", 1),
            Series.path(curve, "after", color=0),
            Series.path(_required(aim, joints, curve), "required", "rings", 2),
        ]
        match aim:
            case Level():
                panels.append(Panel("Tilt, mm", series, title, x_label=SHAFT_ANGLE))
            case Dwell():
                panels.append(Panel("Travel, mm", series, title, x_label=SHAFT_ANGLE))
            case _:
                panels.append(Panel("y, mm", series, title, to_scale=True))
    return Chart(f"{title_of(problem.study.design)}: synthesis", "x, mm", panels, columns=min(2, len(panels)))


def _curve(aim: Aim, joints: Joints) -> Points:
    match aim:
        case Dwell():
            travel = aim.travel.of(joints)
            return _DEGREES + 1j * (travel - travel.min())
        case ThroughPoints():
            return closed(joints[aim.joint])
        case OnEllipse() | FlatTop():
            return closed(joints[aim.rack.tooth])
    return _DEGREES + 1j * aim.misses(joints)


def _required(aim: Aim, joints: Joints, curve: Points) -> Points:
    match aim:
        case ThroughPoints():
            return aim.points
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
