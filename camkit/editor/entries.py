"""New segments, tracks and groups, made so that the design still works where that can be foreseen."""

import cmath
import math
from collections.abc import Container, Iterator, Mapping
from copy import deepcopy
from itertools import count
from string import ascii_uppercase
from typing import Any

from camcore.units import figures
from camkit.editor.orders import Place

_NEW_DWELL = 20.0  # degrees


Places = Mapping[str, Place]
Entries = list[dict[str, Any]]


def insert_entry(name: str, entries: Entries) -> None:
    """Into any list but one of groups. Unless it is a segment or a track, it is a copy of the last."""
    if name == "motion":
        insert_segment(entries, len(entries) - 1)
    elif name == "track":
        entries.append(_track(entries))
    else:
        entries.append(deepcopy(entries[-1]) if entries else {})


def hand_on_angle(segments: Entries, gone: Mapping[str, Any], place: int) -> None:
    """Of a segment that has been removed from that place, to the one before it."""
    if segments and all(_is_number(own.get("angle")) for own in (gone, *segments)):
        heir = segments[max(place - 1, 0)]
        heir["angle"] = _plain(heir["angle"] + gone["angle"])


def balance_turn(segments: Entries, changed: int) -> None:
    """The next segment takes what is left of the turn, if anything is. The last one's neighbour is that before it."""
    angles = [segment.get("angle") for segment in segments]
    if len(angles) > 1 and all(map(_is_number, angles)):
        other = segments[changed + 1 if changed + 1 < len(segments) else changed - 1]
        if (left := 360 - sum(own["angle"] for own in segments if own is not other)) > 0:
            other["angle"] = _plain(left)


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and math.isfinite(value)


def _plain(value: float) -> float:
    value = round(value, 9)
    return int(value) if value == int(value) else value


def _round(value: float) -> float:
    return _plain(float(figures(value, 3)))


def insert_segment(segments: Entries, after: int) -> None:
    """A dwell, out of the end of that segment, so that no other one moves."""
    angle: float = _NEW_DWELL if segments else 360
    if segments and _is_number(whole := segments[after].get("angle", "")):
        angle = min(_NEW_DWELL, whole / 2)
        segments[after]["angle"] = _plain(whole - angle)
    segments.insert(after + 1, {"law": "dwell", "angle": _plain(angle)})


def _track(tracks: Entries) -> dict[str, Any]:
    """One that stands still until it is given levels."""
    name = next(
        name for n in count(len(tracks) + 1) if (name := f"track{n}") not in {own.get("name") for own in tracks}
    )
    track: dict[str, Any] = {"name": name, "base_radius": "auto", "levels": [0], "role": "other"}
    if tracks and "follower" in tracks[-1]:
        track["follower"] = {key: own for key, own in tracks[-1]["follower"].items() if key in ("type", "diameter")}
    return track


def insert_groove(data: dict[str, Any]) -> None:
    """One that stands still, over a drum's others. Its own [[motion]] first becomes a track, and its drum grows."""
    tracks = data.setdefault("track", [])
    if motion := data.pop("motion", None):
        tracks.append({"name": "follower", "motion": motion})
        tracks[-1] |= {"train": data.pop("train")} if "train" in data else {}
    if tracks and "height" in data["cam"]:
        tracks[0]["height"] = data["cam"].pop("height")
    track = {name: own for name, own in _track(tracks).items() if name in ("name", "follower")}
    tracks.append(track | {"motion": [{"law": "dwell", "angle": 360}]})
    if isinstance(data.get("body"), dict):
        data["body"].pop("thickness", None)


def _free_names(taken: Container[str], letters: str) -> Iterator[str]:
    return (name for n in count() for letter in letters if (name := f"{letter}{n or ''}") not in taken)


def _joints_of(group: Mapping[str, Any]) -> list[str]:
    return [str(name) for name in group.get("joints") or [group.get("joint", "")] if name]


def insert_group(holder: dict[str, Any], type_: str, places: Places, follower: str | None) -> None:
    """It hangs on the last joint, and gets fixed joints of its own. The first of a train hangs on its `follower`."""
    groups = holder.setdefault("group", [])
    ground, moving = holder.setdefault("ground", {}), [name for group in groups for name in _joints_of(group)]
    taken = {*ground, *places, *moving}
    source = moving[-1] if moving else follower or next(iter(ground), "O")
    start, centre, reach = places.get(source, Place(0j, 0j, 0.0))
    size = _round(max(reach, max((abs(own.start - start) for own in places.values()), default=0) / 5) or 20)

    def joint() -> str:
        taken.add(name := next(_free_names(taken, ascii_uppercase)))
        return name

    def fixed(offset: complex) -> str:
        taken.add(name := next(_free_names(taken, "PQRSTUVW")))
        ground[name] = point(centre + offset * size)
        return name

    def point(at: complex) -> list[float]:
        decimals = max(0, 2 - math.floor(math.log10(size)))
        return [_plain(round(own, decimals)) for own in (at.real, at.imag)]

    def length(times: float) -> float:
        return _round(times * size)

    def axis() -> str:
        return next(iter(ground), None) or fixed(0)

    keys: dict[str, Any]
    match type_:
        case "crank":
            keys = {"center": fixed(-3) if moving else axis(), "length": size}
        case "RRR":
            chord = centre + 5 * size - start
            near = start + chord / 2 + 1j * chord / abs(chord) * cmath.sqrt((3.5 * size) ** 2 - abs(chord) ** 2 / 4)
            keys = {"from": [source, fixed(5)], "lengths": [length(3.5)] * 2, "near": point(near)}
        case "RRP":
            guide = [fixed(2), fixed(6)]
            keys = {"from": source, "length": length(4), "guide": guide, "near": point(start + 4 * size)}
        case "RPR":
            keys = {"from": [fixed(-3j), source], "length": length(5)}
        case "PRP":
            keys = {"guides": [[fixed(-3j), source], [fixed(-1 + 2j), fixed(1 + 2j)]]}
        case "RPP":
            keys = {"from": source, "guide": [fixed(-2j), fixed(2 - 2j)]}
        case "triad":
            corners = [centre + size * own for own in (6, 9 + 4j, 12)]
            keys = {
                "from": [source, fixed(9 + 14j), fixed(12 - 8j)],
                "lengths": [_round(abs(corners[0] - start)), length(10), length(8)],
                "sides": [length(5), length(5), length(6)],
                "near": list(map(point, corners)),
            }
        case "cam" | "fork":  # the rest depends on the cam, which only the user can name
            keys = {"center": axis()}
        case _:
            keys = {"from": [_partner(groups, source) or axis(), source], "length": length(2), "angle": 30}
    many = {"triad": 3, "fork": 2}.get(type_)
    names = {"joints": [joint() for _ in range(many)]} if many else {"joint": joint()}
    groups.append({"type": type_, **names, **keys})
    if not ground:
        del holder["ground"]


def _partner(groups: Entries, joint: str) -> str | None:
    """Another joint of a link that holds this one."""
    if not groups:
        return {"follower": "pivot", "x": "x-pivot"}.get(joint)
    last = groups[-1]
    others = last.get("joints") or last.get("center") or last.get("from")
    return others[0] if isinstance(others, list) else others
