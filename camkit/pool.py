"""One job done for many items, on every core.

This process works too, so a short run waits for no other to start. The standard library's pools would run the user's
script again in each process, and would share its Ctrl-C.
"""

import gc
import os
import pickle
import queue
import subprocess
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any, Generic, Self, TypeVar

from camcore.errors import DesignError
from exports import processes

Item = TypeVar("Item")
Answer = TypeVar("Answer")
_WORTH_A_PROCESS = 0.7  # seconds of work; one takes about half of that to start
_BATCH = 0.25  # seconds of work that a process is given at once


def cores_for(asked: int | None) -> int:
    """All that this process may use, or fewer if the user asks."""
    if asked is not None and asked < 1:
        raise DesignError(f"--cores {asked} is out of range. Use 1 or more.")
    every = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(asked or every, every)


class Pool(Generic[Item, Answer]):
    """`job`, its items and its answers must pickle. `lost` answers for an item whose process died, given the cause."""

    def __init__(self, job: Callable[[Item], Answer], lost: Callable[[str], Answer], cores: int) -> None:
        self._job, self._lost, self._cores = job, lost, cores
        self._waiting: deque[tuple[int, Item]] = deque()
        self._answers: queue.SimpleQueue[tuple[int, Answer]] = queue.SimpleQueue()
        self._changed = threading.Condition()
        self._processes: list[subprocess.Popen[bytes] | None] = []
        self._seconds, self._done, self._is_closed = 0.0, 0, False  # the work that was done here

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()
        for process in filter(None, self._processes):
            process.kill()
            process.wait()

    def answers(self, items: Iterable[Item]) -> Iterator[tuple[int, Answer]]:
        """Each with its item's place, in the order in which they are ready."""
        with self._changed:
            self._waiting.extend(enumerate(items))
            count = len(self._waiting)
            self._changed.notify_all()
        for _ in range(count):
            yield self._next_answer()

    def _next_answer(self) -> tuple[int, Answer]:
        while True:
            with self._changed:
                own = self._waiting.popleft() if self._waiting and self._answers.empty() else None
            if own:
                return own[0], self._work(own[1])
            with suppress(queue.Empty):  # on Windows, only a wait with a limit lets Ctrl-C through
                return self._answers.get(timeout=0.2)

    def _work(self, item: Item) -> Answer:
        start = time.perf_counter()
        answer = self._job(item)
        self._seconds, self._done = self._seconds + time.perf_counter() - start, self._done + 1
        ahead = self._seconds / self._done * len(self._waiting)
        while len(self._processes) < min(self._cores - 1, len(self._waiting), self._worth(ahead)):
            self._processes.append(process := processes.started(__name__, "serve"))
            if process:
                threading.Thread(target=self._feed, args=[process], daemon=True).start()
        return answer

    def _worth(self, ahead: float) -> int:
        """How many other processes. A search gives its items in rounds, so one that has gone on long will go on."""
        return int(max(ahead, self._seconds) / _WORTH_A_PROCESS)

    def _feed(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdin and process.stdout
        batch: deque[tuple[int, Item]] = deque()
        with suppress(Exception), process.stdin, process.stdout:
            processes.wait_until_ready(process.stdout)
            pickle.dump(self._job, process.stdin)
            process.stdin.flush()
            pickle.load(process.stdout)  # it could read the job
            while batch := self._next_batch():
                pickle.dump([item for _, item in batch], process.stdin)
                process.stdin.flush()
                while batch:
                    self._answers.put((batch[0][0], pickle.load(process.stdout)))
                    batch.popleft()
        process.kill()
        if batch and not self._is_closed:  # what killed it would kill this process too, so that is not tried again
            self._answers.put((batch.popleft()[0], self._lost(processes.cause_of_death(process.wait()))))
            with self._changed:
                self._waiting.extend(batch)

    def _next_batch(self) -> deque[tuple[int, Item]]:
        """Empty once the pool is closed. Batches shrink toward the end, so that all finish together."""
        with self._changed:
            self._changed.wait_for(lambda: self._waiting or self._is_closed)
            count = min(int(_BATCH * self._done / self._seconds), len(self._waiting) // (2 * self._cores)) or 1
            return deque(self._waiting.popleft() for _ in range(0 if self._is_closed else count))


def serve() -> None:
    """The life of each other process. It ends with its owner, even in the middle of an item."""
    (orders, answers), received = processes.own_pipes(), queue.SimpleQueue[Any]()
    gc.set_threshold(200_000)
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    job = pickle.load(orders)

    def listen() -> None:
        try:
            while True:
                received.put(pickle.load(orders))
        finally:
            os._exit(0)

    def send(answer: object) -> None:
        answers.write(pickle.dumps(answer))
        answers.flush()

    threading.Thread(target=listen, daemon=True).start()
    send(None)
    while True:
        for item in received.get():
            send(job(item))
