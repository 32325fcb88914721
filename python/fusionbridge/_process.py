"""A server that belongs to this process, and cannot outlive it."""

from __future__ import annotations

import os
import secrets
import shutil
import subprocess
import tempfile
import weakref
from typing import IO

import fusionbridge_engine

from .errors import UnavailableError

_STOP_SECONDS = 30


class ServerProcess:
    def __init__(self) -> None:
        self.token = secrets.token_hex(32)
        log = tempfile.TemporaryFile()
        try:
            # The server stops when its standard input closes, which the system does however this process dies.
            # In a session of its own it does not get the terminal's Ctrl-C, which is ours to act on.
            self._process = subprocess.Popen(
                [fusionbridge_engine.launcher(), "serve", "--private"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env={**os.environ, "FUSIONBRIDGE_TOKEN": self.token},
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            log.close()
            raise UnavailableError(f"The engine cannot be started: {error}") from error

        leftovers: list[str] = []
        self.stop = weakref.finalize(self, _stop, self._process, log, leftovers, os.getpid())
        try:
            assert self._process.stdout is not None
            self.address = self._process.stdout.readline().decode().strip()
            if not self.address:
                code = self._process.wait()
                log.seek(0)
                raise UnavailableError(f"The engine ended with code {code}: {log.read().decode(errors='replace')}")
            if self.address.startswith("unix:"):
                # The socket lies in the server's temporary folder, which a server that is killed cannot remove.
                leftovers.append(os.path.dirname(self.address.removeprefix("unix:")))
        except BaseException:
            self.stop()
            raise

    def exit_code(self) -> int | None:
        """How the server ended, if it has or does within a moment."""
        try:
            return self._process.wait(1)
        except subprocess.TimeoutExpired:
            return None


def _stop(process: subprocess.Popen[bytes], log: IO[bytes], leftovers: list[str], owner: int) -> None:
    # A forked child inherits this object, but the server is still the parent's.
    if os.getpid() != owner:
        return
    with log, process:
        # A forked child may hold the pipe open, so closing it is not enough. On Windows "terminate" would kill.
        if os.name == "posix":
            process.terminate()
        try:
            process.communicate(timeout=_STOP_SECONDS)
        except subprocess.TimeoutExpired:
            process.kill()
    for folder in leftovers:
        shutil.rmtree(folder, ignore_errors=True)
