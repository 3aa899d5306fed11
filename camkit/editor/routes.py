"""What the server answers, and whom."""

import asyncio
import json
import secrets
from collections.abc import Awaitable, Callable
from functools import cache
from typing import Any

from aiohttp import WSMsgType, web

from camcore.errors import DesignError
from camkit.editor.desk import Desk
from camkit.editor.sitting import Sitting
from camkit.editor.tabs import Tab
from camkit.registry import KINDS, design_class
from camkit.schema.editors import json_schema
from exports.html.templates import render_from
from exports.readers.text_file import MEGABYTE
from exports.staging import is_within

_MOST_DROPPED = 50  # MB, as the readers take
_LONGEST_MESSAGE = 8 * MEGABYTE
_HEADERS = {
    # The page is one file, which loads nothing from elsewhere and may stand in no other page's frame.
    "Content-Security-Policy": "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


@cache
def _page() -> bytes:
    kinds = {kind: design_class(kind).__name__ for kind in KINDS}
    given = {"tables": json_schema()["$defs"], "kinds": kinds, "mostDropped": _MOST_DROPPED}
    # As text, since the template would sort the keys, whose order is the form's.
    return render_from("camkit.editor", "page", "editor.html", given=json.dumps(given)).encode()


class Routes:
    def __init__(self, desk: Desk, token: str, port: int) -> None:
        self._desk, self._token = desk, token
        self._hosts = {f"{name}{'' if port == 80 else f':{port}'}" for name in ("127.0.0.1", "localhost")}
        self.application = web.Application(middlewares=[self._guard], client_max_size=_MOST_DROPPED * MEGABYTE + 1)
        self.application.add_routes(
            [
                web.get("/", self._editor),
                web.get("/socket", self._socket),
                web.post("/drop", self._drop),
                # Its token is in the path, so that the links within a report carry it.
                web.get("/built/{token}/{name:.+}", self._built),
            ]
        )

    @web.middleware
    async def _guard(
        self, request: web.Request, handler: Callable[[web.Request], Awaitable[web.StreamResponse]]
    ) -> web.StreamResponse:
        """Another site can make a browser send requests here, also under its own name, but it lacks the token."""
        host = request.headers.get("Host", "")
        if host not in self._hosts or request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            return web.Response(status=403, text="The editor answers only its own page, on this machine.")
        token = request.match_info.get("token") or request.query.get("token", "")
        if not secrets.compare_digest(token.encode(errors="replace"), self._token.encode()):
            return web.Response(status=403, text="Open the whole address that `camkit edit` printed, with its token.")
        response = await handler(request)
        if not response.prepared:
            response.headers.update(_HEADERS)
        return response

    def _sitting(self, request: web.Request) -> Sitting | None:
        return {str(n): own for n, own in enumerate(self._desk.sittings, 1)}.get(request.query.get("design", ""))

    async def _editor(self, request: web.Request) -> web.Response:
        return web.Response(body=_page(), content_type="text/html", charset="utf-8")

    async def _built(self, request: web.Request) -> web.StreamResponse:
        name = request.match_info["name"]
        if not (is_within(name) and (path := self._desk.workshop.builds / name).is_file()):
            return web.Response(status=404, text="There is no such file. Build again.")
        return web.FileResponse(path)

    async def _drop(self, request: web.Request) -> web.Response:
        data = await request.read()
        try:
            number = self._desk.open_dropped(request.query.get("name", ""), data, self._sitting(request))
        except (DesignError, OSError) as error:
            return web.json_response({"error": str(error)})
        return web.json_response({"design": number})

    async def _socket(self, request: web.Request) -> web.WebSocketResponse:
        socket = web.WebSocketResponse(compress=False, max_msg_size=_LONGEST_MESSAGE)
        await socket.prepare(request)
        desk, sitting, tab = self._desk, self._sitting(request), Tab(socket.send_str)
        delivering = asyncio.create_task(tab.deliver())
        desk.audience.join(tab)
        if sitting:
            sitting.join(tab)
        try:
            async for received in socket:
                if received.type == WSMsgType.TEXT and (asked := _request_in(received.data)):
                    self._hear(tab, sitting, asked)
        finally:
            delivering.cancel()
            desk.audience.tabs.discard(tab)
            desk.gallery.tabs.discard(tab)
            if sitting:
                sitting.audience.tabs.discard(tab)
        return socket

    def _hear(self, tab: Tab, sitting: Sitting | None, asked: dict[str, Any]) -> None:
        if asked["do"] == "gallery":
            self._desk.show_gallery(tab)
        elif asked["do"] == "example":
            try:
                tab.tell("opened", design=self._desk.open_example(str(asked.get("name"))))
            except (DesignError, OSError) as error:
                tab.tell("notice", lines=[str(error)], isBad=True)
        elif sitting:
            sitting.hear(tab, asked)


def _request_in(text: str) -> dict[str, Any] | None:
    try:
        asked = json.loads(text)
    except (ValueError, RecursionError):
        return None
    return asked if isinstance(asked, dict) and "do" in asked else None
