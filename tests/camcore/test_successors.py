import numpy as np
import pytest

from camcore.arrays import successors


@pytest.mark.parametrize("count", [1, 2, 42])
def test_successors_are_those_of_a_roll(count):
    values = np.arange(count) * (1 + 2j)
    assert np.array_equal(successors(values), np.roll(values, -1))
