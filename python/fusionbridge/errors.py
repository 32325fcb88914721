"""What can go wrong. Each message is the one that the command line prints."""

from __future__ import annotations

import sys
import warnings
from typing import Any

from .v1.tasks_pb2 import Failure


class FusionBridgeError(Exception):
    """The base of every error here."""


class InputError(FusionBridgeError, ValueError):
    """Something that you can mend: a bad file, a wrong option, a limit. The command line exits with 2."""


class MissingInputError(InputError, FileNotFoundError):
    """A file, a job or an output is not there."""


class OutputExistsError(InputError, FileExistsError):
    """A result is already there, and ``overwrite`` was not set."""


class OutsideRootError(InputError, PermissionError):
    """A path leads out of the server's root."""


class LimitExceededError(InputError):
    """The work exceeds a limit of the server, the memory or a disk, or the server's queue is full."""


class CurveMismatchError(FusionBridgeError):
    """The curve does not fit the particles. The command line exits with 3.

    ``result`` has all that was made all the same: the other maps, and the report with the likely cause.
    """

    def __init__(self, message: str, result: Any = None) -> None:
        super().__init__(message)
        self.result = result


class JobCancelledError(FusionBridgeError):
    """Someone cancelled the job."""


class JobCutOffError(FusionBridgeError):
    """The server stopped or died while the job ran."""


class JobTimeoutError(FusionBridgeError, TimeoutError):
    """The job did not end within the time that ``result`` was given. It goes on."""


class AuthenticationError(FusionBridgeError):
    """The server wants another token."""


class UnavailableError(FusionBridgeError, ConnectionError):
    """The server does not answer, or the engine cannot be started."""


class InternalError(FusionBridgeError):
    """A fault in FusionBridge. The command line exits with 1."""


class FusionBridgeWarning(UserWarning):
    """Something was assumed or found that may make the result wrong."""


_UNAVAILABLE, _UNAUTHENTICATED = 14, 16
_BY_STATUS_CODE: dict[int, type[FusionBridgeError]] = {
    Failure.KIND_CANCELLED: JobCancelledError,
    Failure.KIND_BAD_INPUT: InputError,
    Failure.KIND_NOT_FOUND: MissingInputError,
    Failure.KIND_OUTPUT_EXISTS: OutputExistsError,
    Failure.KIND_OUTSIDE_ROOT: OutsideRootError,
    Failure.KIND_LIMIT_EXCEEDED: LimitExceededError,
    Failure.KIND_CURVE_DOES_NOT_FIT: CurveMismatchError,
    Failure.KIND_CUT_OFF: JobCutOffError,
    _UNAVAILABLE: UnavailableError,
    _UNAUTHENTICATED: AuthenticationError,
}


def _from_status(code: int, message: str) -> FusionBridgeError:
    """The error for a gRPC status code or a failure's kind, which are the same numbers."""
    return _BY_STATUS_CODE.get(code, InternalError)(message)


def _warn(text: str) -> None:
    """Warns at the user's own line."""
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(text, FusionBridgeWarning, stacklevel=level)
