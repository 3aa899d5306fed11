"""From a result and its limits to findings, in words. Each kind has a module with `findings(study)`,
and with `unchecked(study)` for what its verdict does not cover.

What can be said of any cam belongs in `cam.py`, where it reaches every family. A family adds its own cures, and the
findings that no other cam could have. Every code is listed in docs/findings.md.
"""
