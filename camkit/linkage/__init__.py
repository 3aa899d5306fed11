"""Linkage designs: their files, checks, outputs and synthesis. The mathematics is in `linkages`."""
