"""The curve of least jerk that passes within a tolerance of some points.

It is the quintic spline through the points as they are moved here, each by no more than the tolerance. Finding those
moves is a quadratic program with bounds, solved by a primal-dual interior-point method (Nocedal and Wright, Numerical
Optimization, chapter 16). scipy's solvers take longer to import than this takes to run.
"""

import numpy as np

from camcore.arrays import Floats

# A span's coefficients of x³, x⁴ and x⁵, for x from 0 to 1, from the travel and two derivatives at its start and end.
HERMITE = np.array([[-10, -6, -1.5, 10, -4, 0.5], [15, 8, 1.5, -15, 7, -1], [-6, -3, -0.5, 6, -3, 0.5]])
_NODES = 0.5 + np.sqrt(0.15) * np.array([-1, 0, 1])  # Gauss's, at which the square of a jerk is integrated exactly
_WEIGHTS = np.array([5, 8, 5]) / 18
_MOST_STEPS = 100


def faired(places: Floats, heights: Floats, tolerance: float) -> Floats:
    """The heights, each moved by up to the tolerance, of the curve that has the least integral of its jerk squared.

    The places rise, between 0 and 1. At those two the curve is at rest at height 0, with no acceleration.
    """
    widths = np.diff([0.0, *places, 1.0])[:, None, None]
    jerks = np.sqrt(_WEIGHTS)[:, None] * np.column_stack([[6] * 3, 24 * _NODES, 60 * _NODES**2]) @ HERMITE
    spans = jerks * widths ** (np.array([0, 1, 2, 0, 1, 2]) - 2.5)
    given, sides = heights / tolerance, np.array([[1.0], [-1.0]])
    # In tolerances: how far each point is moved, and the force with which its upper and its lower bound hold it.
    moves, forces = np.zeros(len(given)), np.full((2, len(given)), 100 / widths.min() ** 5)
    for _ in range(_MOST_STEPS):
        room = 1 - sides * moves
        gap = float((forces * room).mean())
        if gap < 1e-9 * forces.max() or gap < 1e-3:
            break
        pushes, stiffness = 0.15 * gap / room, (forces / room).sum(axis=0)
        step = _on_springs(spans, given + moves - (sides * pushes).sum(axis=0) / stiffness, stiffness) - given - moves
        change = pushes + forces / room * sides * step - forces
        share = 0.99 / max(0.99, (sides * step / room).max(), (-change / forces).max())  # that keeps within the bounds
        moves, forces = moves + share * step, forces + share * change
    return heights + tolerance * moves


def _on_springs(spans: Floats, anchors: Floats, stiffness: Floats) -> Floats:
    """The heights that give the least of  ∫ jerk² + Σ stiffness·(height − anchor)².

    Each knot has a height, a velocity and an acceleration, and is eliminated in turn by a QR factorisation. The normal
    equations would lose every digit with some hundreds of points.
    """
    rows, eliminated = np.zeros((7, 7)), []
    rows[1:4, :3] = spans[0, :, 3:]
    for span, anchor, root in zip(spans[1:], anchors, np.sqrt(stiffness), strict=True):
        rows[0, 0], rows[0, 6], rows[4:, :6] = root, root * anchor, span
        triangle = np.asarray(np.linalg.qr(rows, "r"))
        eliminated.append(triangle[:3])
        rows[1:4, :3], rows[1:4, 6] = triangle[3:6, 3:6], triangle[3:6, 6]
    table = np.array(eliminated)
    state, heights = np.zeros(3), []
    for row in np.linalg.solve(table[:, :, :3], table[:, :, 3:])[::-1]:
        state = row[:, 3] - row[:, :3] @ state
        heights.append(state[0])
    return np.array(heights[::-1])
