"""Cams that were drawn elsewhere, or measured."""
