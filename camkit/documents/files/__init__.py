"""Which documents a result gives. Each kind, and each optional table, has a module with `outputs(study, stamp)`.

A kind also has `scenes(study)`, for the page; the first is the animation too. `stamp` goes on every sheet, program and
solid.
"""
