"""A [train] table carried forward, by a root finder on its constraints. It shares no formula with camkit."""

import numpy as np
from scipy.optimize import fsolve


def _in_line(point, first, second):
    """Along the line from its first joint, and to the left of it."""
    return (point - first) / np.sign(second - first)


def _misses(group, at, places):
    point, kind, start = places[0], group["type"], group.get("from")
    guide = [at[name] for name in group.get("guide", ())]
    if kind == "RRR":
        return [abs(point - at[name]) - length for name, length in zip(start, group["lengths"], strict=True)]
    if kind == "RRP":
        return [abs(point - at[start]) - group["length"], _in_line(point, *guide).imag - group.get("offset", 0)]
    if kind == "RPR":
        slot = _in_line(at[start[1]], at[start[0]], point).imag
        return [abs(point - at[start[0]]) - group["length"], slot - group.get("offset", 0)]
    if kind == "PRP":
        return [_in_line(point, at[first], at[second]).imag for first, second in group["guides"]]
    if kind == "RPP":
        slot = np.sign(guide[1] - guide[0]) * np.exp(1j * np.radians(group.get("angle", 90)))
        return [_in_line(point, *guide).imag, _in_line(at[start], point, point + slot).imag]
    rods = [abs(own - at[name]) - length for own, name, length in zip(places, start, group["lengths"], strict=True)]
    return [*rods, *(np.abs(np.roll(places, -1) - places) - group["sides"])]


def placed(train, given, before=None):
    """Every joint, from the followers and pivots that are `given`. Each is sought where it was `before`, or `near`."""
    at = {"axis": 0j, **{name: complex(*xy) for name, xy in train.get("ground", {}).items()}, **given}
    for group in train["group"]:
        names = group.get("joints") or [group["joint"]]
        if group["type"] == "point":
            first, second = (at[name] for name in group["from"])
            arm = group["length"] * np.exp(1j * np.radians(group.get("angle", 0)))
            at[names[0]] = first + np.sign(second - first) * arm
            continue
        guess = (
            np.array([before[name] for name in names]).view(float) if before else np.ravel(group.get("near", [1, 1]))
        )

        def misses(xy, group=group):
            return _misses(group, at, np.array(xy).view(complex))

        found = fsolve(misses, guess.astype(float), xtol=1e-13, full_output=True)[0]
        assert np.abs(misses(found)).max() < 1e-8
        at.update(zip(names, found.view(complex), strict=True))
    return at


def carried(train, rest, paths):
    """The joints at rest, and each one's places as the followers go along their `paths`."""
    rows = [placed(train, rest)]
    for step in range(len(next(iter(paths.values())))):
        rows.append(placed(train, rest | {name: path[step] for name, path in paths.items()}, rows[-1]))
    return rows[0], {name: np.array([row[name] for row in rows[1:]]) for name in rows[0]}


def centre_of(follower, lowered):
    """A roller's centre in the machine, from what `followers.lowered` gives."""
    if "pivot" not in follower:
        return follower.get("offset", 0) + 1j * lowered
    pivot, arm = complex(*follower["pivot"]), follower["arm"]
    return pivot - np.sign(pivot) * arm * np.exp(-1j * np.sign(pivot.real) * lowered / arm)


def resting(follower, radius):
    """What `followers.lowered` gives for a roller whose centre lies so far from the axis."""
    if "pivot" not in follower:
        return np.sqrt(radius**2 - follower.get("offset", 0) ** 2)
    distance, arm = abs(complex(*follower["pivot"])), follower["arm"]
    return arm * np.arccos((distance**2 + arm**2 - radius**2) / (2 * distance * arm))


def random_train(chance, kind, follower, radius):
    """One that ends in a group of that kind; and a function that gives its tool's travel from what `carried` gives.

    Its links start within 25° of the way that they push. A swing counts as the follower's rise turns it.
    """

    def lean():
        return np.exp(1j * np.radians(chance.uniform(-25, 25)))

    def xy(point):
        return [point.real, point.imag]

    rest = {"follower": centre_of(follower, resting(follower, radius))}
    groups, end, at, way = [], "follower", rest["follower"], 1j
    if "pivot" in follower:
        rest["pivot"] = pivot = complex(*follower["pivot"])
        length, angle = chance.uniform(70, 160), chance.uniform(-180, 180)
        groups = [{"type": "point", "joint": "L", "from": ["pivot", "follower"], "length": length, "angle": angle}]
        spoke = np.sign(at - pivot) * np.exp(1j * np.radians(angle))
        end, at, way = "L", pivot + length * spoke, -1j * np.sign(pivot.real) * spoke
    rod, arm, side = chance.uniform(90, 160), chance.uniform(80, 140), chance.choice([-1j, 1j])
    tool, guide = at + rod * way * lean(), way * lean() * chance.choice([-1, 1])
    ground = {"G": tool, "H": tool + 50 * guide}
    if kind == "RRP":
        groups.append({"from": end, "length": rod, "guide": ["G", "H"], "near": xy(tool)})
    elif kind == "RPP":
        groups.append({"from": end, "guide": ["G", "H"], "angle": chance.uniform(70, 110)})
    elif kind == "PRP":
        ground = {"G": at, "H": at + 50 * guide}
        groups.append({"guides": [["pivot", "L"], ["G", "H"]]})
    elif kind == "RRR":
        ground = {"Q": tool + arm * way * side * lean()}
        groups.append({"from": [end, "Q"], "lengths": [rod, arm], "near": xy(tool)})
    elif kind == "RPR":
        ground = {"Q": at + arm * way * side * lean()}
        near = ground["Q"] + rod * np.sign(at - ground["Q"])
        groups.append({"from": ["Q", end], "length": rod, "offset": chance.uniform(-9, 9), "near": xy(near)})
    else:
        corners = tool + way * np.array([0, 15 + 30 * side, 150 + 20 * side])
        ground = {"Q": corners[1] + arm * way * side * lean(), "R": corners[2] + 1.3 * arm * way * side * lean()}
        corners[:2] = corners[1], corners[0]
        sizes = {"lengths": [arm, rod, 1.3 * arm], "sides": np.abs(np.roll(corners, -1) - corners).tolist()}
        groups.append({"joints": ["T", "U", "V"], "from": ["Q", end, "R"], **sizes, "near": [*map(xy, corners)]})
    groups[-1] |= {"type": kind} | ({} if kind == "triad" else {"joint": "T"})
    train = {"tool": "T", "ground": {name: xy(point) for name, point in ground.items()}, "group": groups}

    def travel(first, places, rising=None):
        if "Q" not in ground:
            return ((places["T"] - first["T"]) / guide).real
        spoke = first["T"] - ground["Q"]
        arc = abs(spoke) * np.angle((places["T"] - ground["Q"]) / spoke)
        return arc if rising else arc * np.sign(travel(*lifted, True)[0])

    lifted = carried(train, rest, {"follower": centre_of(follower, resting(follower, radius) + np.array([0.5]))})
    return train, rest, travel
