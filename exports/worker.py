"""The process that holds the CAD kernel.

The kernel takes seconds to load, swallows Ctrl-C while it does, and can crash. In a process of its own it loads while
the rest is drawn, and can be killed at any moment.

This module is imported before anything else at start-up, so it imports nothing slow.
"""

import atexit
import os
import pickle
import queue
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from exports import processes

_idle: "list[Worker]" = []


class WorkerDiedError(Exception):
    def __init__(self, status: int) -> None:
        super().__init__(processes.cause_of_death(status))


class Worker:
    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        self._owner, self.waiting = os.getpid(), 0  # so many answers are still to come
        self._answers: queue.SimpleQueue[tuple[Exception | None] | None] = queue.SimpleQueue()
        self._process = process
        threading.Thread(target=self._listen, args=[self._process.stdout], daemon=True).start()

    @property
    def is_ours(self) -> bool:
        """Not after a fork, nor once it has died."""
        return self._owner == os.getpid() and self._process.poll() is None

    def _listen(self, answers: IO[bytes]) -> None:
        with suppress(Exception), answers:
            processes.wait_until_ready(answers)
            while True:
                self._answers.put((pickle.load(answers),))
        self._answers.put(None)

    def give(self, tasks: list[Any], scratch: Path) -> None:
        """They go by way of a new file, since a full pipe would make the caller wait."""
        assert self._process.stdin
        scratch.write_bytes(pickle.dumps(tasks))
        self.waiting += len(tasks)
        with suppress(OSError):  # `answer` reports its death
            self._process.stdin.write(os.fsencode(scratch.absolute()).hex().encode() + b"\n")
            self._process.stdin.flush()

    @property
    def has_answered(self) -> bool:
        return not self._answers.empty()

    def answer(self) -> Exception | None:
        """What the oldest task raised, once it is done."""
        while True:
            with suppress(queue.Empty):  # on Windows, only a wait with a limit lets Ctrl-C through
                answer = self._answers.get(timeout=0.2)
                break
        if answer is None:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(5)
            self._process.kill()
            raise WorkerDiedError(self._process.wait())
        self.waiting -= 1
        return answer[0]

    def dismiss(self) -> None:
        if self._owner == os.getpid():
            self._process.kill()
            self._process.wait()
        with suppress(OSError):
            assert self._process.stdin
            self._process.stdin.close()


def start() -> None:
    """Lets one load the kernel now, for a build that is to come."""
    if not _idle and (worker := _started()):
        _idle.append(worker)


def _started() -> Worker | None:
    process = processes.started("exports", "serve")
    return Worker(process) if process else None


def _kept() -> Worker | None:
    with suppress(IndexError):
        while not (worker := _idle.pop()).is_ours:
            worker.dismiss()
        return worker
    return None


@contextmanager
def hired() -> Iterator[Worker | None]:
    """One that has done all its tasks is kept for the next build. Any other is killed, so that it writes no more."""
    worker = _kept() or _started()
    try:
        yield worker
    finally:
        if worker and worker.waiting:
            worker.dismiss()
        elif worker:
            _idle.append(worker)


@atexit.register
def dismiss_all() -> None:
    while _idle:
        _idle.pop().dismiss()


def tasks_and_answers() -> tuple[Iterator[Any], IO[bytes]]:
    """The worker's own ends of the pipes. It ends with its owner, even in the middle of a task."""
    (orders, answers), files = processes.own_pipes(), queue.SimpleQueue[Path]()

    def listen() -> None:
        for line in orders:
            files.put(Path(os.fsdecode(bytes.fromhex(line.decode()))))
        os._exit(0)

    def tasks() -> Iterator[Any]:
        while True:
            yield from pickle.loads(files.get().read_bytes())

    threading.Thread(target=listen, daemon=True).start()
    return tasks(), answers
