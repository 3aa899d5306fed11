"""From a design to a typed result. Each kind has a module with `study(design)`, and every cam goes through `cam.py`.

A study takes its design in mm. It refuses one that describes no shape, with a `DesignError`. It passes no verdict:
holding a result to its limits belongs to `camkit.checks`.
"""
