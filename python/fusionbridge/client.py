"""The client of a lab's server."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, Concatenate, ParamSpec, TypeVar

from . import tasks
from ._call import Call
from .backend import Backend
from .job import Job, JobStatus
from .remote import Remote
from .v1 import service_pb2 as service

P = ParamSpec("P")
R = TypeVar("R")


@dataclass(frozen=True)
class ServerInfo:
    """A server's version, limits and load."""

    version: str
    max_upload_bytes: int
    max_box: int
    max_queued_jobs: int
    max_running_jobs: int
    memory_bytes: int
    queued_jobs: int
    running_jobs: int
    upload_bytes: int
    #: What jobs and uploads may hold on disk; 0 for no limit.
    max_state_bytes: int = 0
    state_bytes: int = 0
    #: A job is deleted this long after its end; 0 for never.
    keep_days: float = 0
    #: The name of this client's token, if it has one.
    user: str = ""
    #: Whether this client sees everyone's jobs.
    administrator: bool = False


class _Starter(Backend):
    """Makes a task return its job in place of its result."""

    def __init__(self, server: Remote) -> None:
        self._server = server

    def _run(self, call: Call) -> Any:
        return self._server._start(call)


def _method(task: Callable[..., Any], backend_of: Callable[[Remote], Backend]) -> Any:
    def method(self: Remote, /, *args: Any, **kwargs: Any) -> Any:
        return task(*args, backend=backend_of(self), **kwargs)

    # help() and editors read the signature, in which the client takes the place of "backend".
    signature = inspect.signature(task)
    parameters = [inspect.Parameter("self", inspect.Parameter.POSITIONAL_ONLY), *signature.parameters.values()]
    method.__dict__["__signature__"] = signature.replace(parameters=[p for p in parameters if p.name != "backend"])
    return functools.update_wrapper(method, task)


def _waiting(task: Callable[P, R]) -> Callable[Concatenate[Remote, P], R]:
    method: Callable[Concatenate[Remote, P], R] = _method(task, lambda client: client)
    return method


def _starting(task: Callable[P, R]) -> Callable[Concatenate[Remote, P], Job[R]]:
    method: Callable[Concatenate[Remote, P], Job[R]] = _method(task, _Starter)
    return method


class Client(Remote):
    """A connection to ``fusionbridge serve``. Its tasks take the arguments of the functions with the same names.

    Paths are the server's, under its root, unless a task is given ``upload``. ``fuse`` waits, cancels the work on
    Ctrl-C and leaves no job behind; ``start_fuse`` returns a :class:`Job` at once, which stays until it is deleted.
    """

    fuse = _waiting(tasks.fuse)
    reconstruct = _waiting(tasks.reconstruct)
    check = _waiting(tasks.check)
    inspect = _waiting(tasks.inspect)
    shell_slices = _waiting(tasks.shell_slices)
    fuse_shell = _waiting(tasks.fuse_shell)

    start_fuse = _starting(tasks.fuse)
    start_reconstruct = _starting(tasks.reconstruct)
    start_shell_slices = _starting(tasks.shell_slices)

    def info(self) -> ServerInfo:
        info = self._connection.repeat(self._connection.stub.GetServerInfo, service.GetServerInfoRequest())
        return ServerInfo(**{field.name: getattr(info, field.name) for field in fields(ServerInfo)})

    def jobs(self) -> list[JobStatus]:
        """Every job that this client's token may see, oldest first, without its stages."""
        listing = functools.partial(self._connection.stream, self._connection.stub.ListJobs, service.ListJobsRequest())
        return self._connection.retry(lambda: [JobStatus._of(job) for job in listing()])

    def job(self, job_id: str) -> Job[Any]:
        """A job that this or another process has started."""
        return Job(self._connection, job_id)

    def __repr__(self) -> str:
        return f"<Client of {self._connection.address}>"
