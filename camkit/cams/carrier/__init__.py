"""The shape of a program carrier: the cam that holds a whole stitch program, one step a stitch.

A track's pitch curve is dwell circles joined by moves, each of two equal arcs or of a law. Its timing against the
needle, and the built-in stitch patterns, are here too.
"""

MOST_STEPS = 10_000
TIMED_ROLES = ("cloth", "needle", "feed")  # of the tracks that sew, and so must keep time with the needle
