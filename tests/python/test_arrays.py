"""Arrays and tables give what files give, on both back ends."""

import gc
import tracemalloc

import mrcfile
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import fusionbridge as fb
import phantom
from support import STAR

pytestmark = pytest.mark.usefixtures("here")


def from_arrays(project, images=None, **changes):
    arguments = {
        "angles": project.stacked("rlnAngleRot", "rlnAngleTilt", "rlnAnglePsi"),
        "shifts": project.stacked("rlnOriginXAngst", "rlnOriginYAngst"),
        "defocus": project.stacked("rlnDefocusU", "rlnDefocusV", "rlnDefocusAngle"),
        "half_set": project.columns["rlnRandomSubset"],
        "pixel_size": phantom.PIXEL_SIZE,
    }
    return fb.Particles.from_arrays(project.images if images is None else images, **{**arguments, **changes})


def as_starfile_reads(project):
    return {"optics": pd.DataFrame([phantom.OPTICS]), "particles": pd.DataFrame(project.columns)}


def test_the_main_job_needs_no_file(backend, here):
    result = fb.fuse(from_arrays(here), saxs=here.curve, backend=backend)
    assert_array_equal(result.map, mrcfile.read("expected/fused.mrc"))


@pytest.mark.parametrize("form", {
    "starfile": as_starfile_reads,
    "starfile with images": lambda p: fb.Particles.from_table(as_starfile_reads(p), p.images),
    "one flat table": lambda p: pd.DataFrame({**phantom.OPTICS, **p.columns, "note": "not RELION's"}),
    "structured array": lambda p: pd.DataFrame({**phantom.OPTICS, **p.columns}).to_records(index=False),
    "optics as a dict": lambda p: fb.Particles.from_table(p.columns, optics=phantom.OPTICS),
    "big-endian doubles in Fortran order": lambda p: from_arrays(p, np.asfortranarray(p.images, ">f8")),
    "memory map": lambda p: from_arrays(p, np.memmap(phantom.STACK, "f4", "r", 1024, p.images.shape)),
}.items(), ids=lambda form: form[0])
def test_each_form_of_particles_gives_the_files_map(backend, here, form):
    assert_array_equal(fb.reconstruct(form[1](here), backend=backend).map, mrcfile.read("expected.mrc"))


def test_a_curve_may_be_a_table_in_inverse_nanometres(backend):
    table = np.loadtxt("curve.dat") * [10, 1, 1]
    result = fb.fuse(STAR, table, saxs_unit="nm", backend=backend)

    expected = mrcfile.read("expected/fused.mrc")
    np.testing.assert_allclose(result.map, expected, atol=1e-4 * expected.max())


def test_masked_points_are_left_out_and_numpys_scalars_are_taken(backend, here):
    q, intensity, sigma = here.curve
    hidden = np.arange(len(q)) % 10 == 3
    spoilt = np.ma.array(np.where(hidden, 1e9, intensity), mask=hidden)
    with mrcfile.open("expected.mrc") as file:
        result = fb.check(file.data, (q, spoilt, sigma), pixel_size=file.voxel_size.x, backend=backend)

    assert result.compatible and result.report["saxs"]["points"] == np.sum(~hidden)


@pytest.mark.parametrize("message, arguments", {
    "399 images for 400 particles": lambda p: [from_arrays(p, p.images[1:])],
    "square images": lambda p: [from_arrays(p, p.images[:, 1:])],
    "must have 3 axes": lambda p: [from_arrays(p, p.images[0])],
    "holds complex": lambda p: [from_arrays(p, p.images * 1j)],
    r"angles must have the shape \(n, 3\)": lambda p: [from_arrays(p, angles=np.zeros((3, 400)))],
    "has 7 values": lambda p: [from_arrays(p, half_set=np.ones(7))],
    "row 1.*rlnAngle": lambda p: [from_arrays(p, angles=np.full((400, 3), np.nan))],
    "no columns with RELION's labels": lambda p: [p.images],
    "all of one length": lambda p: [STAR, (p.curve[0], p.curve[1][1:])],
    "has 3 parts": lambda p: [STAR, (p.curve[0], None, p.curve[2])],
    "has 1 parts": lambda p: [STAR, {"q": p.curve[0], "I": p.curve[1]}],
}.items())
def test_a_bad_array_is_named(backend, here, message, arguments):
    with pytest.raises(fb.InputError, match=message):
        fb.fuse(*arguments(here), backend=backend)


@pytest.mark.parametrize("option", ["method", "saxs_unit", "backend", "upload"])
def test_an_unknown_choice_lists_the_known(option):
    with pytest.raises(fb.InputError, match=f"{option} cannot be 'other'. Use .* or "):
        fb.fuse(STAR, **{option: "other"})


def test_in_process_neither_images_nor_maps_are_copied(tmp_path):
    project = phantom.simulate(tmp_path, box=64, count=100)
    particles = from_arrays(project)
    fb.reconstruct(particles, progress=False, backend="pythonnet")

    tracemalloc.start()
    result = fb.reconstruct(particles, progress=False, backend="pythonnet")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()

    assert peak < min(project.images.nbytes, result.map.nbytes) / 4


def test_a_view_keeps_the_engines_memory_and_the_last_one_frees_it():
    view = fb.reconstruct(STAR, backend="pythonnet").map[5:]
    from System import GC

    def collect():
        gc.collect()
        return GC.GetTotalMemory(True)

    fb.reconstruct(STAR, subset=1, backend="pythonnet")
    held, size = collect(), view.nbytes
    assert_array_equal(view, mrcfile.read("expected.mrc")[5:])
    del view
    assert held - collect() >= size
