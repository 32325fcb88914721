"""Puts a task's keywords into the fields that have the same names, so that an option needs no code of its own."""

from __future__ import annotations

import os
from typing import Any

from ._call import Call, choose, scalar
from .errors import InputError
from .v1 import tasks_pb2 as pb

#: The keywords whose field has another name.
FIELDS = {"html": "out"}


def fill(call: Call, name: str, arguments: dict[str, Any]) -> None:
    task = getattr(call.request, name)
    task.SetInParent()
    if "particles" in arguments:
        task.particles.CopyFrom(call.particles(arguments.pop("particles")))
    if "map" in arguments:
        _set_map(call, task, arguments.pop("map"))
    if "saxs" in arguments and (curve := call.curve(arguments.pop("saxs"), arguments.pop("saxs_unit"))) is not None:
        task.saxs.CopyFrom(curve)

    for keyword, value in arguments.items():
        if value is not None:
            field = FIELDS.get(keyword, keyword)
            message = task if field in task.DESCRIPTOR.fields_by_name else task.particles
            _set(message, message.DESCRIPTOR.fields_by_name[field], keyword, value)


def choice(keyword: str, value: str | None, enum: Any) -> Any:
    """The contract's value for a name: "harmonic" is METHOD_HARMONIC."""
    names = {item.name.partition("_")[2].lower() if item.number else None: item.number for item in enum.values}
    return choose(keyword, value, names)


def _set(message: Any, field: Any, keyword: str, value: Any) -> None:
    if hasattr(values := getattr(message, field.name), "extend"):
        if isinstance(value, (str, os.PathLike)):
            raise InputError(f"{keyword} is one path. Give a pair.")
        values.extend(os.fspath(item) for item in value)
    elif field.enum_type:
        setattr(message, field.name, choice(keyword, value, field.enum_type))
    else:
        setattr(message, field.name, os.fspath(value) if isinstance(value, os.PathLike) else scalar(value))


def _set_map(call: Call, task: pb.Check, source: Any) -> None:
    if isinstance(source, (str, os.PathLike)):
        task.path = os.fspath(source)
    else:
        task.voxels.CopyFrom(call.array("map", source, pb.ELEMENT_TYPE_FLOAT32))
