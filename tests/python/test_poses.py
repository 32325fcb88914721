"""The repaired particles as tables."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import fusionbridge as fb
import phantom
from support import STAR

pytestmark = pytest.mark.usefixtures("here")


def test_junk_in_arrays_comes_back_as_rejected_rows_with_their_own_columns(project, backend):
    images, junk = project.images.copy(), np.arange(0, 400, 25)
    images[junk] = np.random.default_rng(2).normal(0, images.std(), images[junk].shape)
    labels = np.array([f"it's grid {row}" for row in range(400)])
    optics = {label: [value] for label, value in phantom.OPTICS.items()}
    particles = fb.Particles.from_table({**project.columns, "rlnMicrographName": labels}, images, optics)

    result = fb.fuse(particles, progress=False, backend=backend)

    assert_array_equal(result.rejected_particles["particles"]["rlnMicrographName"], labels[junk])
    refined = result.refined_particles
    assert_array_equal(refined["particles"]["rlnDefocusU"], np.delete(project.columns["rlnDefocusU"], junk))
    assert refined["optics"]["rlnVoltage"].tolist() == [300]


def test_the_refined_table_is_the_file_and_can_be_fused_again(private_server, tmp_path):
    result = private_server.fuse(STAR, saxs="curve.dat", out=tmp_path, progress=False)
    again = private_server.fuse(result.refined_particles, keep_poses=True, progress=False)

    assert (tmp_path / "refined_particles.star").read_bytes() == Path("expected/refined_particles.star").read_bytes()
    assert again.report["particles"]["count"] == len(result.refined_particles["particles"]["rlnAngleRot"])
    assert again.refined_particles is None and again.report["poses"]["skipped"] == "it was turned off"
