"""Curves through points that were measured, or drawn as chords, and how far they can be trusted.

Noise is told from shape, arcs are found where there are arcs, and the rest is a spline that keeps its dwells, corners
and jumps. Which file the points came from is not known here.
"""
