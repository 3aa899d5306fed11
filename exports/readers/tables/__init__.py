"""The one reader of tables of numbers: points, levels, patterns, cloth curves and loads.

A file becomes rows of cells (`delimited`, `workbook`), those are parted into blocks (`layout`), and a block is given
its columns (`columns`, `headings`). `files.read_numbers` gives the block that is meant as a `NumberTable`, and
`values.take` the numbers of the columns that the caller picks. What they mean is for that caller to say.
"""
