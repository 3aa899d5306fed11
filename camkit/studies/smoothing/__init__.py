"""The changes that take the jumps out of a cam. Each family has a module with `changes(study, law, min_radius)`.

It gives dotted keys, with lengths in the design's own units, as `with_changes` takes them. `min_radius` is in mm.
"""

REMARK = "#"  # among the keys: something that the user must be told of the new design
