"""A task's arguments in the terms of the contract."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar, Union, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments
from .errors import InputError
from .particles import Particles
from .v1 import tasks_pb2 as pb

T = TypeVar("T")
Path = Union[str, "os.PathLike[str]"]
Curve = Union[Path, Sequence[ArrayLike], ArrayLike]
Progress = Union[bool, Callable[[str, float], None]]
Upload = Union[bool, Literal["saxs"]]

DTYPES: dict[int, np.dtype[Any]] = {
    pb.ELEMENT_TYPE_FLOAT32: np.dtype("<f4"),
    pb.ELEMENT_TYPE_FLOAT64: np.dtype("<f8"),
    pb.ELEMENT_TYPE_COMPLEX128: np.dtype("<c16"),
    pb.ELEMENT_TYPE_INT64: np.dtype("<i8"),
    pb.ELEMENT_TYPE_TEXT: np.dtype("u1"),
}
_UNITS = {None: pb.Curve.UNIT_UNSPECIFIED, "A": pb.Curve.UNIT_INVERSE_ANGSTROM, "nm": pb.Curve.UNIT_INVERSE_NANOMETRE}


@dataclass(frozen=True)
class Blob:
    """A caller's array, and the type that the engine wants. It is converted only when it is handed over."""

    values: NDArray[Any]
    dtype: np.dtype[Any]

    @property
    def size(self) -> int:
        return self.values.size * self.dtype.itemsize

    def whole(self) -> NDArray[Any]:
        """The array itself if it has the right type and order, and else a copy."""
        return np.ascontiguousarray(self.values, self.dtype)

    def pieces(self, size: int) -> Iterator[bytes]:
        """The array's bytes, without ever converting all of it at once."""
        rows = max(1, size * len(self.values) // max(1, self.size))
        for first in range(0, len(self.values), rows):
            data = self.values[first:first + rows].astype(self.dtype, copy=False).tobytes()
            yield from (data[start:start + size] for start in range(0, len(data), size))


@dataclass
class Call:
    """A request, the arrays that it names, and how the caller wants it run."""

    progress: Progress = False
    upload: Upload = False
    request: pb.Request = field(default_factory=lambda: pb.Request(terms=pb.Request.TERMS_PYTHON))
    blobs: dict[str, Blob] = field(default_factory=dict)
    #: The paths that the arguments name, so that no result is saved over one.
    inputs: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        require_progress(self.progress)
        choose("upload", self.upload, dict.fromkeys([False, True, "saxs"]))

    @property
    def task(self) -> str:
        return str(self.request.WhichOneof("task"))

    def input(self, name: str, value: Any) -> str:
        path = _arguments.path(name, value)
        self.inputs.append(os.path.abspath(path))
        return path

    def array(self, name: str, values: ArrayLike, element: Any = pb.ELEMENT_TYPE_FLOAT64) -> pb.Array:
        """Keeps an array for the back end to hand over, and returns its description."""
        if np.ma.is_masked(values):
            raise InputError(f"{name} has masked values. Fill them in, or leave them out.")
        try:
            array = np.atleast_1d(values)
        except (TypeError, ValueError) as error:
            raise InputError(f"{name} is not an array: {error} Give rows of one length.") from error
        if not np.can_cast(array.dtype, DTYPES[element], "same_kind"):
            raise InputError(f"{name} must hold {DTYPES[element]} numbers, but holds {array.dtype}. Convert it.")
        return pb.Array(type=element, shape=array.shape, uploaded=self._keep(Blob(array, DTYPES[element])))

    def particles(self, source: Any) -> pb.Particles:
        if _arguments.is_path(source):
            return pb.Particles(path=self.input("particles", source))

        given = source if isinstance(source, Particles) else Particles._of("particles", source, None, None)
        return pb.Particles(table=pb.ParticleTable(
            particles={label: self._column(label, values) for label, values in given.columns.items()},
            optics={label: self._column(label, values) for label, values in given.optics.items()},
            images=None if given.images is None else self.array("images", given.images, pb.ELEMENT_TYPE_FLOAT32),
        ))

    def curve(self, source: Any, unit: str | None) -> pb.Curve | None:
        chosen = choose("saxs_unit", unit, _UNITS)
        if source is None:
            return None
        if _arguments.is_path(source):
            return pb.Curve(path=self.input("saxs", source), unit=chosen)

        if not isinstance(source, (tuple, list)):
            # A table as numpy.loadtxt returns it has a row for each point.
            table = np.atleast_1d(source)
            source = table.T if table.ndim == 2 and len(table) > 3 else table
        columns = [*source[:2], *(column for column in source[2:] if column is not None)]
        try:
            shapes = [np.shape(column) for column in columns]
        except ValueError:
            raise _arguments.wrong_type("saxs", source, "a path, or (q, I, sigma) all of one length") from None
        if len(columns) not in (2, 3) or len(set(shapes)) > 1:
            raise InputError(
                f"saxs must be (q, I) or (q, I, sigma), all of one length, but has {len(columns)} parts with the "
                f"shapes {', '.join(map(str, shapes[:4]))}. Give a path, or such a tuple."
            )
        # The engine leaves out points that hold NaN.
        filled = [np.where(np.ma.getmaskarray(c), np.nan, c) if np.ma.is_masked(c) else c for c in columns]
        return pb.Curve(columns=self.array("saxs", np.stack(filled)), unit=chosen)

    def _column(self, label: str, values: NDArray[Any]) -> pb.Array:
        if values.dtype.kind not in "OSU":
            return self.array(label, values)
        lines = (value.decode() if isinstance(value, bytes) else str(value) for value in values)
        text = np.frombuffer("".join(f"{line}\n" for line in lines).encode(), np.uint8)
        return pb.Array(type=pb.ELEMENT_TYPE_TEXT, shape=values.shape, uploaded=self._keep(Blob(text, text.dtype)))

    def _keep(self, blob: Blob) -> str:
        name = f".array-{len(self.blobs)}"
        self.blobs[name] = blob
        return name


def require_progress(progress: Any) -> Progress:
    if callable(progress):
        return cast(Progress, progress)
    if progress is None or isinstance(progress, (int, np.bool_)):
        return bool(progress)
    raise _arguments.wrong_type("progress", progress, "True, False or a function of a stage and its fraction")


def choose(option: str, value: Any, choices: Mapping[Any, T]) -> T:
    try:
        return choices[value]
    except (KeyError, TypeError):
        known = " or ".join(repr(choice) for choice in choices if choice is not None)
        raise InputError(f"{option} cannot be {reprlib.repr(value)}. Use {known}.") from None
