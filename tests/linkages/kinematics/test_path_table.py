"""Joints and pushes that are read from Chebyshev polynomials, against working them out."""

import math
from pathlib import Path

import numpy as np
import pytest

import camkit
from camkit.studies.forces.results import ForcesStudy
from linkages.kinematics.closure import assemble
from linkages.kinematics.dyads import RRR
from linkages.kinematics.groups import Crank
from linkages.kinematics.mechanism import Mechanism
from linkages.kinematics.shaft import Shaft
from linkages.kinematics.tables import PathTable


def rockers(crank):
    """The first lies flat with a crank of 7.17."""
    ground = {"P0": 0j, **{f"P{n}": 40.0 * n + 0j for n in range(1, 20)}}
    groups = [Crank("J0", "P0", crank, 0.0, 1), RRR("J1", 30 + 10j, ("J0", "P1"), (32.17, 15))]
    groups += [RRR(f"J{n}", 40 * n + 30j, (f"J{n - 1}", f"P{n}"), (40, 30)) for n in range(2, 20)]
    return assemble(Mechanism(ground, groups)).mechanism


@pytest.mark.parametrize(("crank", "is_read"), [(3, True), (7.1, True), (7.169999, False), (8, False)])
def test_a_joint_is_read_only_where_that_is_as_exact_as_solving_it(crank, is_read):
    mechanism, angles = rockers(crank), np.random.default_rng(0).uniform(0, math.tau, (5, 100))
    angles[0, :3] = 0, math.pi, math.tau
    table = PathTable(mechanism, np.linspace(0, math.tau, 13))
    assert ("J19" in table.paths) == is_read
    found, exact = table.solver(["J7", "J19"])(angles), mechanism.solve(Shaft(angles))
    for name in ("J7", "J19"):
        np.testing.assert_allclose(found[name], exact[name], rtol=0, atol=1e-10)


@pytest.mark.parametrize("name", ["cam-lever-slide", "needle-deflection"])
def test_a_tabulated_push_is_that_of_balancing_the_links_on_both_sides_of_each_break(name):
    result = camkit.load(Path(__file__).parents[3] / "examples" / f"{name}.toml").solve()
    ((joint, loads),) = next(own for own in result.studies.values() if isinstance(own, ForcesStudy)).loads.items()
    duty = loads.duty
    angles = np.concatenate([duty.breaks, np.random.default_rng(0).uniform(0, math.tau, 200)])
    assert duty.table is not None
    for side in (-1, 1):
        exact = duty.loaded.push(joint, angles, side)
        np.testing.assert_allclose(duty.push(angles, side), exact, rtol=0, atol=1e-9 * np.abs(exact).max())
