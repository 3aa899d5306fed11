"""Exact plane geometry: segments, the contours that they make, their offsets, and arcs fitted to curves.

It needs numpy alone, because every `check` loads it.
"""
