"""docs/tutorial.md, command by command in a shell."""

import os
import re
import shutil
from pathlib import Path

import pytest

import fusionbridge_engine
from support import REPOSITORY, require, run

PAGE = (REPOSITORY / "docs/tutorial.md").read_text()
COMMANDS = re.findall(r"(?m)^    (\S.*)", PAGE)


def shell(commands, folder):
    path = os.pathsep.join([str(Path(fusionbridge_engine.launcher()).parent), os.environ["PATH"]])
    return run("sh", "-ec", "\n".join(commands), cwd=folder, env={**os.environ, "PATH": path}, timeout=600).stdout


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    """The tutorial's folder, and what was printed, after the steps that need no RELION."""
    start = tmp_path_factory.mktemp("reader")
    printed = shell([command for command in COMMANDS if not command.startswith("relion_")], start)
    return start / "tutorial", " ".join(printed.split())


def test_it_prints_and_writes_what_the_page_says(followed):
    folder, printed = followed
    report = (folder / "Fused/report.html").read_text()
    files = set(re.findall(r"`(Fused/[\w.]+)`", PAGE))

    assert len(files) >= 8 and [name for name in files if not (folder / name).exists()] == []
    for words in "usable yes", "Severe preferred orientation", "The curve fits":
        assert f"`{words}`" in PAGE and words in printed
    for section in "The maps in 3D", "Measured or inferred", "What to do next", "For your paper's methods":
        assert f'"{section}"' in PAGE and f"<h2>{section}</h2>" in report


def test_relion_gives_a_resolution_from_the_plain_halves(followed):
    require(shutil.which("relion_postprocess"), "RELION is not installed.")
    folder, _ = followed

    shell([command for command in COMMANDS if command.startswith("relion_")], folder)

    resolution = re.search(r"_rlnFinalResolution\s+(\S+)", (folder / "Fused/postprocess.star").read_text())
    assert 5.2 < float(resolution[1]) < 20
