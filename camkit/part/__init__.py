"""Designs of single link parts."""
