"""The report as a page that works offline, and as a fragment for a notebook.

Templates, style and script lie beside the code that fills them.
"""
