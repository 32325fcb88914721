"""The examples of the readmes and of docs/, run as they stand on a small project.

Those in C# are run by test_packaging.py and by the C# tests.
"""

import importlib.util
import re
import shlex
import shutil
import sys
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import fusionbridge as fb
import phantom
from fusionbridge.remote import Remote
from support import REPOSITORY, STAR, cli, make_certificate
from surface import flags_of

PAGES = {
    path.relative_to(REPOSITORY).as_posix(): path.read_text()
    for pattern in ("README.md", "docs/*.md", "python/README.md", "src/*/README.md")
    for path in sorted(REPOSITORY.glob(pattern))
}
SCRIPTS = {name: found for name, page in PAGES.items() if (found := re.findall(r"(?s)```python\n(.*?)```", page))}
COMMANDS = list(dict.fromkeys(re.findall(r"(?m)^    fusionbridge (.*)", "\n".join(PAGES.values()))))
# These take minutes at the docs' size. The C# tests run them smaller.
SLOW_VERBS = "demo", "paper"


@pytest.fixture
def folder(project, tmp_path, monkeypatch):
    """A working directory with every file that the examples name."""
    job = "Refine3D/job012"
    for name, source in {
        phantom.STACK: phantom.STACK, STAR: STAR, "run_data.star": STAR, "particles.star": STAR,
        "curve.dat": "curve.dat", "mine.dat": "curve.dat", "saxs.dat": "curve.dat", "map.mrc": "expected/fused.mrc",
        **{f"half{half}.mrc": f"expected/plain_half{half}_unfil.mrc" for half in (1, 2)},
        **{f"{job}/run_half{half}_class001_unfil.mrc": f"expected/plain_half{half}_unfil.mrc" for half in (1, 2)},
    }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(project.folder / source, tmp_path / name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    return tmp_path


@pytest.mark.filterwarnings("ignore::fusionbridge.FusionBridgeWarning")
@pytest.mark.parametrize("page", SCRIPTS)
def test_python(page, project, folder, serve, private_server, monkeypatch):
    certainty = {"rlnMaxValueProbDistribution": np.linspace(0, 1, len(project.images))}
    project.write_star(folder / "run_data.star", **certainty)
    if importlib.util.find_spec("starfile") is None:
        # That package is only on PyPI. This gives what it would read.
        tables = {"optics": pd.DataFrame([phantom.OPTICS]), "particles": pd.DataFrame({**project.columns, **certainty})}
        monkeypatch.setitem(sys.modules, "starfile", SimpleNamespace(read=lambda path: dict(tables)))
    # One private server for all calls saves starting one for each.
    monkeypatch.setattr(Remote, "private", lambda: nullcontext(private_server))
    names = {
        "fb": fb,
        "images": project.images,
        "angles": project.stacked("rlnAngleRot", "rlnAngleTilt", "rlnAnglePsi"),
        "shifts": project.stacked("rlnOriginXAngst", "rlnOriginYAngst"),
        "defocus": project.stacked("rlnDefocusU", "rlnDefocusV", "rlnDefocusAngle"),
        "pixel_size": phantom.PIXEL_SIZE,
        **dict(zip(["q", "intensity", "sigma"], project.curve)),
    }

    for script in SCRIPTS[page]:
        if "cryo.lab.example:50051" in script:
            server = serve("--listen", "localhost:0", *make_certificate(folder / "lab-ca.pem"), root=folder)
            script, names["token"] = script.replace("cryo.lab.example:50051", server.address), server.token
        exec(compile(script, page, "exec"), names)
        for output in "fused", "Fused":
            shutil.rmtree(output, ignore_errors=True)


def test_commands(folder):
    ran = []
    for command in COMMANDS:
        verb, *arguments = shlex.split(command, comments=True)
        # Brackets and words in capitals mark a synopsis, of which the flags can be checked.
        if verb in SLOW_VERBS or re.search(r"\[|\b[A-Z]{3,}\b", " ".join(arguments)):
            assert set(re.findall(r"--[a-z-]+", command)) <= set(flags_of(verb)), command
            continue

        cli(verb, *arguments)
        ran.append(verb)
        if "--out" in arguments:
            assert Path(out := arguments[arguments.index("--out") + 1]).exists()
            shutil.rmtree(out, ignore_errors=True)
    assert {"fuse", "inspect", "token"} <= set(ran)
