"""Processes that run jobs. A job is stopped by killing its process, so none can hold the editor up."""

import asyncio
import gc
import os
import pickle
import queue
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from camcore.errors import DesignError, NothingFitsError
from camkit import registry
from exports import processes

Progress = Callable[[str, int, int], None]  # as in `results`, which the server has no other need to load
_WARMING = 2.0  # seconds after which a spare process has loaded what it needs


class _Worker:
    def __init__(self) -> None:
        if not (process := processes.started(__name__, "serve")):
            raise DesignError("The editor needs a Python that can start another, and this one cannot.")
        self._process, self._is_ready, self.born = process, False, time.monotonic()

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def run(self, job: str, arguments: tuple[Any, ...], progress: Progress) -> Any:
        """This waits, so it has a thread."""
        orders, answers = self._process.stdin, self._process.stdout
        assert orders and answers
        try:
            if not self._is_ready:
                processes.wait_until_ready(answers)
                self._is_ready = True
            order = pickle.dumps((job, arguments))  # with its length, so that the other's listener need import nothing
            orders.write(len(order).to_bytes(8) + order)
            orders.flush()
            while (answer := pickle.load(answers))[0] == "progress":
                progress(*answer[1])
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self._process.kill()
            cause = processes.cause_of_death(self._process.wait())
            raise DesignError(
                f"The process that worked on this ended ({cause}). Change a value to try again."
            ) from None
        if answer[0] == "refused":
            message, key, line = answer[1]
            raise DesignError(message, key=key, line=line)
        return answer[1]

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()


class Lane:
    """Runs one job at a time. With a spare process, it goes on at once after one is killed."""

    def __init__(self, keeps_a_spare: bool = False) -> None:
        self._keeps_a_spare, self._turn = keeps_a_spare, asyncio.Lock()
        self._worker: _Worker | None = None
        self._spare: _Worker | None = None

    def start(self) -> _Worker:
        if not (self._worker and self._worker.is_alive):
            self._worker = self._spare if self._spare and self._spare.is_alive else _Worker()
            self._spare = None
        if self._keeps_a_spare and not self._spare:
            self._spare = _Worker()
        return self._worker

    @property
    def is_worth_stopping(self) -> bool:
        """Not while the next process is still loading: one change after another would then never be answered."""
        return not self._spare or time.monotonic() > self._spare.born + _WARMING

    async def run(self, job: str, *arguments: Any, progress: Progress | None = None) -> Any:
        """`job` is a function of `jobs`. Cancelling this kills it."""
        loop = asyncio.get_running_loop()

        def report(doing: str, done: int, total: int) -> None:
            if progress:
                loop.call_soon_threadsafe(progress, doing, done, total)

        async with self._turn:
            worker = self.start()
            try:
                return await asyncio.to_thread(worker.run, job, arguments, report)
            except asyncio.CancelledError:
                worker.kill()
                raise

    def close(self) -> None:
        for worker in filter(None, (self._worker, self._spare)):
            worker.kill()


def serve() -> None:
    """The life of such a process. It ends with its owner, even in the middle of a job."""
    (orders, answers), received = processes.own_pipes(), queue.SimpleQueue[bytes]()
    gc.set_threshold(200_000)

    def listen() -> None:
        try:
            while length := int.from_bytes(orders.read(8)):
                received.put(orders.read(length))
        finally:
            os._exit(0)

    def send(kind: str, content: Any) -> None:
        answers.write(pickle.dumps((kind, content)))
        answers.flush()

    threading.Thread(target=listen, daemon=True).start()
    jobs, unloaded = registry.jobs, [kind.subject for kind in registry.KINDS.values()]
    while True:
        while unloaded and received.empty():
            with suppress(Exception):  # the job that needs it says why
                unloaded.pop(0).load()
        job, arguments = pickle.loads(received.get())
        try:
            send("done", getattr(jobs, job)(lambda *step: send("progress", step), *arguments))
        except DesignError as error:
            send("refused", (str(error), error.key, error.line))
        except NothingFitsError as error:
            send("refused", (str(error), None, None))
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            fault = f"{type(error).__name__} in {place.name}: {error}"
            send("refused", (f"camkit has a fault here, and could not work this out ({fault}).", None, None))
