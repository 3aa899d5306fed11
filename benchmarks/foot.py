"""Prints our seconds, and those of plain solve_ivp, for a sweep of 30 speeds and the lift-off speed.

Both are held against a much finer integration. solve_ivp gets the loosest tolerance at which it is within 0.1%.
"""

import math
import sys
import time
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import camkit
from camkit.foot.building import foot_of
from linkages.sewing.foot.integration import Integrator
from linkages.sewing.foot.speeds import sweep

SPEEDS = np.linspace(100, 600, 30)
MASS, PRELOAD, RATE, DAMPING, CLOTH, LOSS = 5e-5, 30 + 0.05 * 9.80665, 2, 0.005, 150, 1.2
RISE, EDGE = 1 / (1 - math.cos(math.radians(75))), math.radians(75)
ANGLES = np.sort(
    [*np.linspace(0, math.tau, 721), *(math.pi + side * (EDGE + d) for side in (1, -1) for d in (1e-9, -1e-9))]
)


def ours() -> np.ndarray:
    found = sweep(Integrator(foot_of(camkit.load(Path(__file__).parents[1] / "examples/foot-plain.toml"))), SPEEDS)
    return np.array([*(value for row in found.rows for value in row[:2]), found.lift_off])


def plain(tolerance: float, method: str = "RK45") -> np.ndarray:
    def forces(speed: float) -> np.ndarray:
        def push(t: float, y: float, rate: float) -> float:
            height = 1 - RISE * (1 + math.cos(speed * t))
            pressed = PRELOAD / CLOTH + max(height, 0) - y
            closing = RISE * speed * math.sin(speed * t) * (height > 0) - rate
            return CLOTH * (pressed + LOSS / (math.tau * speed) * closing) if pressed > 0 else -1.0

        def rates(t: float, state: np.ndarray) -> tuple[float, float]:
            y, rate = state.tolist()
            return rate, (max(0, push(t, y, rate)) - PRELOAD - RATE * y - DAMPING * rate) / MASS

        times = (ANGLES + 11 * math.tau) / speed
        steps = {"rtol": tolerance, "atol": tolerance, "max_step": 1 / speed}
        return np.array(list(map(push, times, *solve_ivp(rates, (0, times[-1]), (0, 0), method, times, **steps).y)))

    rows = [forces(speed) for speed in SPEEDS]
    first = next(n for n, row in enumerate(rows) if row.min() <= 0)
    lift_off = brentq(lambda speed: forces(speed).min(), SPEEDS[first - 1], SPEEDS[first], xtol=0.05)
    return np.array([*(value for row in rows for value in (row.max(), max(row.min(), 0))), lift_off])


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
