"""The engine inside this process, through pythonnet."""

from __future__ import annotations

import os
import weakref
from collections.abc import Generator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _dotnet
from ._call import Call
from .backend import Backend, BaseJob
from .v1 import tasks_pb2 as pb

# How long Ctrl-C may have to wait for a call into .NET to return.
_POLL_MILLISECONDS = 100


class InProcess(Backend):
    """What ``backend="pythonnet"`` means. The engine reads images where they lie, and its maps are not copied."""

    def _run(self, call: Call) -> Any:
        job = _InProcessJob(call)
        try:
            job.start()
            return job.result(call.progress)
        finally:
            job.delete()


class _InProcessJob(BaseJob[Any]):
    def __init__(self, call: Call) -> None:
        self._inputs = call.inputs
        call.request.working_directory = os.getcwd()
        self._job = _dotnet.adapter().InProcessJob(call.request.SerializeToString())

        # The engine holds only addresses, so the arrays must live as long as this does.
        self._lent = {name: blob.whole() for name, blob in call.blobs.items()}
        for name, array in self._lent.items():
            self._job.Lend(name, array.ctypes.data, array.nbytes)

    def start(self) -> None:
        self._job.Start()

    def delete(self) -> None:
        self._job.Dispose()

    def _watch(self, until: float) -> Generator[pb.Job, None, None]:
        # Only a server's jobs reach the user, who could set a time.
        job = pb.Job()
        while not job.ended_ms:
            job = pb.Job.FromString(bytes(self._job.Poll(_POLL_MILLISECONDS)))
            yield job

    def _read(self, output: pb.Output) -> tuple[bytes, NDArray[np.uint8]]:
        loan = _Loan(self._job.Pin(output.name), output.size_bytes - output.offset_bytes)
        return bytes(self._job.Header(output.name)), np.asarray(loan)


class _Loan:
    """The owner of a NumPy array whose memory is .NET's. The last view to go gives it back."""

    def __init__(self, pinned: Any, size: int) -> None:
        self.__array_interface__ = {"version": 3, "typestr": "|u1", "shape": (size,), "data": (pinned.Address, False)}

        # At exit, pythonnet may be gone first.
        weakref.finalize(self, pinned.Dispose).atexit = False
