"""Writes a job's outputs on this machine as the command line would: whole or not at all, and over nothing."""

from __future__ import annotations

import errno
import os
import uuid
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from . import _arguments
from .errors import InputError, InternalError, LimitExceededError, OutputExistsError
from .v1 import tasks_pb2 as pb

# It is written last and removed first, so that a folder which has it is complete.
_REPORT = "report.json"
# The command line prints this one, and does not write it.
_SUMMARY = "summary.txt"
_DISK_IS_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@dataclass(frozen=True)
class Files:
    """A job's outputs as files. They share the result's arrays."""

    #: Each file's header, and the array that follows it.
    contents: Mapping[str, tuple[bytes, NDArray[Any]]]
    #: These and the other files that the task may write, where an earlier run's must not pass for this one's.
    names: list[str]
    #: The job's inputs, as far as they are known here.
    inputs: list[str]

    @classmethod
    def of(cls, job: pb.Job, contents: Mapping[str, tuple[bytes, NDArray[Any]]], inputs: Iterable[str]) -> Files:
        return cls(contents, file_names(job), [*inputs, job.subject])


def file_names(job: pb.Job) -> list[str]:
    # Version 0.1.0 does not list them, and has one output that a job may lack.
    listed = job.file_names or (["fused.mrc"] if job.task == "fuse" else [])
    names = dict.fromkeys([*listed, *(output.name for output in job.outputs if output.name != _SUMMARY)])
    if strays := [name for name in names if Path(name).name != name or name in ("", "..")]:
        raise InternalError(f"The server names an output {strays[0]!r}, which is not a file's name.")
    return sorted(names, key=lambda name: name == _REPORT)


@dataclass(frozen=True)
class Destination:
    """A folder for all of a job's outputs, or a file for the only one that is wanted."""

    where: Path
    overwrite: bool
    only: str | None = None

    @classmethod
    def of(cls, task: str, out: str, overwrite: bool) -> Destination:
        return cls(Path(out).absolute(), overwrite, {"check": "report.html", "reconstruct": "map.mrc"}.get(task))

    def check(self, inputs: Iterable[str], names: Iterable[str] = (_REPORT,)) -> None:
        """Until a job has been accepted, only its report's name is known."""
        paths = self._paths(names).values()
        for path in paths:
            if os.path.isdir(path) or os.path.isfile(path.parent):
                clash, need = (path, "file") if os.path.isdir(path) else (path.parent, "folder")
                raise InputError(f"{clash}: A {need} is needed here, but this is none. Write the result elsewhere.")
        existing = list(filter(os.path.exists, paths))
        if existing and not self.overwrite:
            raise OutputExistsError(
                f"{existing[0]}: This result already exists. Write it elsewhere, or add overwrite=True."
            )
        for source in filter(os.path.exists, inputs if existing else ()):
            if any(path.samefile(source) for path in existing):
                raise InputError(f"{source}: This input would be replaced by a result. Write the result elsewhere.")

    def save(self, files: Files, consolation: str = "") -> list[Path]:
        self.check(files.inputs, files.names)
        paths = self._paths(files.names)
        folder = path = self.where if self.only is None else self.where.parent
        missing = [above for above in (folder, *folder.parents) if not os.path.exists(above)]
        drafts = {name: folder / f".{uuid.uuid4().hex}.partial" for name in paths if name in files.contents}
        try:
            folder.mkdir(parents=True, exist_ok=True)
            for name, draft in drafts.items():
                path = paths[name]
                _write(draft, *files.contents[name])
            for name, path in reversed(paths.items()):
                if name == _REPORT or name not in drafts:
                    path.unlink(missing_ok=True)
            for name, draft in drafts.items():
                draft.replace(path := paths[name])
            return [paths[name] for name in drafts]
        except OSError as error:
            raise (LimitExceededError if error.errno in _DISK_IS_FULL else InputError)(
                f"{path}: Cannot be written: {error.strerror}. Free some disk space, or choose a folder that you may "
                f"write to.{consolation}"
            ) from error
        finally:
            # After a success there is no draft, and no folder is empty.
            for draft in filter(os.path.exists, drafts.values()):
                draft.unlink()
            for made in missing:
                with suppress(OSError):
                    made.rmdir()

    def _paths(self, names: Iterable[str]) -> dict[str, Path]:
        return {name: self.where / name for name in names} if self.only is None else {self.only: self.where}


class Saveable:
    """A result that can be written later, by whoever has it."""

    def save(self, folder: str | os.PathLike[str], *, overwrite: bool = False) -> list[Path]:
        """Writes every output into a folder, under the command line's names, and returns the files' paths.

        Maps are written from the result's own arrays, so save before you change those.

        :param overwrite: Replaces an earlier result, of which no file stays.
        """
        where = Path(_arguments.path("folder", folder)).absolute()
        destination = Destination(where, _arguments.switch("overwrite", overwrite))
        if "_files" not in vars(self):
            raise InputError("This result was not made by a job, so it has no files. Save the one that a task returns.")
        return destination.save(vars(self)["_files"])

    def _keep(self, files: Files) -> None:
        vars(self)["_files"] = files


def _write(path: Path, header: bytes, body: NDArray[Any]) -> None:
    with path.open("xb") as file:
        file.write(header)
        file.write(body.data)
        file.flush()
        os.fsync(file.fileno())
