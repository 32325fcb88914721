"""The scripts of examples/, run as their own first lines say."""

import json
import re
import shutil
import sys
from pathlib import Path

import pytest

import fusionbridge_engine
from support import REPOSITORY, STAR, cli, make_certificate, python_environment, require, run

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


def recipe(name):
    return (REPOSITORY / "examples" / name).read_text().replace("\\\n", " ")


@pytest.mark.parametrize("command", [
    re.search(r"(?m)^ExecStart=(.*)", recipe("fusionbridge.service"))[1].split(),
    json.loads(re.search(r"(?m)^ENTRYPOINT (.*)", recipe("Containerfile"))[1]),
], ids=["systemd", "container"])
def test_a_recipes_command_serves_with_our_paths_and_on_loopback(command, serve, tmp_path):
    _, verb, *words = command
    options = dict(zip(words[::2], words[1::2]))
    assert verb == "serve" and options.pop("--root") and options.pop("--state")
    _, certificate, _, key = make_certificate(tmp_path / "cert.pem")
    ours = {"--listen": "127.0.0.1:0", "--tls-cert": certificate, "--tls-key": key}

    server = serve(*(word for flag, value in options.items() for word in (flag, ours.get(flag, value))))

    token = cli("token", "add", "alice", "--state", server.state).stdout
    with server.client(token=token, tls=certificate) as client:
        assert client.inspect(STAR)["particles"] == 400


def test_systemd_finds_no_fault_in_the_unit(tmp_path):
    require(shutil.which("systemd-analyze"), "systemd is not installed.")
    unit = tmp_path / "fusionbridge.service"
    unit.write_text(recipe(unit.name).replace("/opt/fusionbridge/bin", str(fusionbridge_engine.folder())))

    assert unit.name not in run("systemd-analyze", "verify", unit).stderr
