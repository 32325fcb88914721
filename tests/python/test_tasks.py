"""Both back ends give what the command line gives."""

import html
import importlib.util
import inspect
import json
import pickle
import re
import sys
from pathlib import Path

import mrcfile
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import fusionbridge as fb
import phantom
from support import STAR, children_of, cli, files_under, flags, require

pytestmark = pytest.mark.usefixtures("here")


def assert_maps_equal(result, folder):
    maps = {
        "fused": result.fused, "em_only": result.em_only, "plain": result.plain,
        "plain_half1_unfil": result.half_maps[0], "plain_half2_unfil": result.half_maps[1],
        "sharpened": result.sharpened, "confidence": result.confidence,
    }
    made = {name: data for name, data in maps.items() if data is not None}
    assert made.keys() == {path.stem for path in Path(folder).glob("*.mrc")}
    for name, data in made.items():
        assert_array_equal(data, mrcfile.read(Path(folder, f"{name}.mrc")), name)


def as_keywords(message):
    return re.sub(r"--(overwrite|force)", r"\1=True", message).replace("--threads", "threads")


def test_fuse_gives_the_command_lines_maps_files_and_report(backend, tmp_path):
    result = fb.fuse(STAR, saxs="curve.dat", out=tmp_path, backend=backend)

    assert_maps_equal(result, "expected")
    assert_maps_equal(result, tmp_path)
    assert files_under(tmp_path) == files_under("expected")
    assert result.map is result.fused and result.map.dtype == np.float32 and result.map.flags.writeable
    assert result.pixel_size == phantom.PIXEL_SIZE
    assert result.report == json.loads((tmp_path / "report.json").read_text())
    assert result.report["saxs"] == json.loads(Path("expected/report.json").read_text())["saxs"]
    assert np.corrcoef(result.map.ravel(), phantom.density(32, phantom.PIXEL_SIZE).ravel())[0, 1] > 0.9


