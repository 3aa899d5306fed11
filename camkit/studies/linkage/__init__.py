"""A linkage: its mechanism from its tables, the cams that drive it, its motions, and what it does as a feed.

The mathematics is in `linkages`. Parts and forces are added by `camkit.studies.assembly`.
"""

from camkit.studies.linkage.motions import LinkageStudy, study

__all__ = ["LinkageStudy", "study"]
