"""One design that is open: what its tabs ask for, and keeping its results in step with its text.

Each change of the text, or of a file that it names, starts a new revision. Every result carries the revision that it
is of, and a tab calls only that of the latest one current.
"""

import asyncio
import time
from collections.abc import Callable, Coroutine, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from camcore.errors import DesignError
from camkit.editor import changes
from camkit.editor.drafts import ChangedOnDiskError, Draft
from camkit.editor.lanes import Lane
from camkit.editor.orders import Built, Checked, Offer, Source
from camkit.editor.tabs import Tab, message
from camkit.schema.text import parse

# Seconds for which work on an older text may go on. A quick one is left to end, so that a drag is seen to move.
_CHECK_PATIENCE, _SOLID_PATIENCE = 0.8, 6.0
_GLANCE = 0.05  # seconds
Request = Mapping[str, Any]


class Workshop(NamedTuple):
    """What all the open designs share."""

    folder: Path  # where new names are saved
    builds: Path
    checks: Lane
    solids: Lane
    tasks: Lane


class Sitting:
    def __init__(self, draft: Draft, workshop: Workshop, announce: Callable[[], None]) -> None:
        """`announce` is called when its name changes."""
        self.draft, self._workshop, self._announce = draft, workshop, announce
        self.tabs: set[Tab] = set()
        self.greeting = ""  # for its first tab
        self._revision = self._read_at = 0
        self._latest: dict[str, str] = {}  # by topic, for a tab that comes later
        self._checked: Checked | None = None
        self._blamed: Any = None  # the key that was last changed
        self._running: dict[str, asyncio.Task[None]] = {}
        self._stamps: dict[Path, Any] = {}
        self._unsettled: dict[Path, Any] = {}
        self._own_stamp: Any = None
        self._builds = 0
        self._revise()

    @property
    def _source(self) -> Source:
        return Source(self.draft.path, self.draft.text)

    def join(self, tab: Tab) -> None:
        self.tabs.add(tab)
        self._tell_state()
        for topic, text in self._latest.items():
            tab.post(topic, text)
        if self.greeting:
            tab.tell("notice", lines=[self.greeting])
            self.greeting = ""

    def close(self) -> None:
        for task in self._running.values():
            task.cancel()

    def _publish(self, topic: str, raw: str = "null", **keys: Any) -> None:
        self._latest[topic] = text = message(topic, raw, **keys)
        for tab in self.tabs:
            tab.post(topic, text)

    def _notice(self, *lines: str, **keys: Any) -> None:
        for tab in self.tabs:
            tab.tell("notice", lines=lines, **keys)

    def _tell_state(self) -> None:
        draft, data = self.draft, None
        with suppress(DesignError, RecursionError):
            data = changes.as_json(parse(draft.text))
        state = {
            "revision": self._revision,
            "text": draft.text,
            "data": data,
            "name": draft.path.name,
            "isFiled": draft.is_filed,
            "isChanged": draft.is_changed,
            "isInConflict": draft.is_in_conflict,
            "canUndo": draft.can_undo,
            "canRedo": draft.can_redo,
        }
        for tab in self.tabs:
            tab.tell("state", heard=tab.heard, **state)

    def _words(self, error: DesignError) -> str:
        return str(error).removeprefix(f"{self.draft.path.name}: ")

    # What a tab asks for

    def hear(self, tab: Tab, request: Request) -> None:
        before = self._source
        try:
            self._do(tab, request)
        except ChangedOnDiskError:
            tab.tell("notice", lines=["Not saved: the file has changed on the disk. Choose which to keep."], isBad=True)
        except DesignError as error:
            tab.tell("notice", lines=[self._words(error)], isBad=True, about=request.get("do"))
        except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError):
            tab.tell("notice", lines=["That change does not fit the text as it stands, and was not made."], isBad=True)
        tab.heard = request.get("number", 0)
        self._after(before)

    def _after(self, before: Source) -> None:
        if before.path != self.draft.path:
            self._announce()
        if before != self._source:
            self._revise()
        self._tell_state()

    def _do(self, tab: Tab, request: Request) -> None:
        draft, gesture = self.draft, request.get("gesture")
        if request["do"] not in ("solid", "pin", "unpin", "save"):
            self._blamed = request["changes"][-1]["way"] if request["do"] == "set" else None
        match request["do"]:
            case "text":
                draft.change(request["text"], gesture)
                if request["revision"] < self._read_at:  # it was typed before the tab had seen the file's new text
                    draft.doubt_disk()
            case "set":
                draft.change(changes.with_values(draft.before(gesture), request["changes"]), gesture)
            case "add":
                entry = tuple(request["way"]), request.get("type"), self._checked.places if self._checked else {}
                draft.change(changes.with_entry(draft.text, *entry, request.get("insteadOf")))
            case "remove":
                draft.change(changes.without(draft.text, tuple(request["way"])))
            case "undo":
                draft.undo()
            case "redo":
                draft.redo()
            case "settle":
                draft.settle(bool(request["takeTheirs"]))
            case "save":
                self._save(tab, request.get("name"))
            case "pin" | "unpin":
                self._pin(request["do"] == "pin")
            case "solid":
                tab.solid = request["stem"]
                self._keep("solid", self._make_solids)
            case "smooth" | "optimize" | "build":
                self._stop_task()
                self._running["task"] = asyncio.create_task(self._run_task(tab, request))
            case "stop":
                self._stop_task()

    def _save(self, tab: Tab, name: str | None) -> None:
        if name is None and self.draft.is_filed:
            self.draft.save()
            return
        written = self.draft.save_as(self._workshop.folder, name or "")
        tab.tell("notice", lines=[f"Wrote {', '.join(written)} in {self._workshop.folder}."], about="save")

    def _pin(self, is_wanted: bool) -> None:
        self._publish("pinned", self._checked.shown if is_wanted and self._checked else "null")

    # Results

    def _revise(self) -> None:
        self._revision += 1
        if self._stop_task():
            self._notice("The design has changed, so the work on the earlier one was stopped.")
        self._keep("check", self._check)
        self._keep("solid", self._make_solids)

    def _keep(self, name: str, loop: Callable[[], Coroutine[Any, Any, None]]) -> None:
        """Starts that loop, unless it is running, and will see for itself what is new."""
        if name not in self._running or self._running[name].done():
            self._running[name] = asyncio.create_task(loop())

    async def _unless_overtaken(self, lane: Lane, patience: float, job: str, *arguments: Any) -> Any:
        """None if it was stopped for a newer revision."""
        revision, deadline = self._revision, time.monotonic() + patience
        task = asyncio.create_task(lane.run(job, self._source, *arguments))
        try:
            while not (await asyncio.wait([task], timeout=_GLANCE))[0]:
                if revision != self._revision and time.monotonic() > deadline and lane.is_worth_stopping:
                    return None
            return task.result()
        finally:
            task.cancel()

    async def _check(self) -> None:
        revision = None
        while revision != self._revision:
            revision, blamed, text = self._revision, self._blamed, self.draft.text
            self._stamps = {path: _stamp(path) for path in self.draft.named_files()}
            try:
                checked = await self._unless_overtaken(self._workshop.checks, _CHECK_PATIENCE, "check")
            except DesignError as error:
                way = None
                with suppress(DesignError):
                    way = changes.way_of(parse(text), error.key) if error.key else None
                self._publish(
                    "error", revision=revision, text=self._words(error), way=way, line=error.line, blamed=blamed
                )
                continue
            if checked:
                self._checked = checked
                self._publish("result", checked.shown, revision=revision)

    async def _make_solids(self) -> None:
        made: dict[Tab, tuple[int, str]] = {}
        while waiting := [
            tab for tab in self.tabs if tab.solid is not None and made.get(tab) != (self._revision, tab.solid)
        ]:
            tab = waiting[0]
            revision, stem = made[tab] = self._revision, tab.solid or ""
            try:
                if shown := await self._unless_overtaken(self._workshop.solids, _SOLID_PATIENCE, "solid", stem):
                    tab.post("solid", message("solid", shown, revision=revision))
            except DesignError as error:
                tab.tell("solid", revision=revision, error=self._words(error))

    # Smooth, optimize and build

    def _stop_task(self) -> bool:
        task = self._running.pop("task", None)
        if was_running := bool(task and task.cancel()):
            self._publish("task", name=None)
        return was_running

    async def _run_task(self, tab: Tab, request: Request) -> None:
        name, task = request["do"], asyncio.current_task()

        def progress(doing: str, done: int, total: int) -> None:
            if self._running.get("task") is task:
                self._publish("task", name=name, doing=doing, done=done, total=total)

        progress("", 0, 0)
        self._builds += name == "build"
        folder = self._workshop.builds / f"{id(self):x}-{self._builds}" / self.draft.path.stem
        arguments = (folder, bool(request.get("force"))) if name == "build" else ()
        try:
            answer = await self._workshop.tasks.run(name, self._source, *arguments, progress=progress)
        except DesignError as error:
            answer = error
        del self._running["task"]
        self._publish("task", name=None)
        if isinstance(answer, DesignError):
            self._notice(self._words(answer), isBad=True, about=name)
        elif isinstance(answer, Offer):
            self._take(name, answer)
        else:
            self._hand_over(tab, folder, answer)

    def _take(self, name: str, offer: Offer) -> None:
        before = self._source
        self.draft.change(offer.texts[0])
        if before == self._source:
            self._notice("That changes nothing.", *offer.remarks, tables=offer.tables)
            return
        self._pin(True)
        self._blamed = None
        self._after(before)
        done = (
            f"{'Smoothed' if name == 'smooth' else 'Optimized'}. The earlier design is pinned, and Undo brings it back."
        )
        self._notice(done, *offer.remarks, tables=offer.tables, proposals=offer.texts if offer.texts[1:] else [])

    def _hand_over(self, tab: Tab, folder: Path, built: Built | None) -> None:
        if not built:
            self._notice(
                "Nothing was built: the design fails its check.", isBad=True, mayForce=True, revision=self._revision
            )
            return
        links = {
            "archive": f"{folder.parent.name}/{built.archive}",
            "report": f"{folder.parent.name}/{folder.name}/report.html",
        }
        for own in self.tabs:
            lines = [f"Built {built.files} files.", *built.remarks]
            own.tell("notice", lines=lines, revision=self._revision, downloads=own is tab, **links)

    # The disk

    def watch(self) -> None:
        """A file is taken in once it has stood still from one look to the next, so never while it is written."""
        before, was_in_conflict = self._source, self.draft.is_in_conflict
        now = {path: _stamp(path) for path in (self.draft.path, *self._stamps)}
        is_settled, self._unsettled = now == self._unsettled, now
        if not is_settled:
            return
        if now[self.draft.path] != self._own_stamp:
            self._own_stamp = now[self.draft.path]
            try:
                said = self.draft.look_at_disk()
            except DesignError as error:
                said = f"The file on the disk has changed, and was not read again. {error}"
            if said or was_in_conflict != self.draft.is_in_conflict:
                self._after(before)
                self._read_at = self._revision if before != self._source else self._read_at
            if said:
                self._notice(said)
        if any(now[path] != stamp for path, stamp in self._stamps.items()):
            self._stamps = {}
            self._revise()
            self._tell_state()


def _stamp(path: Path) -> tuple[int, int, int] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino
