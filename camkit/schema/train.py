"""The [train] table: the linkage between a cam's follower and the tool that it moves."""

from typing import Self

from pydantic import model_validator

from camkit.schema.cam import Follower
from camkit.schema.fields import FileName, Keys, Point, key
from camkit.schema.groups import AnyGroup
from camkit.schema.loads import Mass

_MOST_GROUPS = 30


class Train(Keys):
    """The linkage from the follower to the tool. With it, laws and levels are the tool's."""

    tool: FileName = key("The joint whose motion is given. It slides on a fixed guide, or swings about a fixed pivot.")
    ground: dict[FileName, Point] = key(
        "Further fixed joints: NAME = [x, y]. axis, pivot and follower are joints already.", {}, max_length=100
    )
    group: list[AnyGroup] = key(
        "As in a linkage, but with no crank, cam or fork. `near` holds with the follower on its base radius.",
        min_length=1,
        max_length=_MOST_GROUPS,
    )
    mass: list[Mass] = key("The masses of its links; they need a [load], which holds the tool's.", [], max_length=100)

    @model_validator(mode="after")
    def _is_driven_by_the_follower(self) -> Self:
        for place, group in enumerate(self.group):
            if group.type in ("crank", "cam", "fork"):
                raise ValueError(
                    f"group[{place}] is a {group.type}, which would move the tool from 0° on, whatever the follower "
                    'does. A train has only the follower to drive it: use "point", a dyad or "triad".'
                )
        for place, mass in enumerate(self.mass):
            if mass.replaces:
                raise ValueError(f"mass[{place}].replaces is for a linkage. A cam's [parts] add no mass: remove it.")
        return self


def refuse_loose_pivot(follower: Follower, where: str) -> None:
    """A pivot that camkit places moves with the stroke, and a train's fixed joints would not move with it."""
    if follower.arm and follower.pivot is None:
        raise ValueError(f"{where} needs the place of the rocker's pivot. Give its follower pivot = [x, y].")
