"""Writes serial chains of 50 and of 500 groups into a folder.

Each is a row of rockers. A rod drives each from the one before, so no group can be solved until that one is.
"""

import math
import sys
from pathlib import Path

PITCH, ARM = 40, 25  # mm between the pivots, and from a pivot to its joint


def chain(count: int) -> str:
    """Rods that are by turns a little long and a little short keep the rockers' swing from growing or dying out."""
    lines = ['kind = "linkage"', "rpm = 300", f'outputs = ["J{count // 2}", "J{count - 1}"]', "", "[ground]"]
    lines += [f"P{n} = [{n * PITCH}, {0 if n else ARM}]" for n in range(count)]
    lines += ["", "[[group]]", 'type = "crank"', 'joint = "J0"', 'center = "P0"', "length = 5"]
    for n in range(1, count):
        lines += ["", "[[group]]", 'type = "RRR"', f'joint = "J{n}"', f'from = ["J{n - 1}", "P{n}"]']
        lines += [f"lengths = [{PITCH + math.copysign(0.5, n % 2 - 0.5)}, {ARM}]", f"near = [{n * PITCH}, {ARM}]"]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    for count in (50, 500):
        (Path(sys.argv[1]) / f"chain-{count}.toml").write_text(chain(count))
