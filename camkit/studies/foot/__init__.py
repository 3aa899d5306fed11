"""A presser foot: its model from its tables, its steady motion, and its lift-off speed.

The model and its integration belong to `linkages.sewing.foot`.
"""

from camkit.studies.foot.running import FootStudy, study

__all__ = ["FootStudy", "study"]
