"""The report as a page that works offline, and as a fragment for a notebook. The editor shows the same pieces.

Templates, styles and scripts lie beside the code that fills them. The scripts draw what Python has worked out, and
do no mechanics of their own.
"""
