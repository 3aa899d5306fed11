import math

import pytest

from camcore.roots import boundary
from camcore.search import first_holding

MARGINS = {
    "smooth": lambda x: x**3 - 5,
    "in steps": lambda x: math.floor(300 * x) - 512.5,
    "level from its edge on": lambda x: min(x - 1.7, 0),
    "meaningless before its edge": lambda x: 1 if x > 1.7 else -math.inf,
    "steep": lambda x: math.expm1(60 * (x - 1.7)),
}


@pytest.mark.parametrize("name", MARGINS)
def test_the_first_value_that_holds_is_where_bisection_ends(name):
    tried = []

    def margin(x):
        tried.append(x)
        return MARGINS[name](x)

    bisected = boundary(lambda x: MARGINS[name](x) >= 0, 2, 1, 1e-6)
    assert first_holding(margin, 1, 10, 1e-6, growth=2) == bisected
    assert len(tried) <= (10 if name == "smooth" else 44)


def test_it_may_hold_at_either_end_or_nowhere():
    assert first_holding(lambda x: 0, 0.1, 10, 1e-9, 1.25) == 0.1
    assert first_holding(lambda x: x - 10, 0.1, 10, 1e-9, 1.25) == 10
    assert first_holding(lambda x: x - 11, 0.1, 10, 1e-9, 1.25) is None
