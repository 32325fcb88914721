"""What the gRPC and the in-process back end share: all but how bytes get to the engine and back."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Generator
from contextlib import closing
from typing import Any, Generic, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from . import errors, results
from ._call import Call, Progress
from ._progress import Display
from .v1 import tasks_pb2 as pb

R = TypeVar("R")


class BaseJob(ABC, Generic[R]):
    """Work that an engine has accepted."""

    @abstractmethod
    def delete(self) -> None:
        """Stops the work if need be, and lets the engine forget it."""

    @abstractmethod
    def _watch(self) -> Generator[pb.Job, None, None]:
        """The job's states, up to a final one."""

    @abstractmethod
    def _read(self, output: pb.Output) -> NDArray[np.uint8]:
        """An output's bytes from its offset on."""

    def _deliver(self, job: pb.Job) -> Any:
        return results.build(job.task, job.outputs, job.notices, self._read)

    def result(self, progress: Progress = True) -> R:
        """Waits for the job, and returns its result or raises its error.

        :param progress: As for :func:`fusionbridge.fuse`.
        """
        with closing(Display(progress)) as display, closing(self._watch()) as states:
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
