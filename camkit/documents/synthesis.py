"""What an optimization changed or proposed, as tables."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from camcore.arrays import Floats
from camcore.documents.table import Table
from camcore.units import figures, fixed, number
from camkit.documents.sweep import as_typed, is_a_number
from camkit.schema.optimize import Free
from camkit.studies.linkage.aims import Problem
from linkages.kinematics.shaft import Shaft
from linkages.synthesis.tasks import Guided

FINE = Shaft.even(1440)
_MOST_POINTS = 24  # that are listed one by one


def _cell(value: Any) -> str:
    return number(value) if is_a_number(value) else as_typed(value)


def ranking_table(free: Sequence[Free], now: Sequence[Any], effects: Floats, of_what: str) -> Table:
    rows = [
        (
            free[n].key,
            *map(_cell, (now[n], *free[n].bounds)),
            figures(effects[n], 3) if np.isfinite(effects[n]) else "?",
        )
        for n in np.argsort(-effects, kind="stable")
    ]
    title = f"Sensitivity: the change in {of_what} for 1% of each range"
    return Table(title, ("parameter", "now", "least", "most", "change"), rows, 1)


def parameter_table(
    free: Sequence[Free], before: Sequence[Any], after: Sequence[float], others: Sequence[tuple[str, Any, Any]] = ()
) -> Table:
    """`others` are keys that changed with those."""
    rows = []
    for own, old, new in zip(free, before, after, strict=True):
        low, high = own.bounds
        rows.append(
            (own.key, _cell(old), _cell(new), "at a bound" * (min(new - low, high - new) < 1e-4 * (high - low)))
        )
    rows += [(key, _cell(old), _cell(new), "") for key, old, new in others]
    return Table("Parameters", ("parameter", "before", "after", ""), rows, 1)


def objective_table(problem: Problem, values: Floats) -> Table:
    before, after = figures_of(problem, problem.start), figures_of(problem, values)
    rows = [(title, old, new) for (title, old), (_, new) in zip(before, after, strict=True)]
    return Table("Objectives", ("", "before", "after"), rows, 1)


@np.errstate(invalid="ignore", divide="ignore")
def figures_of(problem: Problem, values: Floats, decimals: int = 6) -> list[tuple[str, str]]:
    _, joints, _, aims = problem.solve(values, FINE)
    closes = np.isfinite(sum(joints.values())).all()
    found = [figure for aim in aims for figure in aim.figures(joints).items()]
    return [(title, number(value, decimals) if closes else "locks") for title, value in found]


@np.errstate(invalid="ignore", divide="ignore")
def passing_tables(problem: Problem, values: Floats, whose: str = "") -> list[Table]:
    """When each required point or pose is passed, and how nearly."""
    _, joints, _, aims = problem.solve(values, FINE)
    tables = []
    for aim in aims if np.isfinite(sum(joints.values())).all() else ():
        if not isinstance(aim, Guided) or len(aim.required.points) > _MOST_POINTS:
            continue
        distances, turns = aim.each_miss(joints)
        columns = {
            "point" if turns is None else "pose": [str(n + 1) for n in range(len(distances))],
            "shaft angle, °": [fixed(round(math.degrees(angle), 2) % 360, 2) for angle in aim.passes(joints)],
            "miss, mm": [fixed(own, 4) for own in distances],
        }
        if turns is not None:
            columns["miss, °"] = [fixed(own, 4) for own in turns]
        tables.append(
            Table(f"Where {aim.joint}{whose} passes", list(columns), list(zip(*columns.values(), strict=True)))
        )
    return tables
