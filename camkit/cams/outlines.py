"""A follower's shape, for pictures."""

import numpy as np

from camcore.arrays import Points, dot
from camkit.cams.followers import Roller
from camkit.cams.guides import Rocker
from camkit.cams.run import Run

_RING = np.exp(1j * np.linspace(0, 2 * np.pi, 49))


def follower_outline(run: Run, size: float) -> list[Points]:
    """Closed lines of the follower at s = 0, proportioned to a cam of radius `size`."""
    follower, guide = run.follower, run.follower.guide
    point, tangent = map(complex, guide.place(np.array(0.0)))
    bar = size / 9
    if isinstance(follower, Roller):
        tip = follower.radius * _RING if follower.radius else tangent * bar * np.array([0, 2 + 0.5j, 2 - 0.5j, 0])
        half = min(bar, follower.radius or bar) / 2
        if isinstance(guide, Rocker):
            return [point + tip, _bar(guide.pivot, point, half), guide.pivot + 2 * half * _RING]
        foot = point + (0 if follower.radius else 2j * bar)
        return [point + tip, _bar(foot, point + 1j * (follower.radius + 0.6 * size), half)]
    if isinstance(guide, Rocker):
        # Along the arm from the pivot, and up from the arm's line.
        far = dot(guide.rest, -guide.pivot) + 1.15 * size
        top = follower.height
        if follower.opening:
            root = max(far - 2.35 * size, bar)
            half_fork = [root + 1j * top, far + 1j * top, far + 1j * (top + bar), root - bar + 1j * (top + bar)]
            half_fork += [max(root - 3 * bar, 0) + 0.6j * bar, 0.6j * bar]
            shape = np.array([*half_fork, *np.conj(half_fork[::-1]), half_fork[0]])
        else:
            shape = np.array([0, 1j * top, far + 1j * top, far + 1j * (top + bar), 1j * (top + bar), 0])
        return [guide.pivot + guide.rest * shape.real + tangent * shape.imag, guide.pivot + bar * _RING]
    face, half = 1j * point.imag, 1.05 * size
    lines = [_bar(face - half + 0.5j * bar, face + half + 0.5j * bar, bar / 2)]
    lines.append(_bar(point + 1j * bar, point + 0.6j * size, bar / 2))
    if follower.opening:
        lower = face - 1j * (follower.opening + bar / 2)
        lines.append(_bar(lower - half, lower + half, bar / 2))
        lines += [_bar(face + 1j * bar + x, lower - 0.5j * bar + x, bar / 2) for x in (-half - bar / 2, half + bar / 2)]
    return lines


def _bar(start: complex, end: complex, half_width: float) -> Points:
    across = 1j * half_width * (end - start) / abs(end - start)
    return np.array([start + across, end + across, end - across, start - across, start + across])
