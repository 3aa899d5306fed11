"""Design files: their tables as pydantic classes, and reading, changing, writing and explaining them.

Lengths here are in the design's own units, and angles in degrees. A rule that needs no geometry is checked here; one
that needs the shape belongs to `camkit.studies`.
"""
