"""Who gets the processor.

A draft answers a moving slider, and goes first. Full answers share what is left, a few
milliseconds at a time. When they pile up, each is given fewer paths, and at the highest
pressure the few of a draft have to do.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum

from zika_dash.engine.effort import Effort, cores
from zika_dash.errors import LimitError
from zika_dash.words import _, number

DRAFT_SECONDS = 0.3  # a draft leaves for later the sweeps that it has not finished by then
LONGEST_YIELD = 0.1  # seconds that a chunk of a full answer stands aside for drafts
CROWD = 2  # answers of one kind under way, beyond which the pressure rises
MOST_AT_ONCE = 8  # full answers, so that they never hold all the server's threads
EASING = 3.0  # seconds with no crowd in which the pressure falls by a step
MAX_PRESSURE = 3  # each step quarters the paths


class Care(Enum):
    DRAFT = "draft"
    FULL = "full"


class LaterError(Exception):
    """This is too slow for a draft. The full answer will have it."""


class AbandonedError(Exception):
    """Nobody is waiting for this answer any more."""


class Traffic:
    """The requests under way in this process."""

    def __init__(self, max_seconds: float) -> None:
        self.max_seconds = max_seconds
        self._change = threading.Condition()
        self._under_way = dict.fromkeys(Care, 0)
        self._cores = threading.Semaphore(cores())
        self._pressure, self._crowded_at = 0, 0.0

    @contextmanager
    def admit(self, care: Care) -> Iterator["Work"]:
        with self._change:
            now, others = time.monotonic(), self._under_way[care]
            pressure = max(0, self._pressure - int((now - self._crowded_at) / EASING))
            if others >= CROWD:
                self._pressure = pressure = min(pressure + 1, MAX_PRESSURE)
                self._crowded_at = now
            turned_away = care is Care.FULL and others >= MOST_AT_ONCE
            work = Work(self, Care.DRAFT if turned_away else care, pressure)
            work.busy = turned_away
            self._under_way[work.care] += 1
        try:
            yield work
        finally:
            with self._change:
                self._under_way[work.care] -= 1
                self._change.notify_all()

    @contextmanager
    def spare_core(self) -> Iterator[None]:
        with self._change:
            self._change.wait_for(lambda: not self._under_way[Care.DRAFT], LONGEST_YIELD)
        with self._cores:
            yield


class Work:
    """One request's claim on the processor, and what became of it."""

    def __init__(self, traffic: Traffic, care: Care, pressure: int) -> None:
        self._traffic = traffic
        self._began = time.monotonic()
        self.care = care
        self.share = 0.25**pressure  # of the paths that were asked for
        self.provisional = False  # full care would give more
        self.busy = False  # a quieter moment would give more
        self.abandoned = False
        self.progress = 0.0

    @property
    def lean(self) -> bool:
        return self.share == 0.25**MAX_PRESSURE

    def effort(self, budget: float = float("inf")) -> Effort:
        workers = 1 if self.share < 1 else None
        return Effort(workers, budget, self._turn, lambda done: setattr(self, "progress", done))

    def check(self) -> None:
        """Raise if the work should stop here."""
        spent = time.monotonic() - self._began
        if self.abandoned:
            raise AbandonedError
        if self.care is Care.DRAFT and spent > DRAFT_SECONDS:
            raise LaterError
        if spent > (limit := self._traffic.max_seconds):
            message = _("This took more than the server's limit of {n} seconds.", n=number(limit))
            raise LimitError(message)

    @contextmanager
    def _turn(self) -> Iterator[None]:
        self.check()
        if self.care is Care.DRAFT:
            yield
        else:
            with self._traffic.spare_core():
                yield
