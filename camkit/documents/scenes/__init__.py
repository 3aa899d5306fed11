"""Mechanisms in motion, as shapes with a pose for each frame. Playing them belongs to `exports`."""
