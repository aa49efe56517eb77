"""Work spread over threads, in chunks small enough to wait their turn or be dropped."""

import contextvars
import math
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass

Turn = Callable[[], AbstractContextManager[object]]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Effort:
    """How hard to work. Only `budget` can change a result, and only by running fewer paths."""

    workers: int | None = None
    budget: float = math.inf  # in events
    turn: Turn = nullcontext  # entered around each chunk; it may wait, or raise to stop the run
    report: Callable[[float], object] = bool  # told the share done

    @property
    def threads(self) -> int:
        return self.workers or cores()

    def spread(
        self, task: Callable[[int, int, int], None], items: range, size: int, total: int = 0
    ) -> None:
        """Call `task(thread, low, high)` for chunks of `items`, which are part of a `total`."""
        chunks = [(low, min(low + size, items.stop)) for low in items[::size]][::-1]

        def drain(thread: int) -> None:
            try:
                while True:
                    try:
                        low, high = chunks.pop()
                    except IndexError:
                        return
                    with self.turn():
                        task(thread, low, high)
                    self.report(high / (total or items.stop))
            finally:
                chunks.clear()  # an error or Ctrl-C in one thread stops the others too

        others = range(1, min(self.threads, len(chunks)))
        with ThreadPoolExecutor(len(others) or 1) as pool:
            helpers = [pool.submit(contextvars.copy_context().run, drain, n) for n in others]
            drain(0)
            for helper in helpers:
                helper.result()
