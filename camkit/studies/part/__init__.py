"""A single link part: its bodies from its table, and their strength under a load.

The outlines themselves belong to `linkages.parts`.
"""

from camkit.studies.part.loading import PartStudy, study

__all__ = ["PartStudy", "study"]
