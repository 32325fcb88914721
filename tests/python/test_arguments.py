"""Whatever is given for an argument, the answer is a result, a warning or an error that names it."""

import inspect
import re
import sys
import warnings
from pathlib import Path

import mrcfile
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import fusionbridge as fb
import phantom
from support import STAR, python_environment, run

pytestmark = pytest.mark.usefixtures("here")

HALVES = "expected/plain_half1_unfil.mrc", "expected/plain_half2_unfil.mrc"
ANGLES = np.array([[10.0, 20, 30], [40, 50, 60]])
CALLS = {
    fb.fuse: {"particles": STAR},
    fb.reconstruct: {"particles": STAR},
    fb.shell_slices: {"particles": STAR},
    fb.check: {"map": "expected.mrc", "saxs": "curve.dat"},
    fb.inspect: {"file": STAR},
    fb.fuse_shell: {"directions": [0, 40], "values": [1, 2], "intensity": 50},
    fb.Particles.from_arrays: {"images": np.ones((2, 4, 4)), "angles": ANGLES, "pixel_size": 1},
    fb.Particles.from_table: {"table": {"rlnAngleRot": [10]}},
    fb.Client: {"address": "unix:unused"},
}


@pytest.mark.parametrize("function", CALLS, ids=lambda function: function.__name__)
@pytest.mark.parametrize("value", [object(), {"a": 1}, [[1], [2, 3], "a"]], ids=["object", "dict", "ragged"])
def test_every_argument_of_a_wrong_type_is_named(function, value):
    for name in inspect.signature(function).parameters:
        with pytest.raises(fb.InputError, match=rf"^{name}\b"):
            function(**{**CALLS[function], name: value})


@pytest.mark.parametrize("name, value", [
    ("diameter", "90"), ("diameter", True), ("threads", 2.5), ("threads", 2 ** 40), ("force", "no"), ("sym", 2),
    ("out", 7), ("out", "\udcff"), ("half_maps", (HALVES[0], np.ones((32, 32, 32)))), ("particles", None),
])
def test_a_plausible_mistake_is_named(name, value):
    with pytest.raises(fb.InputError, match=rf"^{name}\b"):
        fb.fuse(**{"particles": STAR, name: value})


def test_the_arguments_of_jobs_and_results_are_named_too(private_server):
    job = private_server.start_reconstruct(STAR)
    for name, call in {
        "job_id": lambda: private_server.job(7),
        "timeout": lambda: job.result(timeout="1"),
        "progress": lambda: job.result("yes"),
        "folder": lambda: job.result().save(None),
        "overwrite": lambda: job.result().save("unused", overwrite="yes"),
    }.items():
        with pytest.raises(fb.InputError, match=f"^{name} is"):
            call()
    job.delete()


def test_a_mask_and_half_maps_may_be_arrays(backend, tmp_path):
    mask = phantom.density(32, phantom.PIXEL_SIZE) > 0.01
    phantom.write_map(tmp_path / "mask.mrc", mask)
    expected = fb.fuse(STAR, mask=tmp_path / "mask.mrc", half_maps=HALVES, backend=backend)

    result = fb.fuse(STAR, out=tmp_path, mask=mask, half_maps=tuple(map(mrcfile.read, HALVES)), backend=backend)

    assert_array_equal(result.map, expected.map)
    assert result.report["inputs"]["mask"] == "the array mask"


@pytest.mark.parametrize("message, options", {
    "mask: It has 16 voxels a side, but the particles' box is 32": {"mask": np.ones((16, 16, 16))},
    "mask.* must be a cube": {"mask": np.ones((32, 32, 16))},
    "mask: The mask has no voxel above zero": {"mask": np.zeros((32, 32, 32))},
    "mask: Some of its voxels are NaN": {"mask": np.full((32, 32, 32), np.nan)},
    re.escape("half_maps[0]: It has 16 x 16 x 16"): {"half_maps": np.ones((2, 16, 16, 16))},
    re.escape("half_maps[1]: The two half maps are the same"): {"half_maps": np.ones((2, 32, 32, 32))},
}.items())
def test_a_bad_mask_or_half_map_is_named(private_server, message, options):
    with pytest.raises(fb.InputError, match=message):
        private_server.fuse(STAR, **options)


def test_angles_that_look_like_radians_get_a_warning(here, private_server):
    degrees = here.stacked("rlnAngleRot", "rlnAngleTilt", "rlnAnglePsi")
    circle = np.array([10.0, 30, 100, 170])
    for call, angles in [
        (lambda angles: fb.Particles.from_arrays(here.images, angles, pixel_size=4), degrees),
        (lambda angles: private_server.fuse_shell(angles, [1, 2, 1, 2], 50), circle),
    ]:
        with pytest.warns(fb.FusionBridgeWarning, match="look like radians") as warned:
            call(np.radians(angles))
        assert warned[0].filename == __file__
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            call(angles)


def test_a_tilde_is_the_home_folder(backend, here, monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(here.folder))
    monkeypatch.chdir(tmp_path)
    out = f"~/{tmp_path.name}"

    result = fb.fuse(Path("~", STAR), "~/curve.dat", out, half_maps=[f"~/{half}" for half in HALVES], backend=backend)
    result.save(f"{out}/again")

    assert fb.inspect(f"{out}/again/fused.mrc", backend=backend) and list(tmp_path.iterdir()) == []


def test_python_m_is_the_command():
    assert run(sys.executable, "-m", "fusionbridge", "--version", env=python_environment()).stdout.strip() == (
        fb.__version__
    )
    run(sys.executable, "-m", "fusionbridge", "inspect", "nowhere.star", env=python_environment(), code=2)
