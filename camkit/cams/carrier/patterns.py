"""The built-in stitch patterns, as needle points."""

import math

import numpy as np

from camcore.arrays import Points

_TIE_OFF = 0.6  # mm, the length of a stitch that locks the thread


def bartack(stitches: int, length: float, width: float, stay: int | None = None, tie_off: int = 0) -> Points:
    """Running stay stitches from left to right, a zigzag back over them, and short stitches that tie the thread off."""
    stay = stay or min(max(2, math.ceil(length / max(width, 2.0))), (stitches - tie_off) // 3)
    cover = np.linspace(length / 2, -length / 2, stitches - stay - tie_off)
    sides = 0.5j * width * (-1) ** np.arange(len(cover))
    # To and fro on the centre line, so that the last is one short stitch from the start.
    ties = -length / 2 + min(_TIE_OFF, length / 8) * (1 + np.arange(tie_off)[::-1] % 2)
    return np.concatenate([np.linspace(-length / 2, length / 2, stay, endpoint=False), cover + sides, ties])


def button(stitches: int, spacing: float, holes: int) -> Points:
    """To and fro between two holes; with four, half the stitches in each pair."""
    count = np.arange(stitches)
    if holes == 2:
        return (-spacing / 2 * (-1.0) ** count).astype(complex)
    # The second pair starts beside the last hole of the first, so no stitch crosses the button.
    second = count >= stitches // 2
    return -spacing / 2 * ((-1.0) ** (count + second) + 1j * np.where(second, -1, 1)).astype(complex)


# Each of these gives one repeat of a seam that advances along x, and then the first point of the next.


def zigzag(stitches: int, stitch: float, width: float) -> Points:
    """With more than two stitches, each side is sewn in several."""
    count = np.arange(stitches + 1)
    return stitch * count + 1j * width * (1 - np.abs(2 * count / stitches - 1))


def blind_stitch(stitches: int, stitch: float, width: float) -> Points:
    """Straight stitches along the hem, and one bite into the fold."""
    count = np.arange(stitches + 1)
    return stitch * count + 1j * width * (count == stitches - 1)


def scallop(stitches: int, stitch: float, width: float, feeds: bool) -> Points:
    """An arch of a sine. If the disc `feeds`, its stitches lie evenly along the arch, and else along the seam."""
    shares = np.linspace(0, 1, stitches + 1)
    if feeds:
        fine = np.linspace(0, 1, 2001)
        run = np.append(0.0, np.cumsum(np.abs(np.diff(stitches * stitch * fine + 1j * width * np.sin(np.pi * fine)))))
        shares = np.interp(shares, run / run[-1], fine)
    heights = np.sin(np.pi * np.minimum(shares, 1 - shares))
    return stitches * stitch * shares + 1j * width * heights / heights.max()
