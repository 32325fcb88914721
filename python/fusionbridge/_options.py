"""Puts a task's keywords into the fields that have the same names, so that an option needs no code of its own."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from . import _arguments
from ._call import Call, choose
from .errors import InputError
from .v1 import tasks_pb2 as pb

#: The keywords whose field has another name.
FIELDS = {"html": "out", "file": "path", "map": "path"}
#: The keywords that take a cube in place of a file, and their fields for it.
VOXEL_FIELDS = {"map": "voxels", "mask": "mask_voxels", "half_maps": "half_map_voxels"}
_REQUIRED = {"file", "map", "intensity"}


def fill(call: Call, name: str, arguments: dict[str, Any]) -> None:
    task = getattr(call.request, name)
    task.SetInParent()
    if "particles" in arguments:
        task.particles.CopyFrom(call.particles(arguments.pop("particles")))
    number = arguments.pop("saxs_curve", None) if "saxs" in arguments else None
    number = None if number is None else _arguments.whole("saxs_curve", number)
    if "saxs" in arguments and (curve := call.curve(arguments.pop("saxs"), arguments.pop("saxs_unit"))) is not None:
        task.saxs.CopyFrom(curve)
        if number is not None:
            task.saxs.curve = number

    for keyword, value in arguments.items():
        if value is not None or keyword in _REQUIRED:
            field = FIELDS.get(keyword, keyword)
            message = task if field in task.DESCRIPTOR.fields_by_name else task.particles
            _set(call, message, message.DESCRIPTOR.fields_by_name[field], keyword, value)


def _set(call: Call, message: Any, field: Any, keyword: str, value: Any) -> None:
    if hasattr(getattr(message, field.name), "extend"):
        _set_pair(call, message, keyword, value)
    elif keyword in VOXEL_FIELDS and not _arguments.is_path(value):
        getattr(message, VOXEL_FIELDS[keyword]).CopyFrom(call.array(keyword, value, pb.ELEMENT_TYPE_FLOAT32))
    else:
        setattr(message, field.name, _plain(call, field, keyword, value))


def _plain(call: Call, field: Any, keyword: str, value: Any) -> Any:
    if field.enum_type:
        return _choice(keyword, value, field.enum_type)
    if field.type == field.TYPE_STRING:
        return _arguments.path(keyword, value) if field.name == "out" else call.input(keyword, value)
    if field.type == field.TYPE_BOOL:
        return _arguments.switch(keyword, value)
    return (_arguments.number if field.type == field.TYPE_DOUBLE else _arguments.whole)(keyword, value)


def _choice(keyword: str, value: Any, enum: Any) -> Any:
    """The contract's value for a name: "harmonic" is METHOD_HARMONIC."""
    names = {item.name.partition("_")[2].lower() if item.number else None: item.number for item in enum.values}
    return choose(keyword, value, names)


def _set_pair(call: Call, message: Any, keyword: str, value: Any) -> None:
    if _arguments.is_path(value):
        raise InputError(f"{keyword} is one path. Give a pair.")
    pair = list(value) if isinstance(value, Iterable) and getattr(value, "shape", None) != () else None
    if pair is not None and len(pair) in (0, 2) and all(map(_arguments.is_path, pair)):
        getattr(message, keyword).extend([call.input(keyword, path) for path in pair])
    elif pair is not None and len(pair) == 2 and not any(map(_arguments.is_path, pair)):
        cubes = [call.array(f"{keyword}[{index}]", cube, pb.ELEMENT_TYPE_FLOAT32) for index, cube in enumerate(pair)]
        getattr(message, VOXEL_FIELDS[keyword]).extend(cubes)
    else:
        raise _arguments.wrong_type(keyword, value, "two paths or two cubes")
