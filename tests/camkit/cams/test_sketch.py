"""The quick run that sizing uses, against the track that is really cut."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

import camkit
from camcore.geometry.biarcs import as_arcs
from camcore.geometry.contour import Contour
from camcore.geometry.nearness import nearest
from camcore.geometry.segments import Curve
from camcore.roots import boundary
from camcore.search import steady
from camkit.cams.carrier.deciding import Moves
from camkit.cams.carrier.law_moves import least_window, spare_curvature
from camkit.cams.carrier.neighbours import Seated, nearest_within
from camkit.cams.carrier.program import Program
from camkit.cams.carrier.sketch import sharpest, sketch
from camkit.cams.carrier.track import cut_track, durations
from camkit.cams.curvature import has_narrow_lobe, least_radii, never_turns_back
from camkit.cams.followers.mounting import Mounting
from camkit.cams.laws import JUMP_FREE
from camkit.cams.surface import Recess
from camkit.studies.carrier import placing, sizing, trials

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


def by_bisection(margin, start, end, tolerance, growth):
    while margin(start * growth) < 0:
        start *= growth
    return boundary(lambda value: margin(value) >= 0, start * growth, start, tolerance)


def test_sizing_cuts_each_track_once_and_finds_what_cutting_every_trial_finds(examples, monkeypatch):
    design = camkit.load(examples / "carrier-bartack.toml")
    cuts = []
    monkeypatch.setattr(trials, "cut_track", lambda *given: cuts.append(given[1]) or cut_track(*given))
    design.check()
    quick = cuts.copy()
    assert len(quick) == 2
    monkeypatch.setattr(trials, "sketch", lambda *given: None)
    monkeypatch.setattr(sizing, "first_holding", by_bisection)
    slow = camkit.load(examples / "carrier-bartack.toml").solve()
    assert len(cuts) > 10 * len(quick)
    assert quick == list(next(iter(slow.studies.values())).family.base_radii)


def of_a_law(seed, law, mounting, steps):
    """Levels at random, on a wave, or in a zigzag along one; with some steps at rest."""
    rng, turn = np.random.default_rng(seed), np.linspace(0, math.tau, steps, endpoint=False)
    wave = 4 + 3 * np.cos(turn + rng.uniform(0, 7))
    levels = [rng.uniform(0, 3, steps), wave, wave + np.sin(turn) * (-1) ** np.arange(steps)][seed % 3].round(3)
    levels[seed % 2 : 3] = levels[3]
    return Program("x", Mounting("roller", 4.0, **mounting), levels, False, 1, law, 4.0, None, 0.5, 0.1, Recess(5.0))


LAW_TRACKS = st.integers(0, 10**6), st.sampled_from(JUMP_FREE), st.sampled_from(MOUNTINGS), st.sampled_from([1, -1])


@settings(max_examples=30)
@given(*LAW_TRACKS, st.floats(60, 180))
def test_the_deciding_moves_give_the_window_that_all_need(seed, law, mounting, sense, radius):
    program = of_a_law(seed, law, mounting, 200)
    seated = program, law, *program.seat(radius), sense
    window, moves, grain = least_window(*seated), Moves.of(*seated), math.radians(0.01)
    assert len(moves.likely) < len(moves.steps) / 4

    def greatest(measure, angle):
        return np.abs(moves.sampled(measure, angle, slice(None))).max()

    assert greatest(moves.curvature, window) < 1 / 4.55 < greatest(moves.curvature, (window - grain) / 1.0002)
    for measure in (moves.curvature, moves.pressure):
        assert moves.deciding(measure, window)[1] == approx(greatest(measure, window), rel=1e-12)
    assert spare_curvature(*seated, window) >= 0 > spare_curvature(*seated, window - 1e-9)


@settings(max_examples=20)
@given(*LAW_TRACKS, st.sampled_from([None, math.tau / 40]))
def test_a_sketch_of_a_law_runs_as_the_cut_track_does(seed, law, mounting, sense, move_angle):
    program = replace(of_a_law(seed, law, mounting, 40), move_angle=move_angle)
    roller, radii = program.seat(170)
    lasting = durations(program, roller, radii, sense)
    assume(lasting.max() <= program.pitch)
    quick, cut = sketch(program, roller, radii, lasting, sense, 1.0), cut_track(program, 170, sense, 1.0).run
    angles = np.linspace(0.001, math.tau - 0.001, 997)
    assert np.array(quick.motion.at(angles)) == approx(np.array(cut.motion.at(angles)), rel=1e-7, abs=1e-5)
    assert list(quick.step_of) == list(cut.step_of)
    assert quick.pressure.value == approx(cut.pressure.value, abs=1e-9)
    found = sharpest(quick, Moves.of(program, law, roller, radii, sense), lasting.max())
    assert found.value == approx(least_radii(cut).convex.value, abs=1e-7)


@settings(max_examples=6)
@given(*LAW_TRACKS)
def test_curves_taken_together_give_what_each_does_alone(seed, law, mounting, sense):
    track = cut_track(of_a_law(seed, law, mounting, 20), 120, sense, 1.0)
    wall = track.walls[seed % 2].placed(0.5j, 3)
    # A stretch of a curve belongs to no family.
    alone = [edge.between(0, 1) if isinstance(edge, Curve) else edge for edge in wall.segments]
    assert wall.points(0.001) == approx(np.concatenate([edge.sample(0.001)[:-1] for edge in alone]), abs=1e-9)
    parts = [Contour((edge,)).moments for edge in alone]
    assert list(wall.moments) == approx([sum(column) for column in zip(*parts, strict=True)], rel=1e-10)
    for point in (3, 200, *(wall.points(0.001)[seed % 50] + np.array([0.01, -0.01, 2j]))):
        assert wall.depth(point) == approx(Contour(tuple(alone)).depth(point), abs=1e-9)
    (together, deviation), (apart, own) = as_arcs(wall, 0.001), as_arcs(Contour(tuple(alone)), 0.001)
    assert [arc.end for arc in together.segments] == approx([arc.end for arc in apart.segments], abs=1e-6)
    assert deviation == approx(own, abs=1e-9)


def test_only_walls_that_plainly_go_one_way_are_spared_the_search_for_a_narrow_lobe():
    levels = np.array([0, 30, 0, 0, 0, 0, 0, 0.0])
    program = Program("x", Mounting("roller", 4.0), levels, False, 1, "cycloidal", 4.0, 0.3, 0, 0, Recess(5.0))
    small, large = (cut_track(program, radius, 1, 1.0) for radius in (8, 200))
    assert has_narrow_lobe(small.walls[0]) and not never_turns_back(small.run)
    assert never_turns_back(large.run) and not any(map(has_narrow_lobe, large.walls))


@pytest.mark.parametrize(
    ("mounting", "sense", "gap"), [({}, 1, 9), ({"arm": 30.0}, -1, 11), ({"offset": -40.0}, 1, 13)]
)
def test_the_moves_of_a_law_that_can_be_nearest_give_the_distance_of_the_whole_tracks(mounting, sense, gap):
    tracks = [cut_track(of_a_law(n, "cycloidal", mounting, 60), 400 + n * gap, sense, 1.0) for n in (1, 2)]
    seated = [Seated(own.program, own.run.follower, own.radii, own.durations.max()) for own in tracks]
    whole, _ = nearest(*(own.pitch_curve for own in tracks))
    assert 0 < whole < 14
    assert nearest_within(*seated, sense, reach=14)[0] == approx(whole, abs=1e-9)


def test_a_steady_margin_is_measured_unless_it_holds_well_on_both_near_sides():
    asked = []
    margin = steady(lambda size: asked.append(size) or 200 - size)
    assert [margin(size) for size in (100, 110, 105, 150, 130, 190, 205, 201)] == [100, 90, 90, 50, 70, 10, -5, -1]
    assert 105 not in asked


def test_sizing_starts_again_if_a_margin_that_it_took_to_hold_does_not(examples, monkeypatch):
    design = camkit.load(examples / "carrier-bartack.toml")
    free = design.solve().study
    peak = max(run.motion.extremes.acceleration.value * run.speed**2 / 1000 for run in free.runs)
    design = design.with_changes({"limits.acceleration": 0.9 * peak})
    radii = design.solve().study.family.base_radii
    monkeypatch.setattr(placing, "steady", lambda margin: lambda size: 1.0)
    assert design.solve().study.family.base_radii == radii != free.family.base_radii
