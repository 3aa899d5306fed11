"""Assemblies: a linkage, or a cam with its follower, as parts in their planes."""
