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
from camkit.editor.orders import Checked, Source
from camkit.editor.tabs import Audience, Tab, message
from camkit.editor.tasks import Tasks
from camkit.editor.watching import Watch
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
        self.audience = Audience()
        self.greeting = ""  # for its first tab
        self._revision = self._read_at = 0  # the latter is the last that came from the disk
        self._checked: Checked | None = None
        self._checked_at = 0  # its revision
        self._blamed: Any = None  # the way to the key that was last changed
        self._loops: dict[str, asyncio.Task[None]] = {}
        self._tasks = Tasks(workshop.tasks, workshop.builds, self.audience, self._take)
        self._own_file, self._named_files = Watch([draft.path]), Watch([])
        self._revise()

    @property
    def _source(self) -> Source:
        return Source(self.draft.path, self.draft.text)

    def join(self, tab: Tab) -> None:
        self.audience.tabs.add(tab)
        self._tell_state()  # which its results must follow
        self.audience.join(tab)
        if self.greeting:
            tab.tell("notice", lines=[self.greeting])
            self.greeting = ""

    def close(self) -> None:
        self._tasks.stop()
        for loop in self._loops.values():
            loop.cancel()

    def _publish(self, topic: str, raw: str = "null", **keys: Any) -> None:
        self.audience.publish(topic, message(topic, raw, **keys))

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
        for tab in self.audience.tabs:
            tab.tell("state", heard=tab.heard, **state)

    # What a tab asks for

    def hear(self, tab: Tab, request: Request) -> None:
        before = self._source
        try:
            self._do(tab, request)
        except ChangedOnDiskError:
            tab.tell("notice", lines=["Not saved: the file has changed on the disk. Choose which to keep."], isBad=True)
        except DesignError as error:
            tab.tell("notice", lines=[self._source.words_of(error)], isBad=True, about=request.get("do"))
        except OSError as error:
            tab.tell("notice", lines=[f"That could not be done: {error}."], isBad=True, about=request.get("do"))
        except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError):
            tab.tell("notice", lines=["That change does not fit the text as it stands, and was not made."], isBad=True)
        tab.heard = request.get("number", 0)
        self._after(before)

    def _after(self, before: Source) -> None:
        if before.path != self.draft.path:
            self._own_file = Watch([self.draft.path])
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
                draft.change(changes.with_entry(draft.text, *entry))
            case "split":
                draft.change(changes.with_segment(draft.text, request["after"]))
            case "retype":
                table = tuple(request["way"]), request["type"], request["keys"]
                draft.change(changes.with_type(draft.before(gesture), *table), gesture)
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
                self._tasks.start(request["do"], self._source, self._revision, tab, bool(request.get("force")))
            case "stop":
                self._tasks.stop()

    def _save(self, tab: Tab, name: str | None) -> None:
        if name is None and self.draft.is_filed:
            self.draft.save()
            return
        written = self.draft.save_as(self._workshop.folder, name or "")
        tab.tell("notice", lines=[f"Wrote {', '.join(written)} in {self._workshop.folder}."], about="save")

    def _pin(self, is_wanted: bool) -> None:
        self._publish("pinned", self._checked.shown if is_wanted and self._checked else "null")

    def _take(self, text: str) -> str:
        before, self._blamed = self._source, None
        self.draft.change(text)
        if before == self._source:
            return "That changes nothing."
        if can_pin := self._checked_at == self._revision:
            self._pin(True)
        self._after(before)
        if can_pin:
            return "The earlier design is pinned, and Undo brings it back."
        return "This replaces the earlier text. Undo brings that back, and Save as leaves its file as it is."

    # Results

    def _revise(self) -> None:
        self._revision += 1
        if self._tasks.stop():
            self.audience.notice("The design has changed, so the work on the earlier one was stopped.")
        self._keep("check", self._check)
        self._keep("solid", self._make_solids)

    def _keep(self, name: str, loop: Callable[[], Coroutine[Any, Any, None]]) -> None:
        """Starts that loop, unless it is running, and will see for itself what is new."""
        if name not in self._loops or self._loops[name].done():
            self._loops[name] = asyncio.create_task(loop())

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
            self._named_files = Watch(self.draft.named_files())
            try:
                checked = await self._unless_overtaken(self._workshop.checks, _CHECK_PATIENCE, "check")
            except DesignError as error:
                way = None
                with suppress(DesignError):
                    way = changes.way_of(parse(text), error.key) if error.key else None
                self._publish(
                    "error",
                    revision=revision,
                    text=self._source.words_of(error),
                    way=way,
                    line=error.line,
                    blamed=blamed,
                )
                continue
            if checked:
                self._checked, self._checked_at = checked, revision
                self._publish("result", checked.shown, revision=revision)

    async def _make_solids(self) -> None:
        made: dict[Tab, tuple[int, str]] = {}
        while waiting := [
            tab for tab in self.audience.tabs if tab.solid is not None and made.get(tab) != (self._revision, tab.solid)
        ]:
            tab = waiting[0]
            revision, stem = made[tab] = self._revision, tab.solid or ""
            try:
                if shown := await self._unless_overtaken(self._workshop.solids, _SOLID_PATIENCE, "solid", stem):
                    tab.post("solid", message("solid", shown, revision=revision))
            except DesignError as error:
                tab.tell("solid", revision=revision, error=self._source.words_of(error))

    # The disk

    def watch(self) -> None:
        before, was_in_conflict = self._source, self.draft.is_in_conflict
        if self._own_file.has_changed():
            try:
                said = self.draft.look_at_disk()
            except (DesignError, OSError) as error:
                said = f"The file on the disk has changed, and was not read again. {error}"
            if said or was_in_conflict != self.draft.is_in_conflict:
                self._after(before)
            if before != self._source:
                self._read_at = self._revision
            if said:
                self.audience.notice(said)
        if self._named_files.has_changed():
            self._revise()
            self._tell_state()
