"""The shape of a cam that was drawn elsewhere, or measured.

Loose edges are joined into loops, curves are fitted to points, a follower is run on the result, and a shape that a
few numbers make is recognised. Which file the edges and points came from is not known here.
"""
