"""The quick run that sizing uses, against the track that is really cut."""

import math

import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

import camkit
from camcore.geometry.contour import Contour
from camcore.geometry.nearness import nearest
from camkit.cams.carrier.neighbours import Seated, nearest_within
from camkit.cams.carrier.program import Program
from camkit.cams.carrier.sketch import sketch
from camkit.cams.carrier.track import cut_track, durations
from camkit.cams.followers.mounting import Mounting
from camkit.cams.surface import Recess
from camkit.studies.carrier import trials

MOUNTINGS = [{}, {"offset": 25.0}, {"offset": -40.0}, {"arm": 30.0}, {"arm": 90.0, "pivot": -110 + 60j}]


@given(
    st.lists(st.sampled_from([0, 0.01, 0.8, 2, 3.5, 5]), min_size=2, max_size=24),
    st.sampled_from(MOUNTINGS),
    st.sampled_from([4.0, 6.0, 12.0]),
    st.floats(80, 180),
    st.sampled_from([1, -1]),
    st.booleans(),
)
def test_a_sketch_runs_as_the_cut_track_does(levels, mounting, arc_radius, radius, sense, by_travel):
    follower, groove = Mounting("roller", 4.0, **mounting), Recess(5.0)
    program = Program("x", follower, np.array(levels, float), by_travel, 1, None, arc_radius, None, 0, 0.1, groove)
    roller, radii = program.seat(radius)
    lasting = durations(program, roller, radii, sense)
    assume(lasting.max() < program.pitch)
    quick = sketch(program, roller, radii, lasting, sense, 1.0)
    assume(quick)
    track = cut_track(program, radius, sense, 1.0)
    cut, angles = track.run, np.linspace(0.001, math.tau, 997)
    assert np.array(quick.motion.at(angles)) == approx(np.array(cut.motion.at(angles)), rel=1e-6, abs=1e-6)
    assert quick.pressure.value == approx(cut.pressure.value, abs=1e-9)
    assert list(quick.step_of) == list(cut.step_of)
    walls = [wall.radius_range() for wall in track.walls]
    assert quick.band == approx((walls[0][0], walls[1][1]), abs=1e-9)
    one_by_one = np.concatenate([edge.sample(0.001)[:-1] for edge in track.pitch_curve.edges])
    assert Contour(track.pitch_curve.edges * 8).points(0.001) == approx(np.tile(one_by_one, 8), abs=1e-12)


@given(st.integers(0, 10**6), st.sampled_from([{}, {"offset": -40.0}, {"arm": 30.0}]), st.sampled_from([1, -1]))
def test_the_moves_that_can_be_nearest_give_the_distance_of_the_whole_tracks(seed, mounting, sense):
    rng, seated, curves = np.random.default_rng(seed), [], []
    for radius, own in ((400, mounting), (400 + rng.uniform(3, 25), {})):
        wave = 6 + 6 * np.sin(np.linspace(0, math.tau, 60) + rng.uniform(0, 7))
        levels = (wave + rng.uniform(0, 2, 60)).round(rng.choice([0, 2]))
        program = Program("x", Mounting("roller", 4.0, **own), levels, False, 1, None, 4.0, None, 0, 0, Recess(5.0))
        seated.append(Seated(program, *program.seat(radius)))
        curves.append(cut_track(program, radius, sense, 1.0).pitch_curve)
    found, (whole, _) = nearest_within(*seated, sense, reach=11), nearest(*curves)
    assume(found)
    assert min(found[0], 11) == approx(min(whole, 11), abs=1e-9)


def test_sizing_cuts_each_track_once_and_finds_what_cutting_every_trial_finds(examples, monkeypatch):
    design = camkit.load(examples / "carrier-bartack.toml")
    cuts = []
    monkeypatch.setattr(trials, "cut_track", lambda *given: cuts.append(given[1]) or cut_track(*given))
    design.check()
    quick = cuts.copy()
    assert len(quick) == 2
    monkeypatch.setattr(trials, "sketch", lambda *given: None)
    slow = camkit.load(examples / "carrier-bartack.toml").solve()
    assert len(cuts) > 10 * len(quick)
    assert quick == list(next(iter(slow.studies.values())).family.base_radii)
