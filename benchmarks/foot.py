"""Prints our seconds, and those of plain solve_ivp, for a presser foot's 30 speeds and its lift-off speed.

Both start each speed from the motion at the one before, and stop by the same rule when it repeats. Both are held
against a much finer integration, and solve_ivp gets the loosest tolerance at which it is within 0.1%.
"""

import math
import sys
import time
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import camkit

DESIGN = camkit.load(Path(__file__).parents[1] / "examples/foot-plain.toml")
RPM = 60 / math.tau
SPEEDS = DESIGN.solve().table("speeds")["speed_rpm"] / RPM
MASS, PRELOAD, RATE, DAMPING, CLOTH, LOSS = 5e-5, 30 + 0.05 * 9.80665, 2, 0.005, 150, 1.2
NATURAL = math.sqrt((RATE + CLOTH) / MASS)
RISE, EDGE = 1 / (1 - math.cos(math.radians(75))), math.radians(75)
ANGLES = np.sort(
    [*np.linspace(0, math.tau, 721), *(math.pi + side * (EDGE + d) for side in (1, -1) for d in (1e-9, -1e-9))]
)
MOST_TURNS, MOST_BOUNCING, SETTLED = 24, 12, 1e-4  # camkit's own figures


def ours() -> np.ndarray:
    result = DESIGN.solve()
    table = result.table("speeds")
    return compared(table["max_force_N"], table["min_force_N"], result.report.parameters["lift_off_rpm"] / RPM)


def compared(most: np.ndarray, least: np.ndarray, lift_off: float) -> np.ndarray:
    """A foot that bounces may have several steady motions, so only the speeds below lift-off are compared."""
    holds = lift_off > SPEEDS
    return np.array([*most[holds], *least[holds], lift_off])


def steady(speed: float, start: np.ndarray, most_turns: int, **steps) -> tuple[np.ndarray, np.ndarray]:
    """The force over the last turn, negative where the foot is off the cloth; and the state at its end."""

    def push(t: float, y: float, rate: float) -> float:
        height = 1 - RISE * (1 + math.cos(speed * t))
        pressed = PRELOAD / CLOTH + max(height, 0) - y
        closing = RISE * speed * math.sin(speed * t) * (height > 0) - rate
        return CLOTH * (pressed + LOSS / (math.tau * speed) * closing) if pressed > 0 else -1.0

    def rates(t: float, state: np.ndarray) -> tuple[float, float]:
        y, rate = state.tolist()
        return rate, (max(0, push(t, y, rate)) - PRELOAD - RATE * y - DAMPING * rate) / MASS

    times, starts = ANGLES / speed, [start]
    for _ in range(most_turns):
        states = solve_ivp(rates, (0, times[-1]), starts[-1], t_eval=times, max_step=1 / speed, **steps).y
        if (np.abs(states[:, -1] - starts[-4:]) / [1, NATURAL]).max(axis=1).min() < SETTLED:
            break
        starts.append(states[:, -1])
    return np.array(list(map(push, times, *states))), states[:, -1]


def plain(tolerance: float, method: str = "RK45") -> np.ndarray:
    steps = {"rtol": tolerance, "atol": tolerance, "method": method}
    rows, starts = [], [np.zeros(2)]
    for speed in SPEEDS:
        most_turns = MOST_BOUNCING if any(row.min() <= 0 for row in rows) else MOST_TURNS
        forces, state = steady(speed, starts[-1], most_turns, **steps)
        rows.append(forces)
        starts.append(state)
    steady(DESIGN.rpm / RPM, starts[0], MOST_TURNS, **steps)  # camkit also runs the design's own speed, from rest
    first = next(n for n, row in enumerate(rows) if row.min() <= 0)

    def grip(speed: float) -> float:
        return steady(speed, starts[first], MOST_TURNS, **steps)[0].min()

    lift_off = brentq(grip, SPEEDS[first - 1], SPEEDS[first], xtol=0.05)
    return compared(np.max(rows, axis=1), np.min(rows, axis=1), lift_off)


def timed(function, *arguments) -> tuple[float, np.ndarray]:
    start = time.perf_counter()
    result = function(*arguments)
    return time.perf_counter() - start, result


def error(result: np.ndarray) -> float:
    return float((np.abs(result - exact) / np.maximum(exact, PRELOAD)).max())


exact = plain(1e-10, "LSODA")
seconds, result = sorted((timed(ours) for _ in range(3)), key=lambda pair: pair[0])[1]
for tolerance in (1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8):
    theirs, other = timed(plain, tolerance)
    if error(other) <= max(error(result), 1e-3):
        break
print(
    f"errors: ours {error(result):.1e}, solve_ivp {error(other):.1e} at a tolerance of {tolerance:g}", file=sys.stderr
)
print(seconds, theirs)
