"""Small parts that go with others: bushes, and fixed guides."""

from dataclasses import replace

from camcore.documents.sheet import Linear
from linkages.parts.bodies import Body, Leaf
from linkages.parts.booleans import rectangle
from linkages.parts.limbs import Eye, Limb, rounded, slot, wall_for
from linkages.parts.turned import cylinder


def bush(like: Body, bore: float, wall: float, length: float) -> Body:
    sizes = "x".join(like.units.value(size) for size in (bore, bore + 2 * wall, length))
    return cylinder(like, f"bush {sizes}", "bush", bore + 2 * wall, length, "p6", bore)


def guide(like: Body, length: float, width: float, thickness: float) -> Body:
    """A plate whose slot is straight for `length` along X, about the origin, with a screw hole at each end."""
    hub, wall, screw = Eye(0j, 0.0, 0.0), wall_for(width), rounded(0.35 * width)
    track = slot("", hub, complex(-length / 2), complex(length / 2), width, 0.0)
    reach = rounded(length / 2 + width / 2 + wall + screw)
    ears = []
    for side in (-1, 1):
        eye = Eye(complex(side * reach), screw, screw + 2 * wall_for(screw), "H11")
        sizes = [Linear(-eye.at, eye.at, 1j)] if side > 0 else []  # one dimension serves both
        ears.append(
            Limb("", [rectangle(side * (length + width) / 2 + 0j, eye.at, eye.outer)], eye=eye, annotations=sizes)
        )
    return replace(like, type="guide", hub=hub, leaves=[Leaf([track, *ears], 0.0, thickness)], fillet=0.0)
