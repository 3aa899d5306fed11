"""From a result to what is said and shown of it: its report, tables, sheets, charts and scenes.

Each kind has a module in `reports` and one in `files`. Nothing here knows a file format; that belongs to `exports`.
"""
