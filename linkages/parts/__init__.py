"""Links as parts: their outlines and sheets, their stack in an assembly, and their strength.

A part is made of exact contours, and leaves here as a `camcore.part.Part`.
"""
