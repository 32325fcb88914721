import shutil
import tempfile
from pathlib import Path

import numpy as np
import pytest

import fusionbridge as fb
import phantom
from support import STAR, Server, cli


@pytest.fixture(scope="session")
def project(tmp_path_factory):
    """A project with the command line's results in it: "expected" from fuse, and "expected.mrc" from reconstruct."""
    project = phantom.simulate(tmp_path_factory.mktemp("projet à part"))
    cli("fuse", STAR, "--saxs", "curve.dat", "--out", "expected", cwd=project.folder)
    cli("reconstruct", STAR, "--out", "expected.mrc", cwd=project.folder)
    return project


@pytest.fixture
def here(project, monkeypatch):
    """Makes the project the working directory."""
    monkeypatch.chdir(project.folder)
    return project


@pytest.fixture(scope="session")
def slow_star(project):
    """Particles, within the project, that keep one thread busy for far longer than a test needs to interrupt it."""
    large = phantom.simulate(project.folder / "slow", box=128, count=10)
    large.columns["rlnImageName"] = [name.replace("@", "@slow/") for name in large.columns["rlnImageName"]]
    return large.write_star("many.star", **{label: np.tile(values, 5000) for label, values in large.columns.items()})


@pytest.fixture(scope="session")
def private_server():
    with fb.Client.private() as client:
        yield client


@pytest.fixture(params=["grpc", "pythonnet"])
def backend(request):
    """Each back end. The gRPC one is a private server that all tests share, which saves starting one for each."""
    return request.getfixturevalue("private_server") if request.param == "grpc" else request.param


@pytest.fixture
def short_folder():
    """A folder whose path leaves room for a socket's name."""
    folder = Path(tempfile.mkdtemp())
    yield folder
    shutil.rmtree(folder)


@pytest.fixture
def serve(project, short_folder, monkeypatch):
    """Starts servers, one after another on the same state. In the end each must stop cleanly and have met no fault."""
    monkeypatch.delenv("FUSIONBRIDGE_TOKEN", raising=False)
    servers = []

    def start(*options, root=project.folder, state=short_folder / "state", through=()):
        servers.append(Server(root, state, *options, through=through))
        return servers[-1]

    yield start
    assert not any([server.stop() for server in servers if server.process.poll() is None])
    assert [line for server in servers for line in server.log() if line["LogLevel"] == "Error"] == []


@pytest.fixture
def server(serve):
    """A server on loopback, with a token and the project as its root."""
    return serve("--listen", "localhost:0")
