"""Presser-foot designs: how fast a feed can sew."""
