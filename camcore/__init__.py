"""The words that every other package shares: geometry, motions, parts, documents as data, units and errors.

Nothing here knows a mechanism or a file format. Lengths are mm, angles radians, and points complex numbers.
"""
