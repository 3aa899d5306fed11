import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from linkages.sewing.foot.flow import PARTS, Flow

SPEED, STEP = 50.0, 0.01
# The stiffness and the damping of unit masses.
SYSTEMS = {
    "swinging": ([[3e6]], [[400.0]]),
    "free": ([[0.0]], [[0.0]]),
    "critically damped": ([[1e8]], [[2e4]]),
    "stiff": ([[1e12]], [[1e9]]),
    "coupled": ([[5e6, -2e6], [-2e6, 2e6]], [[3e4, -100.0], [-100.0, 100.0]]),
}


@pytest.fixture(params=SYSTEMS)
def response(request):
    return -np.vstack(SYSTEMS[request.param]) / SPEED


def integrated(response, state, cubics, angles):
    count = response.shape[1]

    def rates(x, state):
        return np.append(state[count:] / SPEED, state @ response + x ** np.arange(4) @ cubics.reshape(4, count))

    return solve_ivp(rates, (0, angles[-1]), state, "LSODA", angles, rtol=1e-11, atol=1e-12).y.T


def start(response, steps):
    random, count = np.random.default_rng(1), response.shape[1]
    sizes = np.repeat(1e3 / STEP ** np.arange(4), count)
    return random.normal(size=2 * count) * np.repeat([1, 100], count), random.normal(size=(steps, 4 * count)) * sizes


@pytest.mark.parametrize("span", [STEP, STEP / 37])
def test_a_span_and_its_parts_agree_with_integration(response, span):
    flow, (state, (cubics,)) = Flow(response, SPEED, STEP), start(response, 1)
    point, angles = np.concatenate([state, cubics, [1, 0, 0, 0]]), np.linspace(0, span, PARTS + 1)
    points = flow.across(point, span)
    assert points[:, : len(state)] == approx(integrated(response, state, cubics, angles), rel=1e-7, abs=1e-8)
    assert points[:, -4:] == approx(angles[:, None] ** np.arange(4), rel=1e-12, abs=0)
    assert point @ flow.over(span) == approx(points[-1], rel=1e-10)


@pytest.mark.parametrize("steps", [1, 4])
def test_a_march_is_one_step_after_another(response, steps):
    flow, (state, cubics) = Flow(response, SPEED, STEP), start(response, steps)
    states = [state]
    for own in cubics[1:]:
        states.append((np.concatenate([states[-1], own, [1, 0, 0, 0]]) @ flow.over(STEP))[: len(state)])
    assert flow.march(state, cubics) == approx(np.array(states), rel=1e-10)
