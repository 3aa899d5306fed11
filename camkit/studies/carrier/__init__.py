"""A program carrier: its levels from tables and patterns, its size, and its tracks.

The geometry of one track belongs to `camkit.cams.carrier`.
"""

from camkit.studies.carrier.tracks import Carrier, study

__all__ = ["Carrier", "study"]
