"""What the tasks return. Maps are float32 arrays (z, y, x), as mrcfile reads them."""

from __future__ import annotations

import html
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._call import DTYPES
from ._saving import Saveable
from ._star import Tables, parse
from .v1 import tasks_pb2 as pb

Map = NDArray[np.float32]
Report = dict[str, Any]


@dataclass(frozen=True, eq=False, repr=False)
class _Reported(Saveable):
    #: The verdict and the main figures, as the command line prints them.
    summary: str
    report: Report
    report_html: str
    #: What was assumed, chosen or found on the way, warnings included.
    notices: list[str]

    def __str__(self) -> str:
        return self.summary

    def _repr_html_(self) -> str:
        # In a frame, the report's styles and the notebook's leave each other alone. Its 3D view may run there, but
        # cannot reach the notebook.
        return (
            '<iframe title="FusionBridge report" sandbox="allow-scripts" style="width: 100%; height: 48rem; border: 0" '
            f'srcdoc="{html.escape(self.report_html)}"></iframe>'
        )


@dataclass(frozen=True, eq=False, repr=False)
class FuseResult(_Reported):
    """The maps and reports of a fusion. In a notebook it displays as the report."""

    #: None without a curve, or with one that does not fit.
    fused: Map | None
    #: The same method without the curve.
    em_only: Map
    #: What relion_reconstruct gives.
    plain: Map
    #: The plain maps of the two half sets, for the gold-standard FSC.
    half_maps: tuple[Map, Map]
    #: In Å.
    pixel_size: float
    #: The best map, filtered and sharpened for model building. None with the harmonic method.
    sharpened: Map | None = None
    #: The expected RMS error of ``sharpened`` at each voxel, in its units.
    confidence: Map | None = None
    _stars: dict[str, str] = field(default_factory=dict, kw_only=True)

    @cached_property
    def refined_particles(self) -> Tables | None:
        """The particles that were kept, with their new poses, as "optics" and "particles"; None without a repair."""
        return self._tables("refined_particles.star")

    @cached_property
    def rejected_particles(self) -> Tables | None:
        """The junk and the unusable images, as they came; None without a repair."""
        return self._tables("rejected_particles.star")

    def _tables(self, name: str) -> Tables | None:
        return parse(self._stars[name]) if name in self._stars else None

    @property
    def map(self) -> Map:
        """The corrected map: ``fused`` if there is one, and else ``em_only``."""
        return self.em_only if self.fused is None else self.fused

    def __repr__(self) -> str:
        kind = "EM only" if self.fused is None else "fused"
        return f"<FuseResult: {kind}, {len(self.map)}³ voxels of {self.pixel_size:.4g} Å>"


@dataclass(frozen=True, eq=False, repr=False)
class CheckResult(_Reported):
    """How a map compares with a curve. The figures are in ``report``. In a notebook it displays with its plots."""

    @property
    def compatible(self) -> bool:
        """Whether the two can show the same molecule."""
        return bool(self.report["compatible"])

    def __repr__(self) -> str:
        return f"<CheckResult: {'compatible' if self.compatible else 'not compatible'}>"


@dataclass(frozen=True, eq=False, repr=False)
class Reconstruction(Saveable):
    """A plain map."""

    map: Map
    #: In Å.
    pixel_size: float
    notices: list[str]

    def __repr__(self) -> str:
        return f"<Reconstruction: {len(self.map)}³ voxels of {self.pixel_size:.4g} Å>"


@dataclass(frozen=True, eq=False)
class ShellSlices:
    """What the particles' Fourier slices say on one sphere. The arrays go straight into :func:`fuse_shell`."""

    #: In Fourier pixels.
    radius: float
    #: 2π/d, in 1/Å.
    q: float
    #: (n, 3): unit vectors (x, y, z) with x > 0. The opposite direction has the conjugate value.
    directions: NDArray[np.float64] = field(repr=False)
    #: (n,): corrected for the CTF, with the phase origin at the box's centre.
    values: NDArray[np.complex128] = field(repr=False)
    #: (n,): one over the variance of a value's real or imaginary part.
    weights: NDArray[np.float64] = field(repr=False)


@dataclass(frozen=True, eq=False)
class FusedShell:
    """What came of fusing one circle or sphere.

    Coefficients are real and belong to orthonormal harmonics. Even degrees sum to Re F, and odd degrees to Im F.
    """

    #: "fused"; or the EM-only fit stands, as the intensity is "below_lower_bound" or the constant term "determined".
    outcome: str
    intensity: float
    #: I*, the least power of any fit.
    lower_bound: float
    #: The two constant terms that give the intensity, the larger first; none unless fused.
    roots: list[float]
    #: The position of the chosen root.
    choice: int | None
    #: The selector's own estimate of the constant term.
    estimate: float | None
    degree: int
    #: How many combinations of harmonics count as measured.
    rank: int
    fused: NDArray[np.float64] = field(repr=False)
    em_only: NDArray[np.float64] = field(repr=False)
    #: A row of coefficients for each root.
    candidates: NDArray[np.float64] = field(repr=False)
    #: The fits in the directions ``at``.
    fused_values: NDArray[np.complex128] | None = field(default=None, repr=False)
    em_only_values: NDArray[np.complex128] | None = field(default=None, repr=False)


def inline(output: pb.Output) -> NDArray[Any]:
    return typed(output, np.frombuffer(output.data, np.uint8)[output.offset_bytes:])


def typed(output: pb.Output, data: NDArray[np.uint8]) -> NDArray[Any]:
    """An output's bytes as its array, if it is one."""
    return data.view(DTYPES[output.type]).reshape(tuple(output.shape)) if output.type else data


def build(
    task: str,
    outputs: Iterable[pb.Output],
    notices: Iterable[pb.Notice],
    read: Callable[[pb.Output], NDArray[Any]],
) -> Any:
    """A task's result, from its outputs' arrays and bytes."""
    parts = {output.name: _decode(output, read(output)) for output in outputs}
    pixel_size = max(output.pixel_size for output in outputs)
    texts = [notice.text for notice in notices]
    if task in ("fuse", "check"):
        reports = parts["summary.txt"], parts["report.json"], parts["report.html"], texts
        if task == "check":
            return CheckResult(*reports)
        halves = parts["plain_half1_unfil.mrc"], parts["plain_half2_unfil.mrc"]
        maps = parts.get("fused.mrc"), parts["em_only.mrc"], parts["plain.mrc"], halves
        stars = {name: text for name, text in parts.items() if name.endswith(".star")}
        finished = parts.get("sharpened.mrc"), parts.get("confidence.mrc")
        return FuseResult(*reports, *maps, pixel_size, *finished, _stars=stars)
    if task == "reconstruct":
        return Reconstruction(parts["map.mrc"], pixel_size, texts)
    if task == "slice_shells":
        samples = (np.split(parts[name], parts["counts"].cumsum()) for name in ("directions", "values", "weights"))
        return [ShellSlices(*shell) for shell in zip(parts["radii"].tolist(), parts["q"].tolist(), *samples)]
    if task == "fuse_shell":
        known = FusedShell.__dataclass_fields__
        return FusedShell(**{name: part for name, part in {**parts, **parts["report.json"]}.items() if name in known})
    return parts["files.json" if task == "list_inputs" else "report.json"]


def _decode(output: pb.Output, data: NDArray[Any]) -> Any:
    if output.type:
        return data
    text = data.tobytes().decode()
    return json.loads(text) if output.name.endswith(".json") else text
