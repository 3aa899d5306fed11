"""Why a follower cannot follow, and what would cure it."""

from camcore.findings import Finding
from camcore.units import Units, number, turn_degrees
from camkit.cams.followers.mounting import Mounting
from camkit.cams.jams import Cause, Jam

_NEARER = "Move the follower nearer the +Y axis, or make the cam larger"
_SLOPE = 'Give the step a slope, or use a "flat" follower or a roller that is large enough to roll over it'


def cannot_follow(jam: Jam, mounting: Mounting, name: str, units: Units) -> Finding:
    message = f"The {mounting.name} cannot follow: {_reason(jam, mounting, units)}."
    return Finding("error", "cannot-follow", message, None if jam.angle is None else turn_degrees(jam.angle), name)


def _reason(jam: Jam, mounting: Mounting, units: Units) -> str:
    length = jam.length or 0.0
    at = "" if jam.angle is None else f" at {number(turn_degrees(jam.angle), 2)}°"
    match jam.cause:
        case Cause.PRESSURE_ANGLE:
            return f"the pressure angle reaches 90°, so it jams. {_NEARER}"
        case Cause.CAM_OUT_OF_REACH:
            return f"it cannot reach every part of the cam. {_NEARER}"
        case Cause.BASE_CIRCLE_OUT_OF_REACH:
            return f"it cannot reach the base circle. {_NEARER}"
        case Cause.PIVOT_IN_THE_WAY:
            return f"its pivot lies in the cam's way. Put it more than {units.at_least(length)} from the axis"
        case Cause.LINE_MISSES_CAM:
            return f"its line of travel misses the cam. Use an offset under {units.at_most(length)}"
        case Cause.ARM_TOO_SHORT:
            return f"its arm is too short. Use an arm well over {units.at_least(length)}"
        case Cause.ARM_OUT_OF_REACH:
            cure = f"Use an arm near {units.text(round(length, 1))}" if length else "Move the pivot out"
            return f"an arm of {units.text(mounting.arm or 0)} cannot reach the whole cam. {cure}"
        case Cause.TRAVEL_TOO_LONG:
            return "its arm cannot make that much travel. Use a longer arm or lever"
        case Cause.DIPS_BELOW_AXIS:
            return f"its motion dips below the axis. Use a base_radius over {units.at_least(length)}"
        case Cause.AXIS_ON_PROFILE:
            return "the cam's axis lies on its profile. Give cam.offset, or use a roller"
        case Cause.PROFILE_LOOPS:
            return "the profile has a loop. Cure its undercut first"
        case Cause.TOO_LARGE_FOR_HOLLOWS:
            return "it is too large for the profile's hollows. Use a smaller roller"
        case Cause.STEP_UP:
            return f"it runs against a step{at} that it cannot climb. Check the rotation. {_SLOPE}"
        case Cause.STEP_DOWN:
            return f"it drops off a step{at}, and falls freely until it strikes the cam again. {_SLOPE}"
        case Cause.DOES_NOT_FIT_GROOVE:
            return f"this cam is a groove {units.text(length)} wide. Use a roller of that diameter"
        case Cause.WIDTH_NOT_CONSTANT:
            return 'the cam is not of constant width. Use "flat", "roller" or "knife"'
