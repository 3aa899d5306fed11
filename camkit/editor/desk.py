"""All the designs that are open, the ways to open another, and the scratch folder that holds what is not saved."""

import asyncio
import json
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomlkit

from camcore.errors import DesignError
from camkit.editor.drafts import Draft, refuse_unsafe_name
from camkit.editor.lanes import Lane
from camkit.editor.sitting import Sitting, Workshop
from camkit.editor.tabs import Audience, Tab, message
from camkit.schema.text import parse, read_design_text
from camkit.starting import starter_path, starters, write_starter

_WATCHING = 0.25  # seconds between looks at the disk
_TAKEN_OVER = "units", "rpm", "ratio", "rotation", "follower"
_ASSUMED = {"rpm": 1000, "follower": {"type": "flat"}}


class Desk:
    def __init__(self, folder: Path, scratch: Path) -> None:
        self._scratch = scratch
        self.workshop = Workshop(folder, scratch / "builds", Lane(keeps_a_spare=True), Lane(), Lane())
        self.sittings: list[Sitting] = []
        self.audience, self.gallery = Audience(), Audience()  # all the tabs, and those that show the examples
        self._drawing: asyncio.Task[None] | None = None
        self._rescued: dict[int, str] = {}
        self._places = 0
        self.announce()

    def open(self, draft: Draft) -> int:
        """Its number, from 1."""
        self.sittings.append(Sitting(draft, self.workshop, self.announce))
        self.announce()
        return len(self.sittings)

    def announce(self) -> None:
        self.audience.publish("designs", message("designs", names=[own.draft.path.name for own in self.sittings]))

    def _new_place(self) -> Path:
        self._places += 1
        (place := self._scratch / "drafts" / str(self._places)).mkdir(parents=True)
        return place

    def open_example(self, name: str) -> int:
        return self.open(Draft(write_starter(name, self._new_place())[0], is_filed=False))

    def open_dropped(self, name: str, data: bytes, beside: Sitting | None) -> int:
        """A design file is opened as a copy. Anything else is a cam to inspect."""
        refuse_unsafe_name(name)
        (path := self._new_place() / name).write_bytes(data)
        if path.suffix.lower() == ".toml":
            try:
                return self.open(Draft(path, is_filed=False))
            except DesignError as error:
                raise DesignError(str(error).replace(str(path), name)) from None
        text, greeting = _inspection(name, beside)
        (design := path.with_suffix(".toml")).write_text(text, "utf-8")
        number = self.open(Draft(design, is_filed=False))
        self.sittings[-1].greeting = greeting
        return number

    def show_gallery(self, tab: Tab) -> None:
        kinds = {name: parse(read_design_text(starter_path(name)))["kind"] for name in starters()}
        tab.tell("gallery", examples=[(name, kinds[name], about) for name, about in starters().items()])
        self.gallery.join(tab)
        self._drawing = self._drawing or asyncio.create_task(self._draw_thumbnails())

    async def _draw_thumbnails(self) -> None:
        def drawn(raw: str, done: int, total: int) -> None:
            self.gallery.publish(f"thumbnail {done}", message("thumbnail", raw))

        lane = Lane()
        try:
            with suppress(DesignError):  # the examples open without their pictures
                await lane.run("thumbnails", progress=drawn)
        finally:
            lane.close()

    async def watch(self) -> None:
        while True:
            await asyncio.sleep(_WATCHING)
            for sitting in self.sittings:
                sitting.watch()
            self.rescue()

    def rescue(self) -> list[Path]:
        """Copies each text with unsaved changes to the scratch folder, in case the editor ends. Returns the copies."""
        copies = []
        for number, draft in enumerate((own.draft for own in self.sittings), 1):
            place = self._scratch / "unsaved" / str(number)
            if not draft.is_changed:
                if self._rescued.pop(number, None) is not None:
                    shutil.rmtree(place, ignore_errors=True)
                continue
            with suppress(OSError):
                if self._rescued.get(number) != draft.text:
                    if not (draft.is_filed or place.exists()):
                        shutil.copytree(draft.path.parent, place)
                    place.mkdir(parents=True, exist_ok=True)
                    (place / draft.path.name).write_text(draft.text, "utf-8")
                    self._rescued[number] = draft.text
                copies.append(place / draft.path.name)
        return copies

    def close(self) -> None:
        for sitting in self.sittings:
            sitting.close()
        for lane in (self.workshop.checks, self.workshop.solids, self.workshop.tasks):
            lane.close()


def _inspection(name: str, beside: Sitting | None) -> tuple[str, str]:
    """The design that imports a file, and what the user must be told of it. A file gives no speed and no follower."""
    known: dict[str, Any] = {}
    with suppress(DesignError):
        data = parse(beside.draft.text) if beside else {}
        if data.get("kind") == "three-center":
            data.setdefault("follower", {"type": "yoke"})
        if isinstance(data.get("follower"), dict):
            known = {key: data[key] for key in _TAKEN_OVER if key in data}
    keys = _ASSUMED | known
    source = f"are those of {beside.draft.path.name}" if beside and known else "are only assumed"
    remark = f"The speed and the follower {source}. Set your own: every figure depends on them."
    text = tomlkit.dumps({"kind": "imported", **keys, "cam": {"file": name}})
    return f"# {json.dumps(remark, ensure_ascii=False)[1:-1]}\n{text}", remark
