"""DXF files: what all of them share, and the 1:1 cut file.

Dimensioned sheets, which are PDF as well, belong to `exports.sheets`.
"""
