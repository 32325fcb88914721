"""The scripts of examples/, run as their own first lines say."""

import re
import sys
from pathlib import Path

import pytest

from support import REPOSITORY, STAR, python_environment, run

pytestmark = pytest.mark.usefixtures("here")


def example(name, *arguments, **variables):
    return run(sys.executable, REPOSITORY / "examples" / name, *arguments, env=python_environment(**variables)).stdout


def test_fuse_files(tmp_path):
    assert "shape (32, 32, 32) and 4.0 Å" in example("fuse_files.py", STAR, "curve.dat", tmp_path)
    assert (tmp_path / "fused.mrc").read_bytes() == Path("expected/fused.mrc").read_bytes()


def test_in_process():
    plain, corrected = map(float, re.findall(r"ball (\S+)", example("in_process.py")))
    assert corrected > max(plain, 0.9)


def test_lab_server(server):
    assert " fuse " in example("lab_server.py", server.address, STAR, "curve.dat", FUSIONBRIDGE_TOKEN=server.token)
    assert server.stored() == []


def test_bare_grpc(server, tmp_path):
    example("bare_grpc.py", server.address, STAR, "curve.dat", tmp_path / "map.mrc", FUSIONBRIDGE_TOKEN=server.token)
    assert (tmp_path / "map.mrc").read_bytes() == Path("expected/fused.mrc").read_bytes()
