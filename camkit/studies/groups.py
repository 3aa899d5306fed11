"""From a [[group]] table to its group, for those that no shaft drives."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from linkages.kinematics.dyads import PRP, RPP, RPR, RRP, RRR
from linkages.kinematics.groups import Group, RigidPoint
from linkages.kinematics.triads import Triad


def point_of(pair: Any) -> Any:
    return pair[0] + 1j * pair[1]


def driven_group(keys: Mapping[str, Any]) -> Group:
    """`keys` are in mm and degrees, with every default. Any number may be a column of values."""
    joint, *others = keys.get("joints") or [keys["joint"]]
    start: Any = keys.get("from") if isinstance(keys.get("from"), str) else tuple(keys.get("from", ()))
    near: Any = keys.get("near") and (tuple(map(point_of, keys["near"])) if others else point_of(keys["near"]))
    angle, guide = np.radians(keys.get("angle", 0)), tuple(keys.get("guide", ()))
    match keys["type"]:
        case "point":
            return RigidPoint(joint, start, keys["length"], angle)
        case "RRR":
            return RRR(joint, near, start, tuple(keys["lengths"]))
        case "RRP":
            return RRP(joint, near, start, keys["length"], guide, keys["offset"])
        case "RPR":
            return RPR(joint, near, start[0], start[1], keys["length"], keys["offset"])
        case "PRP":
            return PRP(joint, (tuple(keys["guides"][0]), tuple(keys["guides"][1])), tuple(keys["offsets"]))
        case "RPP":
            return RPP(joint, start, guide, angle, keys["offset"])
    return Triad(joint, tuple(others), near, start, tuple(keys["lengths"]), tuple(keys["sides"]))
