"""The engine behind gRPC: on a lab's server, or on a private one."""

from __future__ import annotations

import os
from contextlib import ExitStack, suppress
from typing import Any, TypeVar

from . import results
from ._call import Call
from ._connection import Connection
from ._process import ServerProcess
from ._progress import Display
from ._saving import Destination, file_names
from ._signals import ctrl_c_postponed
from ._uploads import mirrored, uploaded
from .backend import Backend
from .errors import FusionBridgeError, InputError, UnavailableError
from .job import Job

S = TypeVar("S", bound="Remote")
_QUICK_TASKS = ("inspect", "list_inputs")


class Remote(Backend):
    """The gRPC back end. :class:`fusionbridge.Client` adds the calls for users."""

    def __init__(self, address: str, token: str | None = None, tls: bool | str | os.PathLike[str] = False) -> None:
        """
        :param address: What the server printed: "host:port" or "unix:PATH".
        :param token: By default FUSIONBRIDGE_TOKEN.
        :param tls: True, or the PEM file of the authority that signed the server's certificate. An address beyond
            this machine always gets TLS.
        """
        self._connection = Connection(address, token or os.environ.get("FUSIONBRIDGE_TOKEN"), tls)

    @classmethod
    def private(cls: type[S]) -> S:
        """Starts a server for this process alone, with its files. Closing the client stops it."""
        # A server that is stopped while it starts cannot clean up.
        with ExitStack() as undo:
            with ctrl_c_postponed():
                server = ServerProcess()
                undo.callback(server.stop)
            client = cls(server.address, server.token)
            client._connection.server = server
            undo.pop_all()
        return client

    def close(self) -> None:
        self._connection.close()

    def __enter__(self: S) -> S:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _run(self, call: Call) -> Any:
        try:
            return self._ask(call) if call.task in _QUICK_TASKS else self._see_through(call)
        except UnavailableError:
            if self._connection.server is not None and (code := self._connection.server.exit_code()):
                raise UnavailableError(f"The engine died with code {code}. Memory may have run out.") from None
            raise

    def _see_through(self, call: Call) -> Any:
        job = self._start(call)
        try:
            return job.result(call.progress)
        except UnavailableError:
            job._undelivered = True
            raise
        finally:
            # Where the network or our disk failed, and not the job, its result can still be fetched.
            if not job._undelivered:
                _discard(job)

    def _start(self, call: Call) -> Job[Any]:
        paths, destination = self._prepare(call)
        with ExitStack() as undo:
            # Only the answer tells the id, without which the job could not be cancelled.
            with uploaded(self._connection, call, paths, for_job=True), ctrl_c_postponed():
                started = self._connection.call(self._connection.stub.StartJob, call.request)
                job: Job[Any] = Job(self._connection, started.id, destination)
                undo.callback(_discard, job)
            fuse = call.request.fuse
            if (fuse.HasField("mask_voxels") or fuse.half_map_voxels) and not started.file_names:
                # Version 0.1.0, which lists no files either, would go on without them.
                raise InputError("This server takes mask and half_maps only as files. Give files, or update it.")
            job._inputs = [*call.inputs, *paths]
            if destination is not None:
                destination.check(job._inputs, file_names(started))
            undo.pop_all()
        return job

    def _ask(self, call: Call) -> Any:
        with uploaded(self._connection, call, self._prepare(call)[0], for_job=False):
            answer = self._connection.call(self._connection.stub.Run, call.request)
        Display(call.progress).show([], answer.notices)
        return results.build(call.task, answer.outputs, answer.notices, results.inline)

    def _prepare(self, call: Call) -> tuple[list[str], Destination | None]:
        """Rewords the request for the server. Returns the files to upload, and where to save the outputs here."""
        task = getattr(call.request, call.task)
        if self._connection.server is not None:
            call.request.working_directory = os.getcwd()
            return [], None
        if not call.upload:
            return [], None

        destination = None
        out = getattr(task, "out", "")
        if out and call.upload is True:
            destination = Destination.of(call.task, out, task.overwrite)
            destination.check(call.inputs)
            task.ClearField("out")

        if call.upload == "saxs":
            curve = getattr(task, "saxs", None)
            return _move_to_upload(curve, "path", "upload:"), None

        paths = _list_inputs(call, task) + _move_to_upload(getattr(task, "saxs", None), "path")
        for name in "path", "mask", "half_maps":
            paths += [path for path in _move_to_upload(task, name) if not os.path.isdir(path)]
        call.request.working_directory = f"upload:{mirrored('.')}"
        if destination is not None:
            destination.check(paths)
        return paths, destination


def _discard(job: Job[Any]) -> None:
    with suppress(FusionBridgeError):
        job.delete()


def _list_inputs(call: Call, task: Any) -> list[str]:
    """Only the engine knows which files a STAR file or a job's folder leads to, so this machine's is asked."""
    holder = task if call.task == "inspect" else getattr(task, "particles", None)
    if holder is None or (holder is not task and holder.table.HasField("images")):
        return []

    # The upload has no links, so the server must be given the paths by which the files were found here.
    for name in "path", "image_root":
        if getattr(holder, name):
            setattr(holder, name, os.path.realpath(getattr(holder, name)))
    listing = Call(blobs=call.blobs)
    listing.request.list_inputs.request.CopyFrom(call.request)
    with Remote.private() as local:
        paths: list[str] = local._run(listing)
    if holder is not task:
        _move_to_upload(holder, "path")
    _move_to_upload(holder, "image_root")
    return paths


def _move_to_upload(message: Any, field: str, prefix: str = "") -> list[str]:
    """Gives a field's paths the names that they have in the upload, and returns what they are here."""
    value = getattr(message, field, "")
    paths = [os.path.realpath(path) for path in ([value] if isinstance(value, str) else value) if path]
    names = [f"{prefix}/{mirrored(path)}" for path in paths]
    if not isinstance(value, str):
        value[:] = names
    elif names:
        setattr(message, field, names[0])
    return paths
