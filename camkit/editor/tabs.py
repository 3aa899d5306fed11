"""A browser's tab, as the server talks to it."""

import asyncio
import json
from collections.abc import Awaitable, Callable
from typing import Any


def message(topic: str, raw: str = "null", **keys: Any) -> str:
    """`raw` is JSON already, and goes under "content"."""
    return f'{json.dumps({"topic": topic, **keys})[:-1]}, "content": {raw}}}'


class Tab:
    """Of each topic it is sent only the latest word, so a slow tab never falls behind."""

    def __init__(self, send: Callable[[str], Awaitable[None]]) -> None:
        self._send, self._has_post = send, asyncio.Event()
        self._outbox: dict[str, str] = {}
        self.heard = 0  # the number of its last message
        self.solid: str | None = None  # the one that it shows, if it shows any; "" is the usual one

    def post(self, topic: str, text: str) -> None:
        self._outbox.pop(topic, None)
        self._outbox[topic] = text
        self._has_post.set()

    def tell(self, topic: str, **keys: Any) -> None:
        self.post(topic, message(topic, **keys))

    async def deliver(self) -> None:
        while await self._has_post.wait():
            self._has_post.clear()
            while self._outbox:
                try:
                    await self._send(self._outbox.pop(next(iter(self._outbox))))
                except ConnectionError:
                    return


class Audience:
    """The tabs that show one thing."""

    def __init__(self) -> None:
        self.tabs: set[Tab] = set()
        self._latest: dict[str, str] = {}

    def join(self, tab: Tab) -> None:
        self.tabs.add(tab)
        for topic, text in self._latest.items():
            tab.post(topic, text)

    def publish(self, topic: str, text: str) -> None:
        """Also to any tab that comes later."""
        self._latest.pop(topic, None)  # so that a later tab hears them in the order in which they came
        self._latest[topic] = text
        for tab in self.tabs:
            tab.post(topic, text)

    def notice(self, *lines: str, **keys: Any) -> None:
        for tab in self.tabs:
            tab.tell("notice", lines=lines, **keys)