def test_by_default_a_server_is_started_and_stopped(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    before = children_of("self")

    result = fb.reconstruct(STAR)

    assert_array_equal(result.map, mrcfile.read("expected.mrc"))
    assert children_of("self") == before and list(tmp_path.iterdir()) == []


FUSE_OPTIONS = [
    {"saxs": "curve.dat", "method": "harmonic", "diameter": 80, "threads": 1},
    {"saxs": "larger.dat", "saxs_unit": "A", "force": True, "resolution": 14, "sym": "C2"},
    {"mask": "mask.mrc", "pixel_size": 4.1, "phase_flipped": True, "validate": True},
    {"half_maps": ("expected/plain_half1_unfil.mrc", "expected/plain_half2_unfil.mrc")},
]


@pytest.fixture(scope="module", params=FUSE_OPTIONS, ids=lambda options: "-".join(options))
def options_and_folder(request, project, tmp_path_factory):
    if not (project.folder / "mask.mrc").exists():
        phantom.write_map(project.folder / "mask.mrc", phantom.density(32, phantom.PIXEL_SIZE) > 0.01)
    folder = tmp_path_factory.mktemp("options")
    cli("fuse", STAR, "--out", folder, *flags(request.param), cwd=project.folder)
    return request.param, folder


def test_the_options_of_fuse_mean_what_the_flags_mean(backend, options_and_folder):
    options, folder = options_and_folder
    result = fb.fuse(STAR, **options, backend=backend)

    assert_maps_equal(result, folder)
    assert result.report["settings"] == json.loads((folder / "report.json").read_text())["settings"]


def test_the_options_of_reconstruct_mean_what_the_flags_mean(backend, here, tmp_path, monkeypatch):
    star = here.write_star(tmp_path / "classes.star", rlnClassNumber=1 + (np.arange(400) % 3 == 0))
    options = {"subset": 2, "class_number": 2, "image_root": here.folder, "sym": "D2"}
    monkeypatch.chdir(tmp_path)
    cli("reconstruct", star, "--out", "cli.mrc", *flags(options))
    Path("ours.mrc").write_text("an earlier result")

    result = fb.reconstruct(star, "ours.mrc", overwrite=True, **options, backend=backend)

    assert_array_equal(result.map, mrcfile.read("cli.mrc"))
    assert Path("ours.mrc").read_bytes() == Path("cli.mrc").read_bytes()


@pytest.mark.parametrize("task", [fb.fuse, fb.reconstruct, fb.check, fb.inspect])
def test_every_flag_has_a_keyword(task):
    offered = set(re.findall(r"^  (--[a-z-]+)", cli(task.__name__, "--help").stdout, re.MULTILINE))
    keywords = set(flags(dict.fromkeys(inspect.signature(task).parameters, True)))
    assert offered and offered - keywords <= {"--json", "--mpi"}


@pytest.mark.parametrize("error, particles, options", [
    (fb.MissingInputError, "nowhere.star", {}),
    (fb.MissingInputError, STAR, {"saxs": "nowhere.dat"}),
    (fb.OutputExistsError, STAR, {"out": "expected"}),
    (fb.InputError, "curve.dat", {}),
    (fb.InputError, STAR, {"sym": "Å7"}),
    (fb.InputError, STAR, {"threads": 0}),
])
def test_errors_have_a_class_and_the_command_lines_message(backend, tmp_path, error, particles, options):
    options = {"out": tmp_path / "out", **options}
    with pytest.raises(fb.InputError) as caught:
        fb.fuse(particles, **options, backend=backend)

    assert type(caught.value) is error
    assert as_keywords(cli("fuse", particles, *flags(options), code=2).stderr).endswith(f"error: {caught.value}\n")
    assert files_under(tmp_path) == []


def test_a_curve_that_does_not_fit_raises_with_the_other_maps_and_the_report(backend, tmp_path):
    done = cli("fuse", STAR, "--saxs", "larger.dat", "--saxs-unit", "A", "--out", tmp_path, code=3)
    with pytest.raises(fb.CurveMismatchError) as caught:
        fb.fuse(STAR, "larger.dat", saxs_unit="A", backend=backend)

    # It must get through a process pool whole.
    error = pickle.loads(pickle.dumps(caught.value))
    assert str(error) in as_keywords(done.stderr)
    assert error.result.fused is None and error.result.report["saxs"]["compatible"] is False
    assert_maps_equal(error.result, tmp_path)


def test_check_takes_a_file_or_an_array(backend, here, tmp_path):
    expected = json.loads(cli("check", "expected/fused.mrc", "--saxs", "curve.dat", "--json").stdout)

    result = fb.check("expected/fused.mrc", "curve.dat", html=tmp_path / "page.html", backend=backend)
    assert result.compatible and result.report == expected
    assert result.report_html == (tmp_path / "page.html").read_text() and "<iframe" in result._repr_html_()
    assert f"{result}\n" == cli("check", "expected/fused.mrc", "--saxs", "curve.dat").stdout
    assert not fb.check("expected/fused.mrc", "larger.dat", saxs_unit="A", backend=backend).compatible

    from_arrays = fb.check(mrcfile.read("expected/fused.mrc"), here.curve, pixel_size=4, backend=backend)
    assert from_arrays.report["saxs"] == expected["saxs"]


@pytest.mark.parametrize("file", [STAR, "curve.dat", "expected.mrc"])
def test_inspect_gives_the_command_lines_json(backend, file):
    assert fb.inspect(file, backend=backend) == json.loads(cli("inspect", file, "--json").stdout)


def test_one_of_several_curves_is_chosen(backend, here, tmp_path):
    curve = Path("curve.dat").read_text()
    both = tmp_path / "both.dat"
    both.write_text(f"Buffer\n{curve}Sample\n{curve}")

    with pytest.raises(fb.InputError, match="2 measured curves.* saxs_curve"):
        fb.check("expected.mrc", both, progress=False, backend=backend)
    assert fb.check("expected.mrc", both, saxs_curve=2, progress=False, backend=backend).compatible
    assert fb.inspect(both, saxs_curve=2, backend=backend)["rg"] == fb.inspect("curve.dat", backend=backend)["rg"]


def test_progress_and_warnings_reach_the_caller(backend, here, tmp_path, capsys):
    star = here.write_star(tmp_path / "classes.star", rlnClassNumber=1 + np.arange(400) % 2)
    steps = []
    with pytest.warns(fb.FusionBridgeWarning, match="2 classes") as warned:
        result = fb.reconstruct(star, progress=lambda *step: steps.append(step), backend=backend)

    assert warned[0].filename == __file__ and str(warned[0].message) in result.notices
    assert dict(steps) == {"Reading particles": 1, "Making the map": 1}
    assert capsys.readouterr().err == ""


def test_a_notebook_gets_bars_and_the_report(backend, capsys, monkeypatch):
    require(importlib.util.find_spec("IPython"), "IPython is not installed.")
    formatters = importlib.import_module("IPython.core.formatters")
    import tqdm.auto  # noqa: F401
    monkeypatch.setitem(sys.modules, "ipykernel", formatters)

    result = fb.fuse(STAR, "curve.dat", backend=backend)

    shown, _ = formatters.DisplayFormatter().format(result)
    assert shown["text/plain"] == "<FuseResult: fused, 32³ voxels of 4 Å>"
    frame = re.fullmatch(r'<iframe [^>]*srcdoc="([^"]*)"></iframe>', shown["text/html"])
    assert html.unescape(frame[1]) == result.report_html and "<svg" in result.report_html
    assert "Reading particles: 100%|" in capsys.readouterr().err
