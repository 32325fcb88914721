"""A result is written later, by whoever has it, as the command line would have written it."""

import pickle
from pathlib import Path

import pytest

import fusionbridge as fb
from fusionbridge._saving import file_names
from fusionbridge.v1 import tasks_pb2 as pb
from support import STAR, files_under

pytestmark = pytest.mark.usefixtures("here")


def assert_is_the_command_lines(folder):
    assert files_under(folder) == files_under("expected")
    for path in *folder.glob("*.mrc"), *folder.glob("view*"):
        assert path.read_bytes() == Path("expected", path.name).read_bytes()


def test_save_writes_the_command_lines_files_also_after_pickling(backend, tmp_path):
    result = fb.fuse(STAR, "curve.dat", backend=backend)
    pickled = pickle.dumps(result)

    written = pickle.loads(pickled).save(tmp_path / "new/folder")

    assert_is_the_command_lines(tmp_path / "new/folder")
    assert sorted(written) == sorted((tmp_path / "new/folder").iterdir()) and written[-1].name == "report.json"
    assert pickled.count(result.plain.tobytes()) == 1


def test_another_client_saves_what_the_first_left_behind(server, tmp_path):
    with server.client() as client:
        job_id = client.start_fuse(STAR, "curve.dat").id
    with server.client() as client:
        client.job(job_id).result().save(tmp_path)

    assert_is_the_command_lines(tmp_path)


def test_an_earlier_result_is_replaced_only_if_asked_and_then_whole_and_an_input_never(private_server, tmp_path):
    private_server.fuse(STAR, "curve.dat").save(tmp_path)
    halves = tmp_path / "plain_half1_unfil.mrc", tmp_path / "plain_half2_unfil.mrc"
    without_curve = private_server.fuse(STAR)

    with pytest.raises(fb.OutputExistsError, match="overwrite=True"):
        without_curve.save(tmp_path)
    with pytest.raises(fb.InputError, match="This input would be replaced"):
        private_server.fuse(STAR, half_maps=halves).save(tmp_path, overwrite=True)
    assert_is_the_command_lines(tmp_path)

    written = without_curve.save(tmp_path, overwrite=True)
    assert sorted(tmp_path.iterdir()) == sorted(written) and tmp_path / "fused.mrc" not in written


def test_a_reconstruction_and_a_check_save_too(private_server, tmp_path):
    private_server.reconstruct(STAR).save(tmp_path)
    private_server.check("expected.mrc", "curve.dat").save(tmp_path)

    assert files_under(tmp_path) == ["map.mrc", "report.html", "report.json"]
    assert (tmp_path / "map.mrc").read_bytes() == Path("expected.mrc").read_bytes()


def test_any_output_is_saved_but_none_outside_the_folder():
    job = pb.Job(task="fuse", file_names=["report.json", "old.star"], outputs=[{"name": "new.mrc"}])
    assert file_names(job) == ["old.star", "new.mrc", "report.json"]

    with pytest.raises(fb.InternalError, match="not a file's name"):
        file_names(pb.Job(outputs=[{"name": "../new.mrc"}]))
