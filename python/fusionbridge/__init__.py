"""Corrects cryo-EM maps for preferred orientation, with the help of a SAXS curve.

    import fusionbridge as fb
    result = fb.fuse("run_data.star", saxs="curve.dat", out="fused")
    result.map, result.em_only, result.pixel_size, result.report

The work is done by the engine of the ``fusionbridge`` command: in a private server, on a lab's server (:class:`Client`)
or in this process (``backend="pythonnet"``).
"""

from .client import Client, ServerInfo
from .errors import (
    AuthenticationError,
    CurveMismatchError,
    FusionBridgeError,
    FusionBridgeWarning,
    InputError,
    InternalError,
    JobCancelledError,
    JobCutOffError,
    JobTimeoutError,
    LimitExceededError,
    MissingInputError,
    OutputExistsError,
    OutsideRootError,
    UnavailableError,
)
from .job import Job, JobStatus
from .particles import Particles
from .results import CheckResult, FusedShell, FuseResult, Reconstruction, ShellSlices
from .tasks import check, fuse, fuse_shell, inspect, reconstruct, shell_slices

__version__ = "0.2.0"

__all__ = [
    "AuthenticationError",
    "CheckResult",
    "Client",
    "CurveMismatchError",
    "FuseResult",
    "FusedShell",
    "FusionBridgeError",
    "FusionBridgeWarning",
    "InputError",
    "InternalError",
    "Job",
    "JobCancelledError",
    "JobCutOffError",
    "JobStatus",
    "JobTimeoutError",
    "LimitExceededError",
    "MissingInputError",
    "OutputExistsError",
    "OutsideRootError",
    "Particles",
    "Reconstruction",
    "ServerInfo",
    "ShellSlices",
    "UnavailableError",
    "check",
    "fuse",
    "fuse_shell",
    "inspect",
    "reconstruct",
    "shell_slices",
]
