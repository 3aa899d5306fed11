"""The mathematics of planar linkages, of their parts, and of the sewing mechanisms that they make.

It reads no design file and writes no file. A cam enters only as a motion.
"""
