"""Finds the .NET engine that the wheel carries, and runs its command line.

This stands apart from the ``fusionbridge`` package so that the command starts without importing NumPy and gRPC.
"""

import os
import sys
from pathlib import Path

VARIABLE = "FUSIONBRIDGE_ENGINE"


def folder() -> Path:
    """The published engine: the folder that FUSIONBRIDGE_ENGINE names, or else the wheel's own."""
    return Path(os.path.expanduser(os.environ.get(VARIABLE) or Path(__file__).parent / "bin")).absolute()


def launcher() -> Path:
    """The engine's executable."""
    path = folder() / ("fusionbridge.exe" if sys.platform == "win32" else "fusionbridge")
    if not path.is_file():
        raise FileNotFoundError(
            f"The engine {path} is not there. Install the package with pip, or set {VARIABLE} to the folder that "
            '"dotnet publish src/FusionBridge.Cli" wrote.'
        )
    return path


def main() -> None:
    """The ``fusionbridge`` command."""
    try:
        command = [str(launcher()), *sys.argv[1:]]
    except FileNotFoundError as error:
        sys.exit(f"error: {error}")

    if sys.platform == "win32":
        import signal
        import subprocess

        # Windows cannot replace a process. The engine gets Ctrl-C too, and its exit code says what came of it.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)
