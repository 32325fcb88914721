"""Reads the STAR files that the engine writes: loops only, a row on each line."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

#: A STAR file's blocks by name, each with its columns by label, as ``Particles.from_table`` takes them.
Tables = dict[str, dict[str, NDArray[Any]]]

_VALUE = re.compile(r"""["]([^"]*)"|'([^']*)'|(\S+)""")


def parse(text: str) -> Tables:
    blocks: dict[str, tuple[list[str], list[list[str]]]] = {}
    labels: list[str] = []
    rows: list[list[str]] = []
    for line in text.split("\n"):
        if line.startswith("data_"):
            labels, rows = blocks.setdefault(line[len("data_"):] or "particles", ([], []))
        elif line.startswith("_"):
            labels.append(line.split()[0][1:])
        elif line and line != "loop_" and not line.startswith("#"):
            rows.append(["".join(parts) for parts in _VALUE.findall(line)])
    return {
        name: {label: _column([row[place] for row in rows]) for place, label in enumerate(labels)}
        for name, (labels, rows) in blocks.items()
    }


def _column(values: list[str]) -> NDArray[Any]:
    for kind in np.int64, np.float64:
        try:
            return np.array(values).astype(kind)
        except (ValueError, OverflowError):
            pass
    return np.array(values)
