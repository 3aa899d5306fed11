"""Documents as data: charts, sheets, tables, scenes, pages and milling jobs.

A type here says what is shown. How it is drawn, and in which file format, belongs to `exports`.
"""
