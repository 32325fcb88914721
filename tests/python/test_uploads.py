"""A server that sees none of the client's files."""

import os
import shutil
from pathlib import Path

import mrcfile
import pytest
from numpy.testing import assert_array_equal

import fusionbridge as fb
import phantom
from support import STAR, files_under

pytestmark = pytest.mark.usefixtures("here")


@pytest.fixture
def client(serve, short_folder):
    (short_folder / "empty").mkdir()
    server = serve("--listen", "localhost:0", root=short_folder / "empty")
    with server.client() as client:
        yield client
    assert server.stored() == []


def test_a_job_folder_goes_up_and_the_results_come_down(client, tmp_path):
    client.fuse("Refine3D/job012", "curve.dat", tmp_path, upload=True)

    assert files_under(tmp_path) == files_under("expected")
    for path in tmp_path.glob("*.mrc"):
        assert path.read_bytes() == Path("expected", path.name).read_bytes()

    with pytest.raises(fb.OutputExistsError):
        client.fuse(STAR, out=tmp_path, upload=True)
    halves = "expected/plain_half1_unfil.mrc", "expected/plain_half2_unfil.mrc"
    client.fuse(STAR, out=tmp_path, half_maps=halves, mask="expected/fused.mrc", overwrite=True, upload=True)
    stale = {"fused.mrc", "refined_particles.star", "rejected_particles.star", "views_after.bild"}
    assert files_under(tmp_path) == [name for name in files_under("expected") if name not in stale]


def test_stacks_are_found_however_the_particles_name_them(client, here, tmp_path, monkeypatch):
    (tmp_path / "linked").symlink_to(here.folder / "Extract")
    (tmp_path / "work").mkdir()
    shutil.copy(phantom.STACK, tmp_path / "copy.mrcs")
    stacks = [tmp_path / "copy.mrcs", "linked/job007/particles.mrcs", "../copy.mrcs", "../linked/job007/particles.mrcs"]
    names = [f"{index + 1}@{stacks[index % 4]}" for index in range(400)]
    here.write_star(tmp_path / "work/mixed.star", rlnImageName=names)
    table = {**here.columns, "rlnImageName": [f"{index + 1}@../copy.mrcs" for index in range(400)]}
    monkeypatch.chdir(tmp_path / "work")

    for particles in ["mixed.star", fb.Particles.from_table(table, optics=phantom.OPTICS)]:
        assert_array_equal(client.reconstruct(particles, upload=True).map, mrcfile.read(here.folder / "expected.mrc"))


def test_messages_name_the_clients_files(client, tmp_path):
    (tmp_path / "words.dat").write_text("no numbers\n")
    with pytest.raises(fb.InputError) as caught:
        client.fuse(STAR, tmp_path / "words.dat", upload=True)
    assert str(caught.value).startswith(f"{tmp_path}/words.dat")

    with pytest.raises(fb.MissingInputError, match="nowhere.dat"):
        client.check("expected.mrc", "nowhere.dat", upload=True)


@pytest.mark.parametrize("file", [STAR, "curve.dat", "expected.mrc"])
def test_inspect_sees_what_it_would_see_here(client, private_server, file):
    assert client.inspect(file, upload=True) == private_server.inspect(file)


def test_an_input_is_never_replaced(client, tmp_path):
    star = shutil.copy(STAR, tmp_path)
    with pytest.raises(fb.InputError, match="would be replaced"):
        client.reconstruct(star, out=star, overwrite=True, upload=True)
    assert Path(star).read_text() == Path(STAR).read_text()


def test_a_result_that_cannot_be_saved_stays_on_the_server(client, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(fb.InputError, match="A folder is needed"):
        client.reconstruct(STAR, out=tmp_path / "file/map.mrc", upload=True)
    with pytest.raises(fb.InputError, match="Cannot be written") as failure:
        client.reconstruct(STAR, out=tmp_path / "file/deeper/map.mrc", upload=True)

    [status] = client.jobs()
    assert status.id in str(failure.value)
    assert_array_equal(client.job(status.id).result().map, mrcfile.read("expected.mrc"))
    client.job(status.id).delete()


def test_the_curve_alone_can_be_uploaded(server, project, tmp_path, monkeypatch):
    shutil.copy("curve.dat", tmp_path / "mine.dat")
    monkeypatch.chdir(tmp_path)
    with server.client() as client:
        result = client.fuse(STAR, "mine.dat", "on the server", upload="saxs")

    assert_array_equal(result.map, mrcfile.read(project.folder / "expected/fused.mrc"))
    assert os.listdir() == ["mine.dat"] and (project.folder / "on the server/fused.mrc").exists()
