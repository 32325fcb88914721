"""Keeps signals from steps that must not be cut in two, and from handlers that are not Python's."""

from __future__ import annotations

import ctypes
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

# More than a struct sigaction takes on any system. Its content is only handed back.
_SIGACTION_BYTES = 512


@contextmanager
def ctrl_c_postponed() -> Iterator[None]:
    """A Ctrl-C takes effect when the context ends. A second one does so at once."""
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return

    interrupt: Callable[[int, FrameType | None], object] = handler
    pending = False

    def postpone(number: int, frame: FrameType | None) -> None:
        nonlocal pending
        pending = not pending
        if not pending:
            interrupt(number, frame)

    signal.signal(signal.SIGINT, postpone)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if pending:
            interrupt(signal.SIGINT, None)


@contextmanager
def stop_handlers_kept() -> Iterator[None]:
    """Undoes what native code does to the signals that stop a process. Unlike signal.signal, it works on any thread."""
    if os.name != "posix":
        yield
        return

    sigaction = ctypes.CDLL(None).sigaction
    stops = signal.SIGINT, signal.SIGQUIT, signal.SIGTERM
    actions = {int(number): ctypes.create_string_buffer(_SIGACTION_BYTES) for number in stops}
    for number, action in actions.items():
        sigaction(number, None, action)
    try:
        yield
    finally:
        for number, action in actions.items():
            sigaction(number, action, None)
