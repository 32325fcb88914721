"""Sends a call's arrays, and those of its files that the server cannot see."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from ._call import Blob, Call
from ._connection import Connection
from ._progress import Display
from .errors import FusionBridgeError, InputError, MissingInputError
from .v1 import service_pb2 as service
from .v1 import tasks_pb2 as pb

_CHUNK_BYTES = 1 << 20


@dataclass(frozen=True)
class LocalFile:
    path: Path
    size: int

    @classmethod
    def at(cls, path: str) -> LocalFile:
        if not os.path.isfile(path):
            raise MissingInputError(f"{path}: There is no such file to upload. Check the path.")
        return cls(Path(path), os.path.getsize(path))

    def pieces(self, size: int) -> Iterator[bytes]:
        with self.path.open("rb") as file:
            yield from iter(lambda: file.read(size), b"")


def mirrored(path: str) -> str:
    """The name under which a file of this machine is uploaded: its absolute path, made relative."""
    return Path(os.path.abspath(path)).as_posix().lstrip("/")


@contextmanager
def uploaded(connection: Connection, call: Call, paths: Iterable[str], *, for_job: bool) -> Iterator[None]:
    """Uploads for a request that is made within this context, and takes the upload back if that is refused."""
    contents: dict[str, Blob | LocalFile] = {**call.blobs, **{mirrored(path): LocalFile.at(path) for path in paths}}
    connection.refresh()
    if not contents:
        yield
        return

    files = [service.Manifest.File(name=name, size_bytes=content.size) for name, content in contents.items()]
    manifest = service.Manifest(files=files, for_job=for_job)
    upload = _send(connection, manifest, contents.values(), Display(call.progress))
    call.request.upload_id = upload.id
    try:
        yield
    except BaseException:
        with suppress(FusionBridgeError):
            connection.call(connection.stub.DeleteUpload, upload)
        raise


def _send(
    connection: Connection, manifest: service.Manifest, contents: Iterable[Blob | LocalFile], display: Display
) -> service.UploadRef:
    total = sum(file.size_bytes for file in manifest.files)
    failures: list[Exception] = []

    def parts() -> Iterator[service.UploadPart]:
        yield service.UploadPart(manifest=manifest)
        sent = 0
        try:
            for content in contents:
                for piece in content.pieces(_CHUNK_BYTES):
                    yield service.UploadPart(data=piece)
                    sent += len(piece)
                    if total > _CHUNK_BYTES:
                        display.show([pb.Stage(name="Uploading", fraction=sent / total)], [])
        except Exception as error:
            # gRPC reads this on a thread of its own, and would only log the error.
            failures.append(error)

    with closing(display):
        try:
            upload: service.UploadRef = connection.call(connection.stub.Upload, parts())
            return upload
        except InputError:
            if failures:
                raise failures[0] from None
            raise
