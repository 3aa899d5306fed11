"""Keys that a design gives and that have no effect in its setting, or that something else overrules.

A file of a release must keep opening, so these are findings and not refusals. It is a warning where the part or the
verdict is not what the key asks for, and a note where the key is only idle.
"""
