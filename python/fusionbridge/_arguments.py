"""Turns an argument into the plain value that the contract takes, or into an error that names it."""

from __future__ import annotations

import operator
import os
import reprlib
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

_INT32_BOUND = 2 ** 31


def wrong_type(name: str, value: Any, wanted: str) -> InputError:
    return InputError(f"{name} is {reprlib.repr(value)}, of type {type(value).__name__}. Give {wanted}.")


def is_path(value: Any) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


def path(name: str, value: Any) -> str:
    """With "~" as this machine's home folder."""
    if not is_path(value):
        raise wrong_type(name, value, "a str or a path")
    return text(name, os.path.expanduser(os.fsdecode(value)))


def text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise wrong_type(name, value, "a str")
    try:
        value.encode()
    except UnicodeEncodeError:
        raise InputError(f"{name} is {value!a}, which is not valid UTF-8. Use another name.") from None
    return value


def switch(name: str, value: Any) -> bool:
    if not isinstance(single := _unwrapped(value), int):
        raise wrong_type(name, value, "True or False")
    return bool(single)


def whole(name: str, value: Any) -> int:
    with suppress(TypeError):
        if not isinstance(single := _unwrapped(value), bool) and abs(result := operator.index(single)) < _INT32_BOUND:
            return result
    raise wrong_type(name, value, "an int below 2³¹")


def number(name: str, value: Any) -> float:
    with suppress(TypeError, ValueError, OverflowError):
        if not isinstance(single := _unwrapped(value), (bool, str, bytes)):
            return float(single)
    raise wrong_type(name, value, "a number")


def numbers(name: str, values: Any) -> NDArray[Any]:
    """A real array, which is the caller's own if it is one. Objects and text are converted."""
    with suppress(TypeError, ValueError):
        array = np.asarray(values)
        if array.dtype.kind in "biuf":
            return array
        if array.dtype.kind in "OSU" and values is not None:
            return array.astype(float)
    raise wrong_type(name, values, "real numbers, in rows of one length")


def _unwrapped(value: Any) -> Any:
    """NumPy's single values, such as mrcfile's voxel size, as Python's."""
    return value.item() if isinstance(value, (np.ndarray, np.generic)) and value.ndim == 0 else value
