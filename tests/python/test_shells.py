"""The harmonic method's parts, on both back ends."""

import mrcfile
import numpy as np
import pytest
from numpy.testing import assert_allclose

import fusionbridge as fb
from support import STAR


def test_slices_sample_the_plain_maps_transform_and_can_be_fused(backend, here):
    shells = fb.shell_slices(STAR, resolution=20, backend=backend)

    assert [shell.radius for shell in shells] == [1, 2, 3, 4, 5, 6]
    shell = shells[3]
    assert_allclose(shell.q, 2 * np.pi * 4 / 128)
    waves = np.exp(-2j * np.pi * shell.radius * shell.directions[:, :, None] * (np.arange(32) - 16) / 32)
    transform = np.einsum("zyx,nx,ny,nz->n", mrcfile.read("expected.mrc"), *waves.transpose(1, 0, 2))
    strong = shell.weights > np.median(shell.weights)
    assert np.linalg.norm((shell.values - transform)[strong]) < 0.15 * np.linalg.norm(transform[strong])

    intensity = 8 * np.pi * np.mean(abs(shell.values) ** 2)
    fused = fb.fuse_shell(
        shell.directions, shell.values, intensity, weights=shell.weights, degree=6, rank_tolerance=0.05, backend=backend
    )
    assert fused.outcome == "fused"


def test_the_papers_circle(backend):
    degrees = np.array([30, 35, 38, 40, 95, 105, 110, 120])
    sin, cos = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
    values = (2 * sin ** 5 + cos + 2 * cos ** 3) ** 2

    shell = fb.fuse_shell(degrees, values, 155.74085, at=degrees, backend=backend)

    assert shell.outcome == "fused"
    assert_allclose([shell.lower_bound, *shell.roots], [76.27684, 4.238670, 0.240801], rtol=1e-5)
    assert_allclose(shell.fused_values, values, atol=1e-9)
    assert_allclose((shell.candidates ** 2).sum(axis=1), 155.74085)
    assert_allclose(shell.fused, shell.candidates[shell.choice])


def test_a_sphere_with_too_little_intensity_keeps_its_em_only_fit(backend):
    directions = np.random.default_rng(1).normal(size=(12, 3))
    values = 1 + 1j * directions[:, 2] / np.linalg.norm(directions, axis=1)

    shell = fb.fuse_shell(
        directions, values, 0.1, weights=np.ones(12), degree=6, selector="direct_sum", at=-directions, backend=backend
    )

    assert (shell.outcome, shell.roots, shell.choice, shell.degree) == ("below_lower_bound", [], None, 6)
    assert shell.candidates.shape == (0, 49)
    assert_allclose(shell.fused_values, values.conj(), atol=1e-9)


@pytest.mark.parametrize("message, directions, options", [
    ("2 directions, but 3 values", [0, 10], {}),
    ("has 2 columns, but needs 3", np.ones((3, 2)), {}),
    ("rank tolerance is 2", [0, 10, 20], {"rank_tolerance": 2}),
    ("coefficient size is -1", [0, 10, 20], {"coefficient_size": -1}),
])
def test_a_bad_shell_is_refused(backend, message, directions, options):
    with pytest.raises(fb.InputError, match=message):
        fb.fuse_shell(directions, [1, 2, 3], 10, **options, backend=backend)
