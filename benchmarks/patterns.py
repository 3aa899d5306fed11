"""Writes two patterns of 1,500 stitches, and a carrier for them, into a folder."""

import sys
from pathlib import Path

import numpy as np
import pystitch

CARRIER = """kind = "carrier"
rpm = 1200
ratio = 1500
pattern = { file = "border.csv" }
follower = { type = "roller", diameter = 8 }
track = [{ name = "x", base_radius = "auto" }, { name = "y", base_radius = "auto" }]
"""

folder, turn = Path(sys.argv[1]), np.linspace(0, 2 * np.pi, 1500, endpoint=False)
(folder / "pattern.toml").write_text(CARRIER)

oval = 20 * np.cos(turn) + 12j * np.sin(turn)
border = oval + 1.25j * np.sign(np.gradient(oval)) * (-1) ** np.arange(len(turn))
np.savetxt(folder / "border.csv", np.column_stack([border.real, border.imag]), "%.3f", ",", header="x,y", comments="")

rosette = pystitch.EmbPattern()
for point in 120 * np.exp(7j * turn) + 90 * np.exp(-53j * turn):
    rosette.stitch_abs(point.real, point.imag)
pystitch.write_dst(rosette, str(folder / "rosette.dst"))
