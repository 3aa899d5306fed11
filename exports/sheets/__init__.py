"""Dimensioned sheets: where each view, dimension and table goes on the paper.

One layout, in paper millimetres, becomes the DXF, the PDF and the SVG alike.
"""
