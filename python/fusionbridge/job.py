"""A job on a server."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime, timezone
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._connection import Connection
from ._saving import Destination
from .backend import BaseJob, R
from .errors import UnavailableError
from .v1 import service_pb2 as service
from .v1 import tasks_pb2 as pb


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
        )


class Job(BaseJob[R]):
    """Work on a server. It goes on without this object and this process, and stays until it is deleted."""

    def __init__(self, connection: Connection, job_id: str, destination: Destination | None = None) -> None:
        self.id = job_id
        self._connection = connection
        self._reference = service.JobRef(id=job_id)
        self._destination = destination
        self._fetched: dict[str, NDArray[np.uint8]] = {}
        #: The job has outputs, but the last attempt to fetch and save them failed.
        self._undelivered = False

    def status(self) -> JobStatus:
        return JobStatus._of(self._connection.call(self._connection.stub.GetJob, self._reference))

    def cancel(self) -> JobStatus:
        """Returns when the work has stopped. A job that has already ended stays as it is."""
        return JobStatus._of(self._connection.call(self._connection.stub.CancelJob, self._reference))

    def delete(self) -> None:
        self._connection.call(self._connection.stub.DeleteJob, self._reference)

    def __repr__(self) -> str:
        return f"<Job {self.id} at {self._connection.address}>"

    def _watch(self) -> Generator[pb.Job, None, None]:
        try:
            with closing(self._connection.stream(self._connection.stub.WatchJob, self._reference)) as states:
                for job in states:
                    yield job
                    if job.ended_ms:
                        return
        except UnavailableError as error:
            if self._connection.server is not None:
                raise
            raise UnavailableError(f'{error} (client.job("{self.id}") finds this job again)') from None

    def _read(self, output: pb.Output) -> NDArray[np.uint8]:
        file = self._fetched[output.name] = np.empty(output.size_bytes, np.uint8)
        request = service.FetchOutputRequest(job_id=self.id, name=output.name)
        filled = 0
        with closing(self._connection.stream(self._connection.stub.FetchOutput, request)) as chunks:
            for chunk in chunks:
                data = np.frombuffer(chunk.data, np.uint8)
                file[filled:filled + data.size] = data
                filled += data.size
        if filled != file.size:
            raise UnavailableError(f"The server sent {filled} of the {file.size} bytes of {output.name}.")
        return file[output.offset_bytes:]

    def _deliver(self, job: pb.Job) -> Any:
        try:
            result = super()._deliver(job)
            if self._destination is not None:
                self._destination.save(self._fetched, self.id)
                self._destination = None
            self._undelivered = False
            return result
        except Exception:
            self._undelivered = True
            raise
        finally:
            self._fetched = {}
