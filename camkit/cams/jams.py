"""Why a follower cannot stay on a cam."""

from enum import Enum, auto
from typing import Any, NamedTuple


class Cause(Enum):
    """Where a cause has a remark, `Jam.length` is that length."""

    PRESSURE_ANGLE = auto()
    CAM_OUT_OF_REACH = auto()
    BASE_CIRCLE_OUT_OF_REACH = auto()
    PIVOT_IN_THE_WAY = auto()  # the radius that the cam sweeps
    LINE_MISSES_CAM = auto()  # the greatest offset
    ARM_TOO_SHORT = auto()  # half the travel
    ARM_OUT_OF_REACH = auto()  # an arm that would do, if there is one
    TRAVEL_TOO_LONG = auto()
    DIPS_BELOW_AXIS = auto()  # how far the motion dips
    AXIS_ON_PROFILE = auto()
    PROFILE_LOOPS = auto()
    TOO_LARGE_FOR_HOLLOWS = auto()
    STEP_UP = auto()
    STEP_DOWN = auto()
    DOES_NOT_FIT_GROOVE = auto()  # the groove's width
    WIDTH_NOT_CONSTANT = auto()


class Jam(NamedTuple):
    cause: Cause
    length: float | None = None
    angle: float | None = None


class CannotFollowError(Exception):
    def __init__(self, cause: Cause, length: float | None = None, angle: float | None = None) -> None:
        super().__init__(cause, length, angle)
        self.jam = Jam(cause, length, angle)


class Stop(Enum):
    """Why a train cannot give its tool a travel."""

    CANNOT_CLOSE = auto()  # with the follower at rest
    DOUBTFUL_BRANCH = auto()
    INDEPENDENT = auto()
    DEAD_CENTRE = auto()
    END_OF_SWING = auto()


class TrainJamError(CannotFollowError):
    """`reach` is how far the tool gets toward the travel that is `wanted`; or the length that a joint lacks to close.

    Where that is slow to find, it is a function that gives it.
    """

    def __init__(self, stop: Stop, joint: str, reach: Any = None, wanted: complex = 0.0) -> None:
        super().__init__(Cause.TRAVEL_TOO_LONG)
        self.stop, self.joint, self.reach, self.wanted = stop, joint, reach, wanted
