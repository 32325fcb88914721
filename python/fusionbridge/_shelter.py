"""Runs code where Ctrl-C cannot reach it.

Python raises KeyboardInterrupt in the main thread, between any two steps. Where that is just after gRPC has taken one
of its locks, the lock stays taken and every later call on the channel waits for ever. So gRPC's code runs on another
thread, while the caller waits in a place that is safe to leave.
"""

from __future__ import annotations

import math
import time
from _thread import start_new_thread
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

T = TypeVar("T")

# Windows, and a signal that another thread took, interrupt a wait only when it times out.
_WAIT_SECONDS = 0.1


def sheltered(work: Callable[[], T], until: float = math.inf) -> T:
    """Returns or raises what the work does. A caller who is interrupted leaves it running.

    So does a TimeoutError, which comes at the time ``until`` of time.monotonic.
    """
    outcomes: SimpleQueue[tuple[T] | BaseException] = SimpleQueue()

    def run() -> None:
        try:
            outcomes.put((work(),))
        except BaseException as error:
            outcomes.put(error)

    # Unlike threading.Thread and its kin, these two take no lock in Python code.
    start_new_thread(run, ())
    while True:
        with suppress(Empty):
            outcome = outcomes.get(timeout=_WAIT_SECONDS)
            break
        if time.monotonic() >= until:
            raise TimeoutError
    if isinstance(outcome, BaseException):
        raise outcome
    return outcome[0]


class Sheltered:
    """An object that is made, used and dropped on other threads, since a gRPC call's finaliser takes a lock too."""

    def __init__(self, make: Callable[[], Any]) -> None:
        self._held: list[Any] = []
        sheltered(lambda: self._held.append(make()))

    def use(self, work: Callable[[Any], T], until: float = math.inf) -> T:
        return sheltered(lambda: work(self._held[0]), until)

    def release(self, last_work: Callable[[Any], object]) -> None:
        sheltered(lambda: last_work(self._held.pop()))
