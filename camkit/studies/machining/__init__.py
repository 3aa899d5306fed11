"""The [machining] table: a milling job for each flat part, cut with one end mill.

`laps` finds the cutter's paths, `holding` the clamps and tabs, `moves` the order of moves, and `jobs` joins them.
`rotary` has the four-axis jobs of a drum.
"""

from camkit.studies.machining.jobs import MachiningStudy, Setup, study
from camkit.studies.machining.rotary import RotarySetup
from camkit.studies.machining.usual import duration

__all__ = ["MachiningStudy", "RotarySetup", "Setup", "duration", "study"]
