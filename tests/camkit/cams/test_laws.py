import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.interpolate import make_interp_spline

import camkit
from camkit.cams.laws import JUMP_FREE, LAWS, Law, Move
from camkit.cams.pieces import Piece, Pieces


@given(st.integers(0, 10**9))
def test_the_spline_law_is_scipys(seed):
    chance = np.random.default_rng(seed)
    x = np.cumsum([0, *chance.uniform(0.02, 0.5, chance.integers(2, 30))])
    y, (v0, a0, v1, a1) = chance.normal(size=len(x)), chance.normal(size=4)
    move = Move(x[-1], [y[0], v0, a0], [y[-1], v1, a1], 0.0, list(zip(x[1:-1], y[1:-1], strict=True)))
    theirs = make_interp_spline(x, y, 5, bc_type=([(1, v0), (2, a0)], [(1, v1), (2, a1)]))
    angles = np.linspace(0, x[-1], 501)
    for order, ours in enumerate(Pieces(LAWS["spline"].pieces(move)).along(angles)):
        assert ours == approx(theirs(angles, order), abs=1e-8 * np.abs(ours).max())


def test_design_files_take_the_laws_of_the_one_table():
    tables = camkit.json_schema()["$defs"]
    assert tables["MotionSegment"]["properties"]["law"]["enum"] == list(LAWS)
    assert all(f"'{law}'" in str(tables["CarrierCam"]["properties"]["law"]) for law in JUMP_FREE)


@pytest.mark.parametrize("name", JUMP_FREE)
def test_a_law_without_jumps_has_none(name):
    rise = Pieces(LAWS[name].rise)
    s, v, a, _ = rise.along(np.linspace(0, 1, 20001))
    assert (s[0], s[-1], v[0], v[-1], a[0], a[-1]) == approx((0, 1, 0, 0, 0, 0), abs=1e-9)
    assert np.abs(np.diff(a)).max() < 0.005


def test_a_law_of_any_degree_needs_only_its_entry():
    # The acceleration of the 5-6-7-8-9 polynomial is x³·(1 − x)³·(1 − 2x).
    law = Law((Piece(1, (0, 0, 0, 1, -5, 9, -7, 2)),))
    s, v, _, _ = Pieces(law.pieces(Move(2.0, [1, 0], [4, 0.5], 0.0, ()))).along(np.array([0, 2.0]))
    assert (*s, *v) == approx((1, 4, 0, 0.5))
    assert Pieces(law.rise).along(np.array([0.5]))[1] == approx(630 / 256)
