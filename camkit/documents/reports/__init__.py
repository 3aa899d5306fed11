"""A result as report keys and tables. Each kind, and each optional table, has a module with `section(study)`.

`check` loads these, so they import nothing that only a drawing or a chart needs.
"""
