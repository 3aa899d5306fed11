"""Whether a ring of chords crosses itself, and how near two rings come.

shapely answers both, but takes 40 ms to import, which every `check` would pay. The tests hold these against it.

Consecutive chords lie close together, so boxes round 2, 4, 8 … of them make a tree with no sorting. A search goes down
it a level at a time, with all the pairs of boxes that still matter in one array. For an outline that takes n log n;
only a scribble, most of whose chords' boxes overlap, takes n².
"""

from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices, Points, dot

_TOP = 128  # so few boxes are simply compared each with each
_EQUALLY_NEAR = 1e-9  # mm


class Boxes(NamedTuple):
    """Upright rectangles, one round each of some consecutive pieces of a path."""

    left: Floats
    bottom: Floats
    right: Floats
    top: Floats

    @classmethod
    def around(cls, starts: Points, ends: Points, margin: Any = 0.0) -> "Boxes":
        return cls(
            np.minimum(starts.real, ends.real) - margin,
            np.minimum(starts.imag, ends.imag) - margin,
            np.maximum(starts.real, ends.real) + margin,
            np.maximum(starts.imag, ends.imag) + margin,
        )

    @property
    def size(self) -> int:
        return len(self.left)

    def merged(self) -> "Boxes":
        """Half as many: box n holds boxes 2n and 2n + 1."""
        left, bottom, right, top = (np.append(side, side[-1]) for side in self) if self.size % 2 else self
        return Boxes(
            np.minimum(left[::2], left[1::2]),
            np.minimum(bottom[::2], bottom[1::2]),
            np.maximum(right[::2], right[1::2]),
            np.maximum(top[::2], top[1::2]),
        )

    def gaps(self, mine: Indices, other: "Boxes", theirs: Indices) -> tuple[Floats, Floats]:
        """Between some of these and as many others, along X and along Y; negative where they overlap."""
        x = np.maximum(self.left[mine] - other.right[theirs], other.left[theirs] - self.right[mine])
        y = np.maximum(self.bottom[mine] - other.top[theirs], other.bottom[theirs] - self.top[mine])
        return x, y


def overlapping_pairs(boxes: Boxes) -> tuple[Indices, Indices]:
    """The numbers of every two boxes that overlap or touch, the lower number first."""
    levels = [boxes]
    while levels[-1].size > _TOP:
        levels.append(levels[-1].merged())
    top = levels.pop()
    reaches = (top.left[:, None] <= top.right) & (top.bottom[:, None] <= top.top)
    first: Indices
    second: Indices
    first, second = np.nonzero(reaches & reaches.T)
    for level in reversed(levels):
        ordered = first <= second
        first, second = _children(first[ordered], second[ordered], level, level)
        overlap = np.maximum(*level.gaps(first, level, second)) <= 0
        first, second = first[overlap], second[overlap]
    return first[first < second], second[first < second]


def _children(first: Indices, second: Indices, firsts: Boxes, seconds: Boxes) -> tuple[Indices, Indices]:
    """The pairs of boxes, one level down, that these pairs hold."""
    first = (2 * first[:, None] + np.array([0, 0, 1, 1])).ravel()
    second = (2 * second[:, None] + np.array([0, 1, 0, 1])).ravel()
    exist = (first < firsts.size) & (second < seconds.size)
    return first[exist], second[exist]


def crosses_itself(ring: Points) -> bool:
    """Whether the closed path through the points crosses or touches itself. A point may be repeated at once."""
    if not np.isfinite(ring).all():
        raise ValueError("the ring has a point that is not finite")
    starts = ring[ring != np.roll(ring, 1)]
    if not len(starts):
        return False
    ends = np.roll(starts, -1)
    chords = ends - starts
    following = np.roll(chords, -1)
    if ((_area(chords, following) == 0) & (dot(chords, following) < 0)).any():  # it doubles back
        return True
    first, second = overlapping_pairs(Boxes.around(starts, ends))
    apart = (second - first > 1) & (second - first < len(starts) - 1)
    first, second = first[apart], second[apart]
    a, b, c, d = starts[first], ends[first], starts[second], ends[second]
    # Chords on one line pass this test too, and those do meet, since their boxes overlap.
    return bool(((_sides(a, b, c, d) <= 0) & (_sides(c, d, a, b) <= 0)).any())


