"""A linkage under load: its torque and reactions, the duty of each of its cams, and the strength of its parts.

The masses are the design's own and those of [parts]. The mathematics is in `linkages.dynamics` and `camkit.cams`.
"""

from camkit.studies.forces.results import ForcesStudy, study

__all__ = ["ForcesStudy", "study"]
