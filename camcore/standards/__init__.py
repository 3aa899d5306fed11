"""Figures from standards and handbooks: fits, keyways and materials.

A table belongs here if it would be the same for any mechanism.
"""
