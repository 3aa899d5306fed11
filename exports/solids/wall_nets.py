"""A drum's twisted walls as B-spline surfaces, over the drum's angle and the radius."""

from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import make_interp_spline

from camcore.arrays import Floats
from camcore.drum import DrumTrack, Stretch

DEGREE = 5
TOLERANCE = 2e-5  # mm
_MOST_POLES = 100_000
_PROBES = np.array([0.25, 0.5, 0.75])  # along each span
_FOOT = 0.05  # of the second parameter, that is kept for a wall's straight drop to the floor


class Net(NamedTuple):
    """Its first parameter is the angle from the stretch's start. Its second is 0 on the floor, and 1 on the rim."""

    angle_knots: Floats
    depth_knots: Floats
    poles: Floats  # by those two: x, y and z
    on_cylinders: Floats  # by angle, for the floor and the rim: the poles of the polar angle and z


def _sampled(track: DrumTrack, side: int, angles: Floats, shares: Floats) -> Floats:
    """By angle and by share of the envelope's depth: x, y, z and the polar angle. A negative share is the floor."""
    lowest = track.envelope_ends(side, angles)[:, None]
    radii = np.where(shares < 0, track.floor, lowest + (track.rim - lowest) * shares)
    wall = track.wall(side, radii, angles[:, None])
    return np.stack([radii * np.cos(wall.polar), radii * np.sin(wall.polar), wall.z, wall.polar], axis=-1)


def _probes(sites: Floats) -> Floats:
    return (sites[:-1, None] + np.diff(sites)[:, None] * _PROBES).ravel()


def _halved(sites: Floats, strays: Any) -> Floats:
    return np.sort(np.concatenate([sites, (sites[:-1] + sites[1:])[strays] / 2]))


def net_of(track: DrumTrack, side: int, stretch: Stretch) -> Net:
    """Spans are halved, either way, wherever the surface strays from the wall, until it nowhere does."""
    pieces = np.count_nonzero((track.motion.breaks > stretch.first) & (track.motion.breaks < stretch.last))
    angles: Floats = np.linspace(0, stretch.last - stretch.first, 17 + 4 * pieces)
    shares, weights = (1 - np.cos(np.linspace(0, np.pi, DEGREE + 1))) / 2, np.array([1, 1, 1, track.rim])

    def sampled(angles: Floats, shares: Floats) -> Floats:
        return _sampled(track, side, stretch.first + angles, shares)

    def strays(fitted: Floats, true: Floats) -> Any:
        misses = np.abs((fitted - true) * weights).max(axis=(1, 2))
        return misses.reshape(-1, len(_PROBES)).max(axis=1) > TOLERANCE / 2

    while len(angles) * len(shares) <= _MOST_POLES:
        with_floor = np.append(-1, shares)
        points = sampled(angles, with_floor)
        along = make_interp_spline(angles, points, DEGREE)
        across = make_interp_spline(shares, points[:, 1:].swapaxes(0, 1), DEGREE)
        by_angle = strays(along(_probes(angles)), sampled(_probes(angles), with_floor))
        by_share = strays(across(_probes(shares)), sampled(angles, _probes(shares)).swapaxes(0, 1))
        if not (by_angle.any() or by_share.any()):
            poles, knots = make_interp_spline(shares, along.c[:, 1:].swapaxes(0, 1), DEGREE).c, across.t
            if track.drops_straight:
                poles = np.concatenate([np.linspace(along.c[:, 0], poles[0], DEGREE, endpoint=False), poles])
                knots = np.concatenate([np.zeros(DEGREE + 1), _FOOT + (1 - _FOOT) * knots[1:]])
            return Net(along.t, knots, poles.swapaxes(0, 1)[..., :3], along.c[:, [0, -1]][..., [3, 2]])
        angles, shares = _halved(angles, by_angle), _halved(shares, by_share)
    raise ArithmeticError(f"no surface keeps within {TOLERANCE} mm of a wall of {track.name}")
