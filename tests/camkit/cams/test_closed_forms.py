"""Closed forms of plate cams and their loads, each against the general way to the same answer."""

import math

import numpy as np
import pytest
from pytest import approx

from camkit.cams.curvature import has_narrow_lobe, never_turns_back
from camkit.cams.elastic import Waves
from camkit.cams.envelope import as_motion
from camkit.cams.followers.mounting import Mounting
from camkit.cams.laws import LAWS
from camkit.cams.pieces import Pieces
from camkit.cams.plate import Stretch, least_prime_radius, program_of, walls_for
from camkit.cams.run import Run

FREE = None, None, None


def lobe(law, rise, fall):
    moves = (law, rise, 20.0), (law, fall, 0.0), ("dwell", math.tau - rise - fall, None)
    return program_of([Stretch(LAWS[name], angle, to, FREE, FREE) for name, angle, to in moves])


@pytest.mark.parametrize("law", ["modified-sine", "freudenstein-135", "polynomial-4567", "dwell"])
def test_a_piece_alone_is_as_among_others(law):
    for piece in lobe(law, 2, 1).stretches[1]:
        x = 0.3 * piece.width
        assert piece.at(x) == approx(np.array(Pieces([piece]).at(np.array(0), np.array(x))), abs=1e-9)


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("offset", [0, 7, -12])
def test_the_least_prime_radius_has_just_that_pressure_angle(sense, offset):
    law = lobe("cycloidal", 2, 1.2).law
    radius = least_prime_radius(law, offset, sense, 0.5) - 5
    roller = Mounting("roller", 5, offset).seat(radius, radius + 20)
    motion = as_motion(law, roller, sense)
    assert motion.extremes.pressure.value == approx(0.5, abs=1e-12)
    assert motion.survey.pressure == approx(roller.contact(sense, motion.survey).pressure, abs=1e-12)


@pytest.mark.parametrize("mounting", [Mounting("roller", 6), Mounting("roller", 6, arm=60)])
@pytest.mark.parametrize(("radius", "is_narrow"), [(5, True), (400, False)])
def test_only_a_plain_plate_is_spared_the_search_for_a_narrow_lobe(mounting, radius, is_narrow):
    program, roller = lobe("cycloidal", 0.3, 0.3), mounting.seat(radius, radius + 20)
    run = Run("follower", roller, as_motion(program.law, roller), 1, 1.0)
    (wall,) = walls_for(run, program.law, program.ends)[1]
    assert has_narrow_lobe(wall) == is_narrow != never_turns_back(run)


@pytest.mark.parametrize("square", [25, 1e-12, 0, -1e-12, -3.9])
def test_waves_fade_as_their_exponentials_do_at_any_damping(square):
    waves, x = Waves(*np.array([1, 2, 3, 0.5, 4, 2, square], float)), np.linspace(0, 2, 9)
    ω = np.sqrt(square + 0j)
    ringing = (np.exp(-2 * x) * (0.5 * np.cos(ω * x) + 4 * x * np.sinc(ω * x / np.pi))).real
    assert waves.at(x) == approx(1 + 2 * x + 3 * x * x + ringing, abs=1e-12)
    assert waves.slope().at(x) == approx((waves.at(x + 1e-6) - waves.at(x - 1e-6)) / 2e-6, abs=1e-6)
