"""A noisy outline fitted again for a flat follower.

A face feels the radius of curvature, which on a nearly straight flank changes without bound for the least ripple in
the radius. So the fit is made to what a face measures: the support function h(ψ), the distance from the axis to the
tangent whose normal has the angle ψ. The wall touches that tangent at (h + i·h′)·e^(iψ), with a radius of h + h″.
"""

import cmath
import math
from itertools import pairwise
from typing import Any

import numpy as np

from camcore.arrays import Floats, dot
from camcore.geometry.segments import Arc, Curve, Local
from camkit.cams.fitting.curves import FAINTEST, Graph, fit_curve
from camkit.cams.fitting.doubt import Shape
from camkit.cams.fitting.noise import Noise
from camkit.cams.fitting.outlines import Fitted
from camkit.cams.fitting.rows import in_order

FACES = "flat", "yoke", "fork"
_PASSES = 2  # each takes its normals from the one before


def for_a_face(fitted: Fitted, noise: Noise, given: float | None) -> Fitted:
    """As it was, unless it is one smooth curve, and a convex wall fits the points as well."""
    is_one_curve = not fitted.arcs and all(isinstance(own, Curve | Arc) for own in fitted.segments)
    angles = np.sort(np.angle(fitted.points))
    is_whole = np.diff(angles, append=angles[0] + math.tau).max() < math.radians(30)
    if noise.least < 4 * FAINTEST or fitted.is_guessed or not (is_one_curve and is_whole):
        return fitted
    wall, points = fitted.doubt.best, fitted.points
    for _ in range(_PASSES):
        order = np.argsort(np.angle(wall.points))
        normals = -1j * np.sign(
            np.interp(np.angle(points), np.angle(wall.points)[order], wall.tangents[order], period=math.tau)
        )
        rows, _ = in_order(np.angle(normals), dot(normals, points))
        fit = fit_curve(rows.angles, rows.values, Noise(noise.least, shared=noise.shared), given)
        wall = _shape(fit.curve, np.sort(fit.grid))
        if fit.is_guessed or len(fit.kept) < len(rows.angles) or not wall.curvature.min() > 0:
            return fitted
    misses = dot(normals, points) - fit.curve(np.angle(normals), 0)
    segments = [stretch.segment(_along) for stretch in fit.stretches]
    gaps = np.abs([before.end - after.start for before, after in pairwise([segments[-1], *segments])])
    if misses.std() > 1.25 * max(fitted.residuals.std(), 0.8 * noise.least) or gaps.max() > 1e-6:
        return fitted
    unsure = [cmath.rect(1, at) * complex(*(float(fit.curve(np.array(at), n)) for n in (0, 1))) for at in fit.unsure]
    return fitted._replace(segments=segments, doubt=fit.doubt(_shape), residuals=misses, unsure=unsure)


def _along(polynomials: Any, start: float, end: float, t: Floats) -> Local:
    angles = start + (end - start) * t
    h, h1, h2, h3 = (polynomials(angles, order) for order in range(4))
    normals, radii = np.exp(1j * angles), h + h2
    return Local(
        (h + 1j * h1) * normals, 1j * normals * radii * (end - start), 1j * normals, 1 / radii, -(h1 + h3) / radii**3
    )


def _shape(support: Graph, angles: Floats) -> Shape:
    h, h1, h2 = (support(angles, order) for order in range(3))
    normals = np.exp(1j * angles)
    return Shape((h + 1j * h1) * normals, np.broadcast_to(1j * normals, h.shape), 1 / (h + h2))
