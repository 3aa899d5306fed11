"""The foot over a range of speeds, and the speed at which it leaves the cloth."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats
from camcore.roots import root
from linkages.sewing.foot.integration import Integrator, Turn, steady

_TURNS = 24  # at each speed, in which the motion must settle
_BOUNCING = 12  # the same, past lift-off
_HOPELESS = 3  # if so many of the slowest speeds never settle, no faster one is tried
_FURTHER = 1.08  # from one speed to the next, past those asked for


class Summary(NamedTuple):
    """Forces are the whole cloth's; the compression is that of its most compressed place."""

    most_force: float
    least_force: float
    least_compression: float
    most_rise: float
    grip: float  # the least force; past lift-off, negative: the pull that holding on would take
    settled: bool = True


def cloth_force(integrator: Integrator, turn: Turn) -> Floats:
    return turn.forces[:, integrator.shares > 0].sum(axis=1)


def cloth_compression(integrator: Integrator, turn: Turn) -> Floats:
    return turn.compressions[:, integrator.shares > 0].max(axis=1)


def summary(integrator: Integrator, turns: Sequence[Turn], settled: bool = True) -> Summary:
    turn = Turn(*map(np.concatenate, zip(*turns, strict=True)))
    force, pushes = cloth_force(integrator, turn), turn.pushes[:, integrator.shares > 0]
    grip = np.where(force > 0, force, np.minimum(pushes.max(axis=1), -1e-9))
    return Summary(
        most_force=float(force.max()),
        least_force=float(force.min()),
        least_compression=float(cloth_compression(integrator, turn).min()),
        most_rise=float(turn.states[:, 0].max()),
        grip=float(grip.min()),
        settled=settled,
    )


class Sweep(NamedTuple):
    speeds: Floats
    rows: list[Summary]
    lift_off: float | None  # None if the foot keeps to the cloth at every speed
    is_sure: bool  # whether the motion settled at the speeds that decide that


def sweep(integrator: Integrator, speeds: Floats) -> Sweep:
    """Each speed starts from the motion at the one before, as a machine that speeds up does.

    If the foot holds at all of them, the sweep goes on to well past its resonance.
    """
    starts, rows = [integrator.at_rest], list[Summary]()

    def run(speed: float, start: Floats) -> tuple[Summary, Floats]:
        bouncing = any(row.grip <= 0 for row in rows) and speed > speeds[len(rows) - 1]
        turns, settled = steady(integrator, speed, start, _BOUNCING if bouncing else _TURNS)
        return summary(integrator, turns, settled), turns[-1].states[-1]

    while len(rows) < len(speeds):
        row, state = run(float(speeds[len(rows)]), starts[-1])
        rows.append(row)
        starts.append(state)
        if len(rows) >= _HOPELESS and not any(row.settled for row in rows):
            return Sweep(speeds[: len(rows)], rows, None, False)
        held_at_all = len(rows) == len(speeds) and all(row.grip > 0 for row in rows)
        if held_at_all and speeds[-1] < 1.5 * integrator.foot.natural:
            speeds = np.append(speeds, speeds[-1] * _FURTHER)
    first = next((n for n, row in enumerate(rows) if row.grip <= 0), None)
    if first is None:
        return Sweep(speeds, rows, None, all(row.settled for row in rows))
    low, high = float(speeds[0] / 100), float(speeds[first])
    known = {high: rows[first]}
    if first:
        low = float(speeds[first - 1])
        known[low] = rows[first - 1]

    def grip(speed: float) -> float:
        if speed not in known:
            known[speed] = run(speed, starts[first])[0]
        return known[speed].grip

    speed = root(grip, low, high, 1e-4 * high) if grip(low) > 0 else 0.0
    return Sweep(speeds, rows, speed, all(row.settled for at, row in known.items() if at <= speed or at == low))


def usual_speeds(integrator: Integrator, speed: float, count: int = 30) -> Floats:
    """Up to well past the design's speed, and past where such feet lift off."""
    top = max(1.5 * speed, 0.45 * integrator.foot.natural) * 60 / math.tau
    step = float(f"{top / count:.2g}")
    return step * np.arange(1, count + 1) * math.tau / 60
