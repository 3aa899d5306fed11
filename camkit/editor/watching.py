"""Notices that files have changed on the disk."""

from collections.abc import Iterable
from pathlib import Path

_Stamp = tuple[int, int, int] | None


class Watch:
    """A file counts as changed once it has stood still from one look to the next, so never while it is written."""

    def __init__(self, paths: Iterable[Path]) -> None:
        self._known = {path: _stamp(path) for path in paths}
        self._last_seen = self._known

    def has_changed(self) -> bool:
        now = {path: _stamp(path) for path in self._known}
        is_still, self._last_seen = now == self._last_seen, now
        if not is_still or now == self._known:
            return False
        self._known = now
        return True


def _stamp(path: Path) -> _Stamp:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino
