"""A cam whose shape is in a drawing or a table: finding it there, and comparing it with designs.

Chaining and recognising shapes belong to `camkit.cams.imported`, and fitting to `camkit.cams.fitting`.
"""

from camkit.studies.imported.surfaces import Imported, study

__all__ = ["Imported", "study"]
