"""Particles that are in memory. Their columns go to the engine under RELION's labels, and it checks them there."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import numbers, wrong_type
from .errors import InputError, _warn

Columns = dict[str, NDArray[Any]]

_ANGLES = "rlnAngleRot", "rlnAngleTilt", "rlnAnglePsi"
# A full turn in radians, with room for rounding. Fewer angles than this may well all be small.
_FULL_TURN, _FEWEST_ANGLES = 6.3, 4


@dataclass(frozen=True, eq=False, repr=False)
class Particles:
    """Aligned particles. Make them with :meth:`from_arrays` or :meth:`from_table`."""

    columns: Columns
    optics: Columns = field(default_factory=dict)
    images: NDArray[Any] | None = None

    @classmethod
    def from_arrays(
        cls,
        images: ArrayLike,
        angles: ArrayLike,
        *,
        pixel_size: float,
        shifts: ArrayLike | None = None,
        defocus: ArrayLike | None = None,
        phase_shift: ArrayLike | None = None,
        half_set: ArrayLike | None = None,
        voltage: float = 300.0,
        spherical_aberration: float = 2.7,
        amplitude_contrast: float = 0.1,
    ) -> Particles:
        """Particles in RELION's conventions.

        :param images: (n, y, x). A memory map will do. The in-process back end reads C-ordered float32 in place.
        :param angles: (n, 3): rot, tilt and psi, in degrees.
        :param pixel_size: In Å.
        :param shifts: (n, 2): the origin's x and y, in Å.
        :param defocus: (n, 3): U and V in Å, and the angle in degrees. Without it no CTF is corrected.
        :param phase_shift: (n,), in degrees.
        :param half_set: (n,): 1 or 2. Without it the particles are split by a fixed seed.
        :param voltage: In kV.
        :param spherical_aberration: In mm.
        """
        columns = {
            **_split("angles", numbers("angles", angles), *_ANGLES),
            **_split("shifts", shifts, "rlnOriginXAngst", "rlnOriginYAngst"),
            **_split("defocus", defocus, "rlnDefocusU", "rlnDefocusV", "rlnDefocusAngle"),
            **_split("phase_shift", phase_shift, "rlnPhaseShift"),
            **_split("half_set", half_set, "rlnRandomSubset"),
        }
        optics = {
            "rlnImagePixelSize": numbers("pixel_size", pixel_size),
            "rlnVoltage": numbers("voltage", voltage),
            "rlnSphericalAberration": numbers("spherical_aberration", spherical_aberration),
            "rlnAmplitudeContrast": numbers("amplitude_contrast", amplitude_contrast),
        }
        return cls.from_table(columns, images, optics)

    @classmethod
    def from_table(cls, table: Any, images: ArrayLike | None = None, optics: Any = None) -> Particles:
        """Particles from columns with RELION's labels.

        :param table: A DataFrame, a structured array or a mapping of columns; or what ``starfile.read`` returns, a
            mapping with "particles" and "optics".
        :param images: (n, y, x), one for each row. Without them, rlnImageName says where they are.
        :param optics: The optics table, unless ``table`` brings it.
        """
        return cls._of("table", table, images, optics)

    @classmethod
    def _of(cls, name: str, table: Any, images: ArrayLike | None, optics: Any) -> Particles:
        if isinstance(table, Mapping) and "particles" in table:
            table, optics = table["particles"], table.get("optics") if optics is None else optics
        columns = _columns(name, table)
        angles = [columns.get(label, np.empty(0)) for label in _ANGLES]
        if all(values.dtype.kind == "f" and values.ndim == 1 for values in angles):
            warn_of_radians("angles", np.concatenate(angles))
        return cls(
            columns,
            {} if optics is None else _columns("optics", optics),
            None if images is None else _images(images),
        )

    def __repr__(self) -> str:
        count = len(next(iter(self.columns.values()), ()))
        return f"<Particles: {count}, {'without images' if self.images is None else f'images {self.images.shape}'}>"


def warn_of_radians(name: str, degrees: NDArray[Any]) -> None:
    if degrees.size >= _FEWEST_ANGLES and 0 < np.abs(degrees).max() <= _FULL_TURN:
        _warn(f"All {name} lie within ±2π, so they look like radians. They are read as degrees: use numpy.degrees.")


def _images(images: ArrayLike) -> NDArray[Any]:
    try:
        array = np.asarray(images)
    except (TypeError, ValueError):
        raise wrong_type("images", images, "an array (n, y, x)") from None
    if array.ndim == 0:
        raise wrong_type("images", images, "an array (n, y, x)")
    return array


def _split(name: str, values: ArrayLike | None, *labels: str) -> Columns:
    if values is None:
        return {}
    array = numbers(name, values)
    row = (len(labels),) if len(labels) > 1 else ()
    if array.ndim == 0 or array.shape[1:] != row:
        expected = f"(n, {len(labels)})" if row else "(n,)"
        raise InputError(f"{name} must have the shape {expected}, but has {array.shape}. Give a row for each particle.")
    return dict(zip(labels, array.reshape(len(array), len(labels)).T))


def _columns(name: str, table: Any) -> Columns:
    keys = table.keys() if hasattr(table, "keys") else getattr(getattr(table, "dtype", None), "names", None)
    labels = {str(key).lstrip("_"): key for key in (() if keys is None else keys)}
    try:
        columns = {label: np.atleast_1d(table[key]) for label, key in labels.items() if label.startswith("rln")}
    except ValueError as error:
        raise InputError(f"{name} has a column that is no array: {error} Give one value for each row.") from error
    if not columns:
        raise InputError(
            f"{name}, of type {type(table).__name__}, has no columns with RELION's labels, such as rlnAngleRot. "
            "Give a path, a table with such columns, or Particles.from_arrays(...)."
        )
    return columns
