"""When several people click at once, their pages are worked out one at a time, quick ones first.

Python runs one thread at a time anyway. Side by side, ten pages would all be ready at the end,
and later than if they had queued, since switching between them is itself work.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

# Of the processor's time, and enough for an ordinary click.
TURN_SECONDS = 0.1
# A run that has had its turn goes behind those who come within this time, and so is never starved.
SET_BACK_SECONDS = 0.5


@dataclass(eq=False)
class _Run:
    rank: float
    # When it last began a step, and the processor time at which its turn ends.
    stepped: float = 0.0
    allowance: float = 0.0


class Turns:
    """A single step that lasts two turns, such as one long fit, is not waited for."""

    def __init__(self, seconds: float = TURN_SECONDS) -> None:
        self._seconds = seconds
        self._changed = threading.Condition()
        self._waiting: list[_Run] = []
        self._running: _Run | None = None
        self._thread = threading.local()

    @contextmanager
    def take(self) -> Iterator[None]:
        """A thread that is already inside a turn does not queue again."""
        if getattr(self._thread, "run", None):
            yield
            return
        run = self._thread.run = _Run(time.monotonic())
        try:
            self._queue(run)
            yield
        finally:
            self._thread.run = None
            with self._changed:
                self._leave(run)

    def give_way(self, *, at_once: bool = False) -> None:
        """Call it between steps, `at_once` if they will be many. Outside a turn it does nothing."""
        run: _Run | None = getattr(self._thread, "run", None)
        if run is None:
            return
        run.stepped = time.monotonic()
        if at_once or time.thread_time() > run.allowance:
            run.rank = run.stepped + SET_BACK_SECONDS
            self._queue(run)

    def _leave(self, run: _Run) -> None:
        if self._running is run:
            self._running = None
            self._changed.notify_all()

    def _queue(self, run: _Run) -> None:
        with self._changed:
            self._leave(run)
            self._waiting.append(run)
            while True:
                patience = self._running.stepped + 2 * self._seconds if self._running else 0.0
                left = patience - time.monotonic()
                is_next = run is min(self._waiting, key=lambda each: each.rank)
                if is_next and left <= 0:
                    break
                self._changed.wait(left if left > 0 else self._seconds)
            self._waiting.remove(run)
            run.stepped, self._running = time.monotonic(), run
            run.allowance = time.thread_time() + self._seconds


TURNS = Turns()
