"""Files as people save them: text, tables of numbers, drawings and embroidery.

A reader gives numbers or edges, or one message that names the cause. What they mean is its caller's business.
"""
