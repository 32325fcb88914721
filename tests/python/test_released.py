"""What a release offered still exists, and what it stored still opens. tests/released has a folder for each."""

import json
import shutil

import mrcfile
import pytest
from numpy.testing import assert_array_equal

import surface
from support import REPOSITORY

RELEASES = sorted(folder for folder in (REPOSITORY / "tests/released").iterdir() if folder.is_dir())
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


@pytest.mark.parametrize("part", surface.PARTS)
def test_nothing_was_removed_or_changed(release, part):
    released, now = json.loads((release / "surface.json").read_text())[part], surface.PARTS[part]()

    assert len(released) > 50
    assert {name: now.get(name) for name in released} == released


def test_a_servers_state_opens_whole(release, serve, short_folder):
    state = shutil.copytree(release / "state", short_folder / "state")
    [outputs] = state.glob("jobs/*/outputs")

    with serve(state=state).client() as client:
        assert [(job.task, job.state) for job in client.jobs()] == [("fuse", "done"), ("reconstruct", "failed")]
        result = client.job(outputs.parent.name).result()

    assert_array_equal(result.fused, mrcfile.read(outputs / "fused.mrc"))
    assert_array_equal(result.half_maps[1], mrcfile.read(outputs / "plain_half2_unfil.mrc"))
    assert result.report == json.loads((outputs / "report.json").read_text())
    assert result.report_html == (outputs / "report.html").read_text()


def test_a_reader_of_its_report_finds_every_field_in_todays(release, project):
    [stored] = release.glob("state/jobs/*/outputs/report.json")
    released, now = (json.loads(path.read_text()) for path in (stored, project.folder / "expected/report.json"))

    assert now["format_version"] == released["format_version"]
    assert len(set(fields(released))) > 100
    assert set(fields(released)) <= set(fields(now))


def fields(value, path=""):
    """Each field's path, and with it the kind of its value unless that is null."""
    yield path
    if isinstance(value, dict):
        yield from (field for key, item in value.items() for field in fields(item, f"{path}.{key}"))
    elif isinstance(value, list):
        yield from (field for item in value for field in fields(item, f"{path}[]"))
    elif value is not None:
        yield f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"
