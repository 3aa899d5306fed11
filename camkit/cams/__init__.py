"""The mathematics of cams: laws, followers, rolling, envelopes, loads, and each family's shape.

Lengths are mm, angles radians, and derivatives are taken by the cam's angle. Nothing here imports pydantic, reads a
file or words a message: what goes wrong is a typed value, which `camkit.checks` puts into words.
"""
