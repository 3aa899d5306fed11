"""Whether a cam's size can be believed, and which unit would make it so."""

import math

from camcore.units import FILE_UNITS, figures

RADII = 2.5, 500.0  # mm; outside these a cam is rare, and a wrong unit common
USUAL_SWEEP = 70.0
_LEAST_STROKE = 0.05
USUAL_STROKE = 8.0
_RARE = ("cm", "ft", "um", "0.01mm")
NAMES = {"inch": "inches", "thou": "thou", "um": "µm", "m": "metres", "ft": "feet", "0.01mm": "hundredths of a mm"}


def is_likely_stroke(stroke: float, base_radius: float) -> bool:
    return max(_LEAST_STROKE, 0.02 * min(base_radius, 30)) <= stroke <= 4 * base_radius + 20


def other_unit(length: float, unit: float, usual: float) -> str:
    """A sentence that names the unit in which a length, now read in `unit`, comes nearest the usual one; or none."""

    def strangeness(name: str) -> float:
        return abs(math.log(length / unit * FILE_UNITS[name] / usual)) + 0.9 * (name in _RARE)

    best, second = sorted(FILE_UNITS, key=strangeness)[:2]
    if math.isclose(FILE_UNITS[best], unit):
        return ""
    names = [best, second] if strangeness(second) < strangeness(best) + 0.7 and FILE_UNITS[second] != unit else [best]
    sizes = [f"in {NAMES.get(name, name)} it is {figures(length / unit * FILE_UNITS[name], 3)} mm" for name in names]
    return f"If the file is {', and '.join(sizes)}: give --units {' or '.join(names)} (cam.file_units)."
