"""Starts the editor, and clears up after it."""

import asyncio
import os
import secrets
import shutil
import socket
import sys
import tempfile
import threading
import webbrowser
from pathlib import Path

from aiohttp import web

from camcore.errors import DesignError
from camkit.editor.desk import Desk
from camkit.editor.drafts import Draft
from camkit.editor.routes import Routes
from exports import processes

_LOOPBACK = "127.0.0.1"
_CACHES = "MPLCONFIGDIR", "XDG_CACHE_HOME", "TMPDIR", "TEMP", "TMP"
_NO_DESIGNS = ".dxf", ".csv", ".tsv", ".xlsx", ".xls", ".ods", ".step", ".nc", ".json", ".html"


def serve(file: Path | None, port: int, opens_browser: bool) -> None:
    """Until Ctrl-C."""
    if file and file.suffix.lower() in _NO_DESIGNS:
        raise DesignError(
            f"{file} is no design file. Run `camkit edit` alone, and drop a drawing or a table on its page."
        )
    draft = Draft(file, is_filed=True) if file else None
    with _listening(port) as listener:
        scratch = Path(tempfile.mkdtemp(prefix="camkit-edit-")).resolve()
        desk = Desk(draft.path.parent if draft else Path.cwd().resolve(), scratch)
        # The libraries that jobs use keep caches and scratch files of their own.
        (caches := scratch / "caches").mkdir()
        processes.ENVIRONMENT.update(dict.fromkeys(_CACHES, str(caches)))
        try:
            asyncio.run(_run(desk, draft, listener, opens_browser))
        except KeyboardInterrupt:
            pass
        finally:
            _clear_up(desk, scratch)


def _listening(port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise DesignError(f"--port {port} is out of range. Use 1024 to 65535, or 0 for a free one.")
    try:
        return socket.create_server((_LOOPBACK, port))
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise DesignError(f"--port {port} cannot be used ({reason}). Use another, or 0 for a free one.") from None


async def _run(desk: Desk, draft: Draft | None, listener: socket.socket, opens_browser: bool) -> None:
    token, port = secrets.token_urlsafe(24), listener.getsockname()[1]
    runner = web.AppRunner(Routes(desk, token, port).application, access_log=None, shutdown_timeout=0.1)
    try:
        desk.workshop.checks.start()
        if draft:
            desk.open(draft)
        await runner.setup()
        await web.SockSite(runner, listener).start()
        address = f"http://{_LOOPBACK}:{port}/?token={token}"
        print(f"The editor is at {address}", "Ctrl-C ends it.", sep="\n", flush=True)
        if opens_browser:  # a browser for the terminal does not return
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        await desk.watch()
    finally:
        desk.close()
        await runner.cleanup()


def _clear_up(desk: Desk, scratch: Path) -> None:
    unsaved = desk.rescue()
    for place in [own for own in scratch.iterdir() if own.name != "unsaved"] if unsaved else [scratch]:
        shutil.rmtree(place, ignore_errors=True)
    for path in unsaved:
        print(f"Changes that were not saved are kept in {path}", file=sys.stderr)
