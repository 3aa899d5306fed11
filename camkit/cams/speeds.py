"""An elastic train over a range of speeds, each given as a factor of the design's."""

import math
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats
from camkit.cams.duty import NO_FORCE
from camkit.cams.elastic import ElasticTrain

SLOWEST = 0.1  # of the design's speed; below it inertia forces are under a hundredth
_MOST_SPEEDS = 600
_TROUGHS = 3  # of the scan, that are searched more closely
_BESIDE = np.array([-3, -2, -1, 1, 2, 3]) / 4  # in speeds of the scan
_CLOSER = np.linspace(0, 1, 11)


class Weakest(NamedTuple):
    push: float  # N
    factor: float


def speeds_for(train: ElasticTrain, slowest: float, fastest: float) -> Floats:
    """A resonance is about twice the damping ratio wide, so this puts four speeds on each."""
    count = math.log(fastest / slowest) / min(train.damping_ratio / 2, 0.025)
    return np.geomspace(slowest, fastest, min(math.ceil(count), _MOST_SPEEDS) + 1)


def scan(train: ElasticTrain, slowest: float, fastest: float) -> tuple[Floats, Floats]:
    """Rising speeds and the least push at each, with more speeds in the troughs that matter."""
    factors = speeds_for(train, slowest, fastest)
    least = train.least_push(factors)
    for _ in range(2):
        troughs = 1 + np.flatnonzero((least[1:-1] < least[:-2]) & (least[1:-1] <= least[2:]))
        # Those nearest to no push may hide a lift-off, and the deepest may be deeper.
        chosen = {*troughs[np.argsort(np.abs(least[troughs]))[:_TROUGHS]], *troughs[np.argsort(least[troughs])[:1]]}
        if not chosen:
            break
        closer = np.concatenate([np.interp(row + _BESIDE, np.arange(len(factors)), factors) for row in chosen])
        factors, least = np.append(factors, closer), np.append(least, train.least_push(closer))
        order = np.argsort(factors)
        factors, least = factors[order], least[order]
    return factors, least


def weakest(train: ElasticTrain, slowest: float, fastest: float) -> Weakest:
    factors, least = scan(train, slowest, fastest)
    return Weakest(float(least.min()), float(factors[least.argmin()]))


def lift_off(train: ElasticTrain, slowest: float, fastest: float) -> float | None:
    """The lowest speed at which the push falls below zero; 0 if it does so at the slowest, and None if never."""
    factors, least = scan(train, slowest, fastest)
    if least.min() >= -NO_FORCE:
        return None
    if least[0] < -NO_FORCE:
        return 0.0
    for _ in range(2):  # each time ten times closer; a straight line does the rest
        first = int(np.argmax(least < -NO_FORCE))
        factors = factors[first - 1] + (factors[first] - factors[first - 1]) * _CLOSER
        least = np.concatenate([least[first - 1 : first], train.least_push(factors[1:-1]), least[first : first + 1]])
    first = int(np.argmax(least < -NO_FORCE))
    share = max(least[first - 1], 0) / (least[first - 1] - least[first])
    return float(factors[first - 1] + share * (factors[first] - factors[first - 1]))
