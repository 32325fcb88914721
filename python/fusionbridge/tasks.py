"""What the engine can do. Options have the names and defaults of the command line's flags."""

from __future__ import annotations

from typing import Any, Literal, Union, cast

import numpy as np
from numpy.typing import ArrayLike

from ._call import Call, Curve, Path, Progress, Upload, choose
from ._options import fill
from .backend import Backend
from .inprocess import InProcess
from .particles import warn_of_radians
from .remote import Remote
from .results import CheckResult, FusedShell, FuseResult, Reconstruction, Report, ShellSlices
from .v1 import tasks_pb2 as pb

BackendChoice = Union[Literal["grpc", "pythonnet"], Backend]
Selector = Literal["area_weighted", "direct_sum", "interpolated", "stability", "positivity"]


def fuse(
    particles: Any,
    saxs: Curve | None = None,
    out: Path | None = None,
    *,
    method: Literal["constrained", "harmonic"] = "constrained",
    sym: str | None = None,
    mask: Path | ArrayLike | None = None,
    diameter: float | None = None,
    saxs_unit: Literal["A", "nm"] | None = None,
    saxs_curve: int | None = None,
    half_maps: tuple[Path, Path] | tuple[ArrayLike, ArrayLike] | None = None,
    keep_poses: bool = False,
    validate: bool = False,
    no_learned: bool = False,
    force: bool = False,
    overwrite: bool = False,
    class_number: int | None = None,
    image_root: Path | None = None,
    pixel_size: float | None = None,
    phase_flipped: bool = False,
    resolution: float | None = None,
    threads: int | None = None,
    progress: Progress = True,
    upload: Upload = False,
    backend: BackendChoice = "grpc",
) -> FuseResult:
    """Corrects a map for preferred orientation, as ``fusionbridge fuse`` does. Lengths are in Å.

    :param particles: A STAR file, a cryoSPARC .cs or .csg file, the folder of a RELION or cryoSPARC job, a table with
        rln columns, or :class:`Particles`.
    :param saxs: A curve's file, or (q, I, sigma) or (q, I).
    :param out: A folder for the maps and reports. Without it nothing is written.
    :param sym: A point group such as "D2".
    :param mask: A map that is non-zero wherever the particle may be: a file, or a cube on the particles' grid.
    :param diameter: Of a sphere about the box's centre that holds the particle.
    :param saxs_unit: "A" if q is in 1/Å, "nm" if in 1/nm. By default the file or the particle's size tells.
    :param saxs_curve: Which of the file's measured curves, counted from 1, if it has several.
    :param half_maps: A refinement's unfiltered half maps, as two files or two cubes. With them no image is read.
    :param keep_poses: Takes the poses as given, and leaves no junk out.
    :param validate: Also solves without the most tilted particles, and scores each map on their images.
    :param no_learned: Leaves out the network that adds fine detail in the gap.
    :param force: Fuses even a curve that does not fit.
    :param class_number: Keeps only the particles of this class, counted from 1.
    :param image_root: The first folder in which image paths are looked up.
    :param pixel_size: Where the particles have none, or a wrong one.
    :param phase_flipped: The images are already multiplied by the CTF's sign.
    :param resolution: Leaves out finer detail, which saves time and memory.
    :param progress: True for bars and notes on standard error, False for silence, or a function of a stage's name and
        its fraction. Warnings come as :class:`FusionBridgeWarning` in any case.
    :param upload: For a lab's server. True: all paths are this machine's, ``out`` too. "saxs": only the curve's is.
    :param backend: "grpc" starts a private server and stops it; "pythonnet" runs the engine in this process.
    :raises CurveMismatchError: The curve does not fit. The error's ``result`` has the other maps and the report.
    :raises InputError: A file or an option is at fault.
    """
    return cast(FuseResult, _run_task("fuse", **locals()))


def reconstruct(
    particles: Any,
    out: Path | None = None,
    *,
    sym: str | None = None,
    subset: Literal[1, 2] | None = None,
    overwrite: bool = False,
    class_number: int | None = None,
    image_root: Path | None = None,
    pixel_size: float | None = None,
    phase_flipped: bool = False,
    resolution: float | None = None,
    threads: int | None = None,
    progress: Progress = True,
    upload: bool = False,
    backend: BackendChoice = "grpc",
) -> Reconstruction:
    """The plain map, as ``fusionbridge reconstruct`` and relion_reconstruct make it. See :func:`fuse` for the rest.

    :param out: An MRC file to write.
    :param subset: One half set only.
    """
    return cast(Reconstruction, _run_task("reconstruct", **locals()))


