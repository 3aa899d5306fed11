"""A cam whose shape is in a drawing or a table: finding it there, and comparing it with designs.

Chaining, fitting and recognising shapes belong to `camkit.cams.imported`.
"""

from camkit.studies.imported.surfaces import Imported, study

__all__ = ["Imported", "study"]
