"""What the gRPC and the in-process back end share: all but how bytes get to the engine and back."""

from __future__ import annotations

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Generator, Sequence
from contextlib import closing
from typing import Any, Generic, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from . import errors, results
from ._arguments import number
from ._call import Call, Progress
from ._progress import Display
from ._saving import Files, Saveable
from .v1 import tasks_pb2 as pb

R = TypeVar("R")


class BaseJob(ABC, Generic[R]):
    """Work that an engine has accepted."""

    _inputs: Sequence[str] = ()

    @abstractmethod
    def delete(self) -> None:
        """Stops the work if need be, and lets the engine forget it."""

    @abstractmethod
    def _watch(self, until: float) -> Generator[pb.Job, None, None]:
        """The job's states, up to a final one. If that has not come by a time of time.monotonic, a JobTimeoutError."""

    @abstractmethod
    def _read(self, output: pb.Output) -> tuple[bytes, NDArray[np.uint8]]:
        """An output's bytes before its offset, and from there on."""

    def _save(self, files: Files) -> None:
        """Writes the outputs to the task's ``out``, where the engine has not."""

    def _deliver(self, job: pb.Job) -> Any:
        contents = {}
        for output in job.outputs:
            header, body = self._read(output)
            contents[output.name] = header, results.typed(output, body)
        result = results.build(job.task, job.outputs, job.notices, lambda output: contents[output.name][1])
        if isinstance(result, Saveable):
            result._keep(files := Files.of(job, contents, self._inputs))
            self._save(files)
        return result

    def result(self, progress: Progress = True, *, timeout: float | None = None) -> R:
        """Waits for the job, and returns its result or raises its error.

        :param progress: As for :func:`fusionbridge.fuse`.
        :param timeout: The most seconds to wait for the job's end. Fetching its outputs does not count.
        :raises JobTimeoutError: The time is up. The job goes on, and can be waited for again.
        """
        until = math.inf if timeout is None else time.monotonic() + number("timeout", timeout)
        with closing(Display(progress)) as display, closing(self._watch(until)) as states:
            for job in states:
                display.show(job.stages, job.notices)

        if job.failure.kind == pb.Failure.KIND_CURVE_DOES_NOT_FIT:
            raise errors.CurveMismatchError(job.failure.message, self._deliver(job))
        if job.HasField("failure"):
            raise errors._from_status(job.failure.kind, job.failure.message)
        return cast(R, self._deliver(job))


class Backend(ABC):
    """A way to the engine. Any task takes one as ``backend``."""

    @abstractmethod
    def _run(self, call: Call) -> Any:
        """Does a task and returns its result. Whatever interrupts the caller, such as Ctrl-C, cancels the work."""
