"""The command line, servers and other Pythons, as processes that a test starts and ends."""

import json
import os
import re
import subprocess
import sys
import textwrap
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

import fusionbridge as fb
import fusionbridge_engine

REPOSITORY = Path(__file__).parents[2]
STAR = "Refine3D/job012/run_data.star"
PATIENCE_SECONDS = 120


def run(*command, code=0, timeout=PATIENCE_SECONDS, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=timeout, **options)
    assert done.returncode == code, done.stdout + done.stderr
    return done


def require(present, reason):
    """Skips a test whose outside program is missing, or fails it where nothing may skip."""
    if not present:
        (pytest.fail if os.environ.get("FUSIONBRIDGE_REQUIRE_EXTERNAL") else pytest.skip)(reason)


def cli(*arguments, **options):
    return run(fusionbridge_engine.launcher(), *arguments, **options)


def flags(options):
    """The command line's spelling of Python's keywords."""
    for name, value in options.items():
        yield "--class" if name == "class_number" else f"--{name.replace('_', '-')}"
        yield from () if value is True else value if isinstance(value, tuple) else (value,)


def python_environment(**variables):
    return {**os.environ, "PYTHONPATH": str(REPOSITORY / "python"), **variables}


@contextmanager
def start_python(script, *arguments, **variables):
    """Another Python, as if at a terminal of its own. It is killed if it outlives the context."""
    # A run in the background hands down that Ctrl-C is ignored.
    heed = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    with subprocess.Popen(
        [sys.executable, "-u", "-c", heed + textwrap.dedent(script), *map(str, arguments)],
        stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, start_new_session=True,
        env=python_environment(**variables),
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline, "It never came about."
        time.sleep(0.02)


def start_slow(client, star, **options):
    job = client.start_fuse(star, threads=1, **options)
    wait_until(lambda: any(job.status().stages.values()))
    return job


def make_certificate(path, name="IP:127.0.0.1"):
    """A self-signed certificate, with its key beside it. Returns the options that give them to a server."""
    key = path.with_suffix(".key")
    run("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-days", 1,
        "-subj", "/CN=test", "-addext", f"subjectAltName={name}", "-keyout", key, "-out", path)
    return "--tls-cert", path, "--tls-key", key


def files_under(folder):
    return sorted(str(path.relative_to(folder)) for path in Path(folder).rglob("*") if not path.is_dir())


def children_of(pid):
    return [int(child) for task in Path(f"/proc/{pid}/task").glob("*/children") for child in task.read_text().split()]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


class Server:
    """``fusionbridge serve``, on its Unix socket or on loopback."""

    def __init__(self, root, state, *options, through=()):
        """:param through: A command that runs the server's in its place, such as prlimit."""
        command = [*through, fusionbridge_engine.launcher(), "serve", "--root", root, "--state", state, *options]
        self.state = Path(state)
        self._log = self.state.with_suffix(".log")
        with self._log.open("a") as log:
            self.process = subprocess.Popen(
                list(map(str, command)), stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=log, text=True,
            )
        self.address = self.process.stdout.readline().strip()
        assert self.address, self._log.read_text()

    @property
    def token(self):
        path = self.state / "token"
        return path.read_text().strip() if path.exists() else None

    def client(self, **options):
        return fb.Client(self.address, **{"token": self.token, **options})

    def log(self):
        return [json.loads(line) for line in self._log.read_text().split("\n")[:-1]]

    def events(self, job_id, pattern):
        lines = [line for line in self.log() if line["State"].get("JobId") == job_id]
        return [line for line in lines if re.search(pattern, line["Message"])]

    def stored(self):
        """The files of jobs and uploads."""
        return [name for name in files_under(self.state) if "/" in name]

    def open_files(self):
        """The data files that it holds open."""
        paths = [os.path.realpath(link) for link in Path(f"/proc/{self.process.pid}/fd").iterdir()]
        return [path for path in paths if any(part in path for part in ("/jobs/", "/uploads/", ".mrc", ".star"))]

    def kill(self):
        self.process.kill()
        self.process.communicate()

    def stop(self):
        self.process.terminate()
        self.process.communicate(timeout=PATIENCE_SECONDS)
        return self.process.returncode
