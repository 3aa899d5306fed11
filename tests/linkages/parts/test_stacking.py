"""The search for planes, and the tests for collisions that it rests on, against brute force."""

import itertools
import math

import numpy as np
import pytest
import shapely

from camcore.footprints import placed
from linkages.parts.annealing import Extent, Problem, Reach
from linkages.parts.swept import Pose, Swept

TURN = np.linspace(0, math.tau, 361)
STILL = Pose(np.ones(361, complex), np.zeros(361, complex))


def link(*roots, **traits):
    return Reach(tuple(Extent(root, 0.0, 0.9) for root in roots), **traits)


@pytest.mark.parametrize("fixed", [(), ((1, 2.0),)])
def test_annealing_finds_the_cheapest_plan(fixed):
    ring = link(0, 1, side=1, length=0.3, is_bare=False)
    items = link(0), link(1), link(2), link(0, 1), link(1, 2), link(0, held=-1), ring
    pairs = (0, 1, 5), (1, 2, 5), (0, 2, 1), (2, 3, 5), (1, 5, 5), (2, 5, 5), (2, 6, 5)
    problem = Problem(3, items, pairs, 0.05, fixed)
    plans = [np.array(plan, float) for plan in itertools.product(range(7), repeat=3) if not fixed or plan[1] == 2]
    best = problem.best()
    assert problem.cost(best) == pytest.approx(min(map(problem.cost, plans)))
    assert problem.clashes(best) == 0
    assert all(best[root] == plane for root, plane in fixed)


@pytest.mark.parametrize("seed", range(12))
def test_no_step_is_cleared_at_which_two_regions_meet(seed):
    chance = np.random.default_rng(seed)
    swing = np.exp(1j * (chance.uniform(0, 6) + chance.choice([0.05, 0.5, 3]) * np.sin(TURN)))
    pose = Pose(swing, chance.uniform(0, 3) * np.exp(1j * TURN))
    bar, ring = shapely.box(-1, -1, 30, 1), shapely.Point(0, 0).buffer(40).difference(shapely.Point(0, 0).buffer(31.5))
    pin = shapely.Point(25 * swing[40].real, 25 * swing[40].imag).buffer(0.1)
    for region in (ring, pin):
        moving, still = Swept(bar, pose), Swept(region, STILL)
        apart = shapely.distance(placed(moving.core, *pose), still.core)
        assert moving.meets(still) == next(iter(np.flatnonzero(apart == 0)), None)
        assert moving.comes_within(still, apart.min() + 1e-4)
        assert apart.min() == 0 or not moving.comes_within(still, apart.min() - 1e-4)


@pytest.mark.parametrize("shape", [shapely.box(-3, -2, 3, 2), shapely.Point(0, 0).buffer(2)])
@pytest.mark.parametrize(("stray", "first"), [(0, None), (0.05, 200)])
def test_a_close_fit_is_no_collision_unless_it_strays(shape, stray, first):
    way = np.exp(0.4j)
    slot = shapely.box(-20, -5, 20, 5).difference(shapely.box(-15, -2, 15, 2))
    path = 10 * np.sin(TURN) + 1j * stray * (np.arange(361) == 200)
    (slanted,) = placed(slot.segmentize(0.5), np.array([way]), np.zeros(1))
    assert Swept(shape, Pose(STILL.factors * way, path * way)).meets(Swept(slanted, STILL)) == first