def _area(a: Points, b: Points) -> Floats:
    """The cross product, exactly 0 for equal vectors: a complex product may be fused, and leave its rounding."""
    return a.real * b.imag - a.imag * b.real


def _sides(start: Points, end: Points, p: Points, q: Points) -> Floats:
    """−1 if p and q lie on opposite sides of the line through start and end, 0 if either is on it, else 1."""
    return np.sign(_area(end - start, p - start)) * np.sign(_area(end - start, q - start))


def foot_on_chord(points: Points, starts: Points, ends: Points) -> Points:
    """The point of each chord that is nearest each point."""
    chords = ends - starts
    t = dot(chords, points - starts) / np.maximum(dot(chords, chords), 1e-300)
    return starts + chords * np.clip(t, 0, 1)


def closest_approach(ring: Points, other: Points) -> tuple[float, complex]:
    """The least distance between two closed paths, and the first place on the first that is so near."""
    return closest_chords(ring, np.roll(ring, -1), other, np.roll(other, -1))


def closest_chords(ring: Points, ends: Points, other: Points, other_ends: Points) -> tuple[float, complex]:
    """The same for stretches of two paths, as their chords' starts and ends. A stretch's very end is not measured."""
    boxes, other_boxes = Boxes.around(ring, ends), Boxes.around(other, other_ends)
    first, second = _nearest_pairs(ring, boxes, other, other_boxes)
    a, b, c, d = ring[first], ends[first], other[second], other_ends[second]
    # Chords ab and cd that do not cross are nearest at an end. Ends b and d are the starts of other pairs.
    on_ab = foot_on_chord(c, a, b)
    from_a, from_c = np.abs(a - foot_on_chord(a, c, d)), np.abs(c - on_ab)
    distances, places = np.minimum(from_a, from_c), np.where(from_a <= from_c, a, on_ab)

    rows = np.flatnonzero(np.maximum(*boxes.gaps(first, other_boxes, second)) <= 0)
    a, b, c, d = a[rows], b[rows], c[rows], d[rows]
    crossing = (_sides(a, b, c, d) < 0) & (_sides(c, d, a, b) < 0)
    before, after = _area(d - c, a - c)[crossing], _area(d - c, b - c)[crossing]
    distances[rows[crossing]] = 0.0
    places[rows[crossing]] = a[crossing] + (b - a)[crossing] * before / (before - after)

    nearest = np.flatnonzero(distances <= distances.min() + _EQUALLY_NEAR)
    return float(distances.min()), complex(places[nearest[first[nearest].argmin()]])


def _nearest_pairs(ring: Points, boxes: Boxes, other: Points, other_boxes: Boxes) -> tuple[Indices, Indices]:
    """The pairs of chords, one of each ring, that may be the nearest."""
    levels = []
    while max(boxes.size, other_boxes.size) > 1:
        levels.append((boxes, other_boxes))
        boxes, other_boxes = boxes.merged(), other_boxes.merged()
    first: Indices = np.zeros(1, int)
    second: Indices = np.zeros(1, int)
    for height, (mine, theirs) in reversed(list(enumerate(levels))):
        first, second = _children(first, second, mine, theirs)
        # The rings come at least as near as the first points of any two boxes do.
        at_most = np.abs(ring[first * 2**height] - other[second * 2**height]).min() + _EQUALLY_NEAR
        x, y = mine.gaps(first, theirs, second)
        hopeful = np.maximum(x, 0) ** 2 + np.maximum(y, 0) ** 2 <= at_most**2
        first, second = first[hopeful], second[hopeful]
    return first, second
