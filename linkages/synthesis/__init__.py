"""Finding a linkage's dimensions: what it may aim at, and the search that gets there.

The search sees only numbers and their misses, never a design file.
"""
