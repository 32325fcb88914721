"""Shows a job's stages and notices as they come."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from typing import Any

from ._call import Progress, require_progress
from .errors import _warn
from .v1 import tasks_pb2 as pb


class Display:
    """Is given whole states, and shows what is new in each."""

    def __init__(self, progress: Progress) -> None:
        self._progress = require_progress(progress)
        self._fractions: dict[str, float] = {}
        self._bars: dict[str, Any] = {}
        self._notices_shown = 0

    def show(self, stages: Iterable[pb.Stage], notices: Sequence[pb.Notice]) -> None:
        for notice in notices[self._notices_shown:]:
            if notice.warning:
                _warn(notice.text)
            elif self._progress is True:
                _tqdm().write(notice.text, file=sys.stderr)
        self._notices_shown = len(notices)

        for stage in stages:
            if self._fractions.get(stage.name) != stage.fraction:
                self._fractions[stage.name] = stage.fraction
                if callable(self._progress):
                    self._progress(stage.name, stage.fraction)
                elif self._progress:
                    self._draw(stage)

    def close(self) -> None:
        for bar in self._bars.values():
            bar.close()

    def _draw(self, stage: pb.Stage) -> None:
        if stage.name not in self._bars:
            # A log gets no bars. A notebook does, though its stream is no terminal either.
            disable = False if "ipykernel" in sys.modules else None
            layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}"
            self._bars[stage.name] = _tqdm()(desc=stage.name, total=100, bar_format=layout, disable=disable)
        bar = self._bars[stage.name]
        bar.update(int(100 * stage.fraction) - bar.n)
        if stage.fraction >= 1:
            bar.close()


def _tqdm() -> Any:
    # Imported late: it is slow to load, and in a notebook without widgets it warns.
    from tqdm.auto import tqdm

    return tqdm