def check(
    map: Path | ArrayLike,
    saxs: Curve,
    *,
    pixel_size: float | None = None,
    saxs_unit: Literal["A", "nm"] | None = None,
    saxs_curve: int | None = None,
    html: Path | None = None,
    overwrite: bool = False,
    threads: int | None = None,
    progress: Progress = True,
    upload: Upload = False,
    backend: BackendChoice = "grpc",
) -> CheckResult:
    """Compares any map with a curve, as ``fusionbridge check`` does. See :func:`fuse` for the rest.

    A curve that does not fit is an answer here, not an error: see the result's ``compatible``.

    :param map: An MRC file, or a cube (z, y, x).
    :param pixel_size: In Å. A cube needs it; for a file it replaces the header's.
    :param html: A file to write the page with the plots to.
    """
    return cast(CheckResult, _run_task("check", **locals()))


def inspect(
    file: Path,
    *,
    image_root: Path | None = None,
    saxs_curve: int | None = None,
    upload: bool = False,
    backend: BackendChoice = "grpc",
) -> Report:
    """What the engine understands of particles, a map or a curve, as ``fusionbridge inspect --json`` tells it."""
    return cast(Report, _run_task("inspect", progress=False, **locals()))


def shell_slices(
    particles: Any,
    *,
    sym: str | None = None,
    class_number: int | None = None,
    image_root: Path | None = None,
    pixel_size: float | None = None,
    phase_flipped: bool = False,
    resolution: float | None = None,
    threads: int | None = None,
    progress: Progress = True,
    upload: bool = False,
    backend: BackendChoice = "grpc",
) -> list[ShellSlices]:
    """The particles' Fourier samples on each shell below Nyquist, from radius 1 up. See :func:`fuse` for options."""
    return cast(list[ShellSlices], _run_task("slice_shells", **locals()))


def fuse_shell(
    directions: ArrayLike,
    values: ArrayLike,
    intensity: float,
    *,
    weights: ArrayLike | None = None,
    degree: int | None = None,
    rank_tolerance: float | None = None,
    coefficient_size: float | None = None,
    selector: Selector | None = None,
    at: ArrayLike | None = None,
    backend: BackendChoice = "grpc",
) -> FusedShell:
    """The harmonic method on one circle or sphere of Fourier space.

    :param directions: (n,) angles in degrees on a circle, or (n, 3) vectors on a sphere.
    :param values: (n,), complex. Each also stands for its conjugate in the opposite direction.
    :param intensity: The integral of |F|² over the unit circle or sphere: 2π or 4π times the mean.
    :param weights: (n,): how much each sample counts where not all can be fitted.
    :param degree: The highest degree of the series. By default the least that fits any values.
    :param rank_tolerance: The values' relative error. What the samples see more weakly counts as unmeasured.
    :param coefficient_size: The expected size of a coefficient, where the weights are inverse variances.
    :param selector: How to choose between the two roots.
    :param at: Further directions at which to evaluate the fits.
    """
    call = Call()
    call.request.fuse_shell.CopyFrom(pb.FuseShell(
        directions=call.array("directions", directions),
        values=call.array("values", values, pb.ELEMENT_TYPE_COMPLEX128),
        weights=None if weights is None else call.array("weights", weights),
        at=None if at is None else call.array("at", at),
    ))
    fill(call, "fuse_shell", dict(
        intensity=intensity, degree=degree, rank_tolerance=rank_tolerance, coefficient_size=coefficient_size,
        selector=selector,
    ))
    if np.ndim(directions) == 1:
        warn_of_radians("directions", np.asarray(directions))
    return cast(FusedShell, _run(call, backend))


def _run_task(task: str, *, progress: Progress, upload: Upload, backend: BackendChoice, **arguments: Any) -> Any:
    call = Call(progress, upload)
    fill(call, task, arguments)
    return _run(call, backend)


def _run(call: Call, backend: BackendChoice) -> Any:
    if isinstance(backend, Backend):
        return backend._run(call)
    if choose("backend", backend, {"grpc": False, "pythonnet": True}):
        return InProcess()._run(call)
    with Remote.private() as server:
        return server._run(call)
