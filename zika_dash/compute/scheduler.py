"""Who gets the processor.

A draft answers a moving slider, and goes first. Full answers stand aside for drafts every few
milliseconds. Among themselves they hold no lock, so the operating system shares the cores fairly
however long one run takes. When they pile up, each is given one thread and fewer paths, and at
the highest pressure the few of a draft have to do.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum

from zika_dash.engine.executor import Executor, cores
from zika_dash.errors import LimitError
from zika_dash.words import _, number

DRAFT_SECONDS = 0.3  # a draft leaves for later the sweeps that it has not finished by then
SLICE_SECONDS = 0.004  # that a thread of a full answer works before it looks for drafts
LONGEST_YIELD = 0.1  # seconds that it then stands aside for them
MAX_FULL_JOBS = 8  # full answers, so that they never hold all the server's threads
COOL_DOWN = 3.0  # seconds with no crowd in which the pressure falls by a step
MAX_PRESSURE = 3  # each step quarters the paths


class Priority(Enum):
    """A draft answers a moving slider; a full answer follows once it rests."""

    DRAFT = "draft"
    FULL = "full"


# Answers under way, beyond which the pressure rises. One drag can have four frames and its draft.
BUSY_ABOVE = {Priority.DRAFT: 5, Priority.FULL: 2}


class LaterError(Exception):
    """This is too slow for a draft. The full answer will have it."""


class AbandonedError(Exception):
    """Nobody is waiting for this answer any more."""


class Scheduler:
    """The requests under way in this process."""

    def __init__(self, max_seconds: float) -> None:
        self.max_seconds = max_seconds
        self._change = threading.Condition()
        self._under_way = dict.fromkeys(Priority, 0)
        self._pressure, self._busy_at = 0, 0.0

    @contextmanager
    def admit(self, priority: Priority) -> Iterator["Job"]:
        with self._change:
            now, others = time.monotonic(), self._under_way[priority]
            pressure = self._pressure_now()
            if others >= BUSY_ABOVE[priority]:
                self._pressure = pressure = min(pressure + 1, MAX_PRESSURE)
                self._busy_at = now
            turned_away = priority is Priority.FULL and others >= MAX_FULL_JOBS
            job = Job(self, Priority.DRAFT if turned_away else priority, pressure)
            job.busy = turned_away
            self._under_way[job.priority] += 1
        try:
            yield job
        finally:
            with self._change:
                self._under_way[job.priority] -= 1
                self._change.notify_all()

    @property
    def is_crowded(self) -> bool:
        return self._pressure_now() > 0

    def _pressure_now(self) -> int:
        return max(0, self._pressure - int((time.monotonic() - self._busy_at) / COOL_DOWN))

    def wait_for_drafts(self) -> None:
        with self._change:
            self._change.wait_for(lambda: not self._under_way[Priority.DRAFT], LONGEST_YIELD)


class Job:
    """One request's claim on the processor, and what became of it."""

    def __init__(self, scheduler: Scheduler, priority: Priority, pressure: int) -> None:
        self._scheduler = scheduler
        self._began = time.monotonic()
        self._slice = threading.local()
        self.priority = priority
        self.share = 0.25**pressure  # of the paths that were asked for
        self.dragged = False  # it is a frame of a drag
        self.postponed = False  # a chart was left for the full answer
        self.provisional = False  # a full answer would give more
        self.busy = False  # a quieter moment would give more
        self.abandoned = False
        self.progress = 0.0

    @property
    def simulates(self) -> bool:
        """Not for a drag in a crowd."""
        return not (self.dragged and self.share < 1)

    @property
    def overloaded(self) -> bool:
        return self.share == 0.25**MAX_PRESSURE

    def executor(self, budget: float = float("inf")) -> Executor:
        workers = max(1, cores() // 2) if self.dragged else None  # the next frame is under way too
        workers = 1 if self.share < 1 else workers
        return Executor(
            workers, budget, self._time_slice, lambda done: setattr(self, "progress", done)
        )

    def check(self) -> None:
        """Raise if the work should stop here."""
        spent = time.monotonic() - self._began
        if self.abandoned:
            raise AbandonedError
        if self.priority is Priority.DRAFT and spent > DRAFT_SECONDS:
            raise LaterError
        if spent > (limit := self._scheduler.max_seconds):
            message = _("This took more than the server's limit of {n} seconds.", n=number(limit))
            raise LimitError(message)

    @contextmanager
    def _time_slice(self) -> Iterator[None]:
        self.check()
        if self.priority is Priority.FULL and time.monotonic() > getattr(self._slice, "ends", 0):
            self._scheduler.wait_for_drafts()
            self._slice.ends = time.monotonic() + SLICE_SECONDS
        yield
