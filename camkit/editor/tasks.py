"""Smoothing, optimizing and building: one at a time for a design, with its progress, until it ends or is stopped."""

import asyncio
import secrets
from collections.abc import Callable
from pathlib import Path

from camcore.errors import DesignError
from camkit.editor.lanes import Lane
from camkit.editor.orders import Built, Offer, Source
from camkit.editor.tabs import Audience, Tab, message

_DONE = {"smooth": "Smoothed", "optimize": "Optimized"}


class Tasks:
    def __init__(self, lane: Lane, builds: Path, audience: Audience, take: Callable[[str], str]) -> None:
        """`take` makes a text the design's, and returns what the user should know of that."""
        self._lane, self._builds, self._audience, self._take = lane, builds, audience, take
        self._running: asyncio.Task[None] | None = None

    def start(self, name: str, source: Source, revision: int, tab: Tab, force: bool) -> None:
        self.stop()
        self._running = asyncio.create_task(self._run(name, source, revision, tab, force))

    def stop(self) -> bool:
        """Whether one was running."""
        task, self._running = self._running, None
        if task:
            task.cancel()
            self._audience.publish("task", message("task", name=None))
        return bool(task)

    async def _run(self, name: str, source: Source, revision: int, tab: Tab, force: bool) -> None:
        task, folder = self._running, self._builds / secrets.token_hex(4) / source.path.stem

        def progress(doing: str, done: int, total: int) -> None:
            if self._running is task:
                self._audience.publish("task", message("task", name=name, doing=doing, done=done, total=total))

        progress("", 0, 0)
        try:
            answer = await self._lane.run(
                name, source, *([folder, force] if name == "build" else []), progress=progress
            )
        except DesignError as error:
            answer = error
        self._running = None
        self._audience.publish("task", message("task", name=None))
        if isinstance(answer, DesignError):
            self._audience.notice(source.words_of(answer), isBad=True, about=name)
        elif isinstance(answer, Offer):
            self._offer(name, answer)
        elif isinstance(answer, Built):
            self._hand_over(answer, folder, revision, tab)
        else:
            self._audience.notice(
                "Nothing was built: the design fails its check.", isBad=True, mayForce=True, revision=revision
            )

    def _offer(self, name: str, offer: Offer) -> None:
        said = f"{_DONE[name]}. {self._take(offer.texts[0])}"
        self._audience.notice(
            said, *offer.remarks, tables=offer.tables, proposals=offer.texts if offer.texts[1:] else []
        )

    def _hand_over(self, built: Built, folder: Path, revision: int, asker: Tab) -> None:
        place = folder.parent.name
        links = {"archive": f"{place}/{built.archive}", "report": f"{place}/{folder.name}/report.html"}
        lines = [f"Built {built.files} files.", *built.remarks]
        for tab in self._audience.tabs:
            tab.tell("notice", lines=lines, revision=revision, downloads=tab is asker, **links)
