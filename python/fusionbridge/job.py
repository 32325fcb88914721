"""A job on a server."""

from __future__ import annotations

import itertools
import time
from collections.abc import Generator
from contextlib import closing, nullcontext, suppress
from dataclasses import dataclass
from datetime import datetime, timezone
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arguments import text
from ._connection import Connection
from ._saving import Destination, Files
from .backend import BaseJob, R
from .errors import JobTimeoutError, MissingInputError, UnavailableError
from .v1 import service_pb2 as service
from .v1 import tasks_pb2 as pb

# How long a wait for a job outlasts its server. A server that is told to stop takes up to 25 seconds.
_RESTART_SECONDS = 60


@dataclass(frozen=True)
class JobStatus:
    """A job at one moment."""

    id: str
    task: str
    subject: str
    #: "queued" or "running"; in the end "done", "failed", "cancelled" or "cut_off".
    state: str
    created: datetime
    #: Each stage that has begun, and how far it is from 0 to 1.
    stages: dict[str, float]
    #: Why the job did not end as done.
    error: str | None
    #: The name of the token that started it; empty for the server's single token.
    owner: str = ""

    @classmethod
    def _of(cls, job: pb.Job) -> JobStatus:
        return cls(
            job.id,
            job.task,
            job.subject,
            pb.Job.State.Name(job.state).removeprefix("STATE_").lower(),
            datetime.fromtimestamp(job.created_ms / 1000, timezone.utc),
            {stage.name: stage.fraction for stage in job.stages},
            job.failure.message or None,
            job.owner,
        )


class Job(BaseJob[R]):
    """Work on a server. It goes on without this object and this process, and stays until it is deleted."""

    def __init__(self, connection: Connection, job_id: str, destination: Destination | None = None) -> None:
        self.id = text("job_id", job_id)
        self._connection = connection
        self._reference = service.JobRef(id=job_id)
        self._destination = destination
        #: The job has outputs, but the last attempt to fetch and save them failed.
        self._undelivered = False

    def status(self) -> JobStatus:
        return JobStatus._of(self._connection.repeat(self._connection.stub.GetJob, self._reference))

    def cancel(self) -> JobStatus:
        """Returns when the work has stopped. A job that has already ended stays as it is."""
        return JobStatus._of(self._connection.repeat(self._connection.stub.CancelJob, self._reference))

    def delete(self) -> None:
        attempts = itertools.count()

        def attempt() -> None:
            # An attempt whose answer was lost may have done it.
            with suppress(MissingInputError) if next(attempts) else nullcontext():
                self._connection.call(self._connection.stub.DeleteJob, self._reference)

        self._connection.retry(attempt)

    def __repr__(self) -> str:
        return f"<Job {self.id} at {self._connection.address}>"

    def _watch(self, until: float) -> Generator[pb.Job, None, None]:
        attempt = partial(self._connection.stream, self._connection.stub.WatchJob, self._reference, until)
        try:
            with closing(self._connection.persist(attempt, _RESTART_SECONDS, until)) as states, suppress(TimeoutError):
                for job in states:
                    yield job
                    if job.ended_ms:
                        return
                    if time.monotonic() >= until:
                        break
        except UnavailableError as error:
            if self._connection.server is not None:
                raise
            raise UnavailableError(f'{error} (client.job("{self.id}") finds this job again)') from None
        raise JobTimeoutError(f"Job {self.id} has not ended yet, and goes on. Call result again, or cancel it.")

    def _read(self, output: pb.Output) -> tuple[bytes, NDArray[np.uint8]]:
        file = np.empty(output.size_bytes, np.uint8)
        filled = 0

        def rest() -> Generator[service.Chunk, None, None]:
            request = service.FetchOutputRequest(job_id=self.id, name=output.name, offset_bytes=filled)
            return self._connection.stream(self._connection.stub.FetchOutput, request)

        with closing(self._connection.persist(rest)) as chunks:
            for chunk in chunks:
                data = np.frombuffer(chunk.data, np.uint8)
                file[filled:filled + data.size] = data
                filled += data.size
        if filled != file.size:
            raise UnavailableError(f"The server sent {filled} of the {file.size} bytes of {output.name}.")
        return file[:output.offset_bytes].tobytes(), file[output.offset_bytes:]

    def _save(self, files: Files) -> None:
        if self._destination is not None:
            self._destination.save(
                files, f' The result is still on the server: client.job("{self.id}").result().save(folder) writes it.'
            )
            self._destination = None

    def _deliver(self, job: pb.Job) -> Any:
        try:
            result = super()._deliver(job)
            self._undelivered = False
            return result
        except Exception:
            self._undelivered = True
            raise
