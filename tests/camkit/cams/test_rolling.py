import math

import numpy as np
from pytest import approx

from camcore.geometry.segments import Arc, Line
from camkit.cams.followers.guides import Slide
from camkit.cams.followers.roller import Roller
from camkit.cams.rolling import roll


def test_the_solver_takes_any_chain():
    """A tangent cam: on its straight flank the roller's centre is at r / cos θ."""
    slant = math.acos(10 / 25)
    base, nose = Arc(0j, 25, slant, math.tau - 2 * slant), Arc(25, 15, -slant, 2 * slant)
    chain = [base, Line(base.end, nose.start), nose, Line(nose.end, base.start)]
    motion, _ = roll(chain, Roller(Slide(), 5).seated(20), 1)
    state = motion.at(np.array([math.pi / 2 - slant + 0.2]))
    assert (state.s[0], state.pressure[0], motion.stroke) == approx((25 / math.cos(0.2) - 25, 0.2, 15))
    assert len(motion.jumps(2)) == 4 and not motion.jumps(1)
