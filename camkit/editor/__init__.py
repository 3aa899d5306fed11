"""`camkit edit`: a server on this machine, and the page in `page/` that it serves.

The server holds each design's text, so that a tab may close at any moment. It works nothing out itself: `jobs` does,
in processes that can be killed.
"""
