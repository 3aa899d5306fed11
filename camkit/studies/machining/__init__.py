"""The [machining] table: milling jobs for each flat part, and for the tracks of a drum.

For a flat part, `laps` finds the cutter's paths, `holding` the clamps and tabs, `moves` the order of moves, and `jobs`
joins them. Those need shapely, and load late. `rotary` has a drum's four-axis jobs.
"""

from camkit.studies.machining.planning import MachiningStudy, study
from camkit.studies.machining.rotary import RotarySetup
from camkit.studies.machining.usual import duration

__all__ = ["MachiningStudy", "RotarySetup", "duration", "study"]
