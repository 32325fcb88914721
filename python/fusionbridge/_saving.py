"""Writes a server's outputs on this machine as the command line would: whole or not at all, and over nothing."""

from __future__ import annotations

import os
import uuid
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .errors import InputError, OutputExistsError

_FUSE_FILES = (
    "fused.mrc", "em_only.mrc", "plain.mrc", "plain_half1_unfil.mrc", "plain_half2_unfil.mrc", "report.html",
    "report.json",
)


@dataclass(frozen=True)
class Destination:
    """The path for each output that a task may make."""

    paths: dict[str, Path]
    overwrite: bool

    @classmethod
    def of(cls, task: str, out: str, overwrite: bool) -> Destination:
        where = Path(out).absolute()
        if task == "fuse":
            return cls({name: where / name for name in _FUSE_FILES}, overwrite)
        return cls({"report.html" if task == "check" else "map.mrc": where}, overwrite)

    def check(self, inputs: Iterable[str] = ()) -> None:
        for path in self.paths.values():
            if path.is_dir() or path.parent.is_file():
                clash, need = (path, "file") if path.is_dir() else (path.parent, "folder")
                raise InputError(f"{clash}: A {need} is needed here, but this is none. Write the result elsewhere.")
        existing = [path for path in self.paths.values() if path.exists()]
        if existing and not self.overwrite:
            raise OutputExistsError(
                f"{existing[0]}: This result already exists. Write it elsewhere, or add overwrite=True."
            )
        for source in inputs:
            if any(path.samefile(source) for path in existing):
                raise InputError(f"{source}: This input would be replaced by a result. Write the result elsewhere.")

    def save(self, files: Mapping[str, Any], job_id: str) -> None:
        self.check()
        drafts = {name: path.with_name(f".{uuid.uuid4().hex}.partial") for name, path in self.paths.items()}
        try:
            for name, path in self.paths.items():
                if name not in files:
                    continue
                path.parent.mkdir(parents=True, exist_ok=True)
                with drafts[name].open("xb") as draft:
                    draft.write(files[name])
                    draft.flush()
                    os.fsync(draft.fileno())
            for name, path in self.paths.items():
                if name in files:
                    drafts[name].replace(path)
                else:
                    # An earlier run's fused map must not pass for this run's.
                    path.unlink(missing_ok=True)
        except OSError as error:
            raise InputError(
                f"{path}: Cannot be written: {error.strerror}. Free some disk space, or choose a folder that you may "
                f'write to. The result is still on the server, as client.job("{job_id}").'
            ) from error
        finally:
            for unused in filter(os.path.exists, drafts.values()):
                unused.unlink()
