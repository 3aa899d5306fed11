"""A barrel cam: what each of its tracks must do, the drum's size, and the part that they make.

`courses` holds all that the radius does not change, `sizing` what it does, and `drum` joins them.
"""

from camkit.studies.barrel.drum import Barrel, study

__all__ = ["Barrel", "study"]
