"""A server that nobody watches: full disks, bounded state, restarts, and files that someone removed."""

import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import mrcfile
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import fusionbridge as fb
import phantom
from support import STAR, cli, files_under, python_environment, require, run, start_slow, wait_until

pytestmark = pytest.mark.usefixtures("here")

MIB = 2 ** 20


class SmallDisk:
    """A file system in memory, which only a process of its own mount namespace has at this folder."""

    def __init__(self, folder, process):
        self.enter = "nsenter", "--target", process.pid, "--user", "--mount", "--preserve-credentials"
        self.folder = Path(f"/proc/{process.pid}/root{folder}")

    def fill(self):
        with suppress(OSError), (self.folder / "filler").open("ab", buffering=0) as file:
            for _ in range(4 * MIB // 4096):
                file.write(bytes(4096))
        assert shutil.disk_usage(self.folder).free == 0


@pytest.fixture
def disk(short_folder):
    (short_folder / "state").mkdir()
    require(shutil.which("unshare") and shutil.which("nsenter"), "unshare and nsenter are not installed.")
    script = 'mount -t tmpfs -o size=4m tmpfs "$0" && echo mounted && read -r _'
    command = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, short_folder / "state"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        require(process.stdout.readline(), "This user cannot mount a file system in a namespace.")
        yield SmallDisk(short_folder / "state", process)


def test_on_a_full_disk_it_refuses_as_exhausted_and_still_starts_lists_and_deletes(serve, disk, here, tmp_path):
    # Reading a pipe holds a job up, without the room that a large one would need.
    os.mkfifo(pipe := here.folder / f"{tmp_path.name}.dat")
    server = serve("--max-jobs", 1, through=disk.enter)
    with fb.Client(f"unix:{disk.folder}/server.sock") as client:
        done = client.start_reconstruct(STAR)
        before = done.result()
        with ThreadPoolExecutor() as pool:
            checking = pool.submit(client.check, "expected.mrc", pipe.name)
            with pipe.open("w") as curve:
                waiting = client.start_reconstruct(STAR)
                disk.fill()
                curve.write(Path("curve.dat").read_text())
            for outcome in checking.result, waiting.result:
                with pytest.raises(fb.LimitExceededError, match="disk with the server's state is full"):
                    outcome()

        disk.fill()
        for refused in lambda: client.reconstruct(STAR), lambda: client.inspect("curve.dat", upload=True):
            with pytest.raises(fb.LimitExceededError, match="disk with the server's state is full"):
                refused()
        assert [path.name for path in disk.folder.glob(f"jobs/{waiting.id}/*")] == ["job.v1.json"]

        server.kill()
        serve(through=disk.enter)
        assert [job.id for job in client.jobs()] == [done.id, waiting.id]
        assert_array_equal(done.result().map, before.map)
        for job in done, waiting:
            job.delete()
        assert list(disk.folder.glob("*/*")) == []

        (disk.folder / "filler").unlink()
        assert_array_equal(client.reconstruct(STAR).map, before.map)


def test_a_full_disk_at_out_is_exhausted_too_and_keeps_no_file_and_no_folder(serve, disk, short_folder, here):
    disk.fill()
    server = serve(root="/", state=short_folder / "elsewhere", through=disk.enter)
    with server.client() as client:
        with pytest.raises(fb.LimitExceededError, match="Free some disk space"):
            client.fuse(here.folder / STAR, out=short_folder / "state/new/folder")
        with pytest.raises(fb.LimitExceededError, match="Free some disk space"):
            client.reconstruct(here.folder / STAR).save(disk.folder / "new/folder")
    assert os.listdir(disk.folder) == ["filler"]


def test_a_private_server_without_room_points_to_tmpdir(disk, short_folder):
    script = f"import fusionbridge as fb; fb.fuse('{STAR}')"
    environment = python_environment(TMPDIR=str(short_folder / "state"))
    failed = run(*disk.enter, f"--wd={os.getcwd()}", sys.executable, "-c", script, env=environment, code=1)
    assert "LimitExceededError" in failed.stderr and "Set TMPDIR" in failed.stderr


def test_past_max_state_a_new_job_is_refused_and_nothing_is_deleted(serve):
    server = serve("--max-state", 0.5 / 1024)
    with server.client() as client:
        jobs = []
        with pytest.raises(fb.LimitExceededError, match="--max-state is 0.5 MiB"):
            for _ in range(5):
                jobs.append(client.start_reconstruct(STAR))
                jobs[-1].result()
        with pytest.raises(fb.LimitExceededError, match="This upload needs room"):
            client.check(np.ones((32, 32, 32)), "curve.dat", pixel_size=4)
        stored = sum((server.state / name).stat().st_size for name in server.stored())
        assert len(jobs) == 3 and (client.info().state_bytes, client.info().max_state_bytes) == (stored, MIB // 2)

        server.stop()
        serve("--max-state", 0.25 / 1024)
        assert [job.state for job in client.jobs()] == ["done"] * 3 and client.info().state_bytes == stored
        for job in jobs:
            job.delete()
        assert client.reconstruct(STAR).map.shape == (32, 32, 32)


def test_the_room_that_is_kept_for_a_waiting_job_holds_its_outputs(serve, slow_star):
    with serve("--max-jobs", 1).client() as client:
        slow = start_slow(client, slow_star)
        jobs, kept = [], []
        for start in client.start_fuse, client.start_reconstruct, client.start_shell_slices:
            before = client.info().state_bytes
            jobs.append(start(STAR, **{"saxs": "curve.dat"} if start == client.start_fuse else {}))
            kept.append(client.info().state_bytes - before)
        slow.delete()
        jobs[-1].result()

        for job, room in zip(jobs, kept):
            before = client.info().state_bytes
            job.delete()
            assert 32 ** 3 < before - client.info().state_bytes <= room


def test_only_with_keep_days_does_a_job_expire_and_then_by_its_end(serve):
    server = serve()
    with server.client() as client:
        old, recent = client.start_reconstruct(STAR), client.start_reconstruct(STAR)
        for job in old, recent:
            job.result()
        server.stop()
        for job, days in (old, 31), (recent, 29):
            path = server.state / f"jobs/{job.id}/job.v1.json"
            record = json.loads(path.read_text())
            path.write_text(json.dumps({**record, "createdMs": 1, "endedMs": int(record["endedMs"]) - days * 86400000}))

        server = serve()
        assert len(client.jobs()) == 2 and client.info().keep_days == 0
        server.stop()
        server = serve("--keep-days", 30)
        wait_until(lambda: server.events(old.id, "expired"))
        assert [job.id for job in client.jobs()] == [recent.id] and not (server.state / "jobs" / old.id).exists()


@pytest.mark.parametrize("ending", ["kill", "stop"])
def test_jobs_that_waited_run_after_a_restart_where_their_inputs_still_exist(serve, slow_star, here, ending):
    expected = mrcfile.read("expected.mrc")
    arrays = fb.Particles.from_table(here.columns, here.images, phantom.OPTICS)
    vanishing = here.write_star(f"vanishing-{ending}.star")
    server = serve("--max-jobs", 1)
    with server.client() as client, ThreadPoolExecutor() as pool:
        running = start_slow(client, slow_star)
        no_upload = client.start_reconstruct(arrays)
        [upload] = (server.state / "uploads").iterdir()
        by_path, by_upload, no_file, cancelled = map(client.start_reconstruct, [STAR, arrays, vanishing, STAR])
        cancelled.cancel()
        waiter = pool.submit(by_path.result)

        getattr(server, ending)()
        vanishing.unlink()
        shutil.rmtree(upload)
        server = serve("--max-jobs", 1, "--max-queue", 0)

        assert_array_equal(waiter.result().map, expected)
        assert_array_equal(by_upload.result().map, expected)
        for job, error, message in [
            (running, fb.JobCutOffError, "Start the job again"),
            (no_file, fb.MissingInputError, vanishing.name),
            (no_upload, fb.MissingInputError, "uploaded for this job are gone"),
            (cancelled, fb.JobCancelledError, "cancelled"),
        ]:
            with pytest.raises(error, match=message):
                job.result()
    server.stop()
    started = [line["State"]["JobId"] for line in server.log() if line["Message"].endswith("started")]
    assert started == [running.id, by_path.id, by_upload.id, no_file.id]
    assert {Path(name).name for name in server.stored()} == {"job.v1.json", "map.mrc"}


def test_a_waiting_job_outlasts_a_failed_start_but_does_not_run_under_another_root(serve, slow_star, here):
    server = serve("--max-jobs", 1)
    with server.client() as client:
        start_slow(client, slow_star)
        waiting = client.start_reconstruct(STAR)
        server.stop()
        cli("serve", "--state", server.state, "--socket", "curve.dat", code=2)

        serve(root=here.folder / "slow")
        with pytest.raises(fb.InputError, match="was queued under the root"):
            waiting.result()


def test_a_restart_removes_the_drafts_that_a_killed_job_left_at_its_out(serve, slow_star):
    server = serve()
    with server.client() as client:
        start_slow(client, slow_star, out="killed")
    server.kill()
    Path("killed").mkdir()
    for name in ".em_only.mrc.0123456789ABCDEF.partial", ".notes.partial":
        Path("killed", name).touch()

    serve()
    assert files_under("killed") == [".notes.partial"]


def test_a_job_whose_folder_was_removed_by_hand_says_so_and_can_be_deleted(server):
    with server.client() as client:
        job = client.start_reconstruct(STAR)
        job.result()
        shutil.rmtree(server.state / "jobs")

        with pytest.raises(fb.MissingInputError, match="removed from the server's disk"):
            job.result()
        job.delete()
        assert client.jobs() == [] and client.info().state_bytes == 0


def test_under_ulimit_v_the_figure_and_the_message_name_that_limit(serve, tmp_path):
    large = phantom.simulate(tmp_path, box=512, count=2)
    server = serve(root=large.folder, through=("prlimit", f"--as={12 * 2 ** 30}"))
    with server.client() as client:
        assert 2 ** 29 < client.info().memory_bytes < 0.8 * 6 * 2 ** 30
        with pytest.raises(fb.LimitExceededError, match=r'"ulimit -v" allows 12.9 GB \(12 GiB\)'):
            client.fuse(STAR)
