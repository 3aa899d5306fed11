"""Charts as SVG and PNG, and scenes as GIF.

The style that every matplotlib picture shares is here too.
"""
