"""Jobs on a lab's server: many clients, cancelling, vanishing, restarts and limits."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import mrcfile
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import fusionbridge as fb
import phantom
from support import STAR, cli, start_python, start_slow, wait_until


def assert_holds_nothing(server):
    with server.client() as client:
        info = client.info()
        assert (client.jobs(), info.queued_jobs, info.running_jobs, info.upload_bytes) == ([], 0, 0, 0)
    assert server.stored() == [] and server.open_files() == []


def test_twenty_clients_at_once_each_get_their_own_map(server, project):
    expected = mrcfile.read(project.folder / "expected.mrc")

    def reconstruct(power):
        # Powers of two scale a map exactly.
        particles = fb.Particles.from_table(project.columns, project.images * 2 ** power, phantom.OPTICS)
        with server.client() as client:
            return client.reconstruct(particles, progress=False).map / 2 ** power

    with ThreadPoolExecutor(20) as pool:
        for result in pool.map(reconstruct, range(-10, 10)):
            assert_array_equal(result, expected)
    assert_holds_nothing(server)


def test_a_map_of_256_voxels_a_side_travels_both_ways(server, project, tmp_path):
    large = phantom.simulate(tmp_path, box=256, count=8)
    density = phantom.density(256, pixel_size=1)
    with server.client() as client:
        result = client.reconstruct(tmp_path / STAR, out=tmp_path / "fetched.mrc", upload=True)
        check = client.check(density, large.curve, pixel_size=1)

    cli("reconstruct", STAR, "--out", "cli.mrc", cwd=tmp_path)
    assert result.map.shape == (256, 256, 256)
    assert_array_equal(result.map, mrcfile.read(tmp_path / "cli.mrc"))
    assert (tmp_path / "fetched.mrc").read_bytes() == (tmp_path / "cli.mrc").read_bytes()
    phantom.write_map(tmp_path / "density.mrc", density, pixel_size=1)
    expected = json.loads(cli("check", "density.mrc", "--saxs", "curve.dat", "--json", cwd=tmp_path).stdout)
    assert check.report["saxs"] == expected["saxs"]
    assert_holds_nothing(server)


def test_cancelling_frees_the_place_for_the_next_job(serve, slow_star, project):
    server = serve("--listen", "localhost:0", "--max-jobs", 1)
    with server.client() as client:
        slow = start_slow(client, slow_star, out="cancelled")
        waiting = client.start_reconstruct(STAR)
        assert [(job.task, job.state) for job in client.jobs()] == [("fuse", "running"), ("reconstruct", "queued")]

        assert slow.cancel().state == "cancelled"

        with pytest.raises(fb.JobCancelledError):
            slow.result()
        assert_array_equal(waiting.result().map, mrcfile.read(project.folder / "expected.mrc"))
        assert waiting.cancel().state == "done"
        slow.delete()
        waiting.delete()
        with pytest.raises(fb.MissingInputError, match="no job"):
            slow.status()
    assert not (project.folder / "cancelled").exists()
    assert_holds_nothing(server)


def test_a_job_outlives_a_client_that_vanishes(server, project):
    script = f"""
        import os, sys, fusionbridge as fb
        client = fb.Client(sys.argv[1])
        client.fuse(sys.argv[2] + "/{STAR}", sys.argv[2] + "/curve.dat", upload=True,
                    progress=lambda stage, fraction: stage == "Uploading" or os.kill(os.getpid(), 9))
    """
    with start_python(script, server.address, project.folder, FUSIONBRIDGE_TOKEN=server.token) as process:
        assert process.wait() == -9

    with server.client() as client:
        [status] = client.jobs()
        job = client.job(status.id)
        assert_array_equal(job.result().map, mrcfile.read(project.folder / "expected/fused.mrc"))
        job.delete()
    assert_holds_nothing(server)


def test_a_client_that_vanishes_while_it_uploads_leaves_nothing(server):
    script = """
        import sys, numpy, fusionbridge as fb
        def hang(stage, fraction):
            if fraction > 0.5:
                print("halfway")
                sys.stdin.read()
        fb.Client(sys.argv[1]).check(numpy.zeros((160, 160, 160), "f4"), "curve.dat", pixel_size=1, progress=hang)
    """
    with start_python(script, server.address, FUSIONBRIDGE_TOKEN=server.token) as process:
        assert process.stdout.readline() == "halfway\n"
        wait_until(server.stored)
        process.kill()

    wait_until(lambda: not server.stored())
    assert_holds_nothing(server)


@pytest.mark.parametrize("ending", ["kill", "stop"])
def test_results_outlive_a_restart_and_a_job_that_was_cut_off_says_so(serve, slow_star, ending):
    server = serve("--listen", "localhost:0")
    with server.client() as client, ThreadPoolExecutor() as pool:
        done = client.start_reconstruct(STAR)
        before = done.result()
        running = start_slow(client, slow_star)
        steps = []
        watching = pool.submit(running.result, lambda *step: steps.append(step))
        wait_until(lambda: steps)

        assert not getattr(server, ending)()
        server = serve("--listen", server.address)

        assert isinstance(watching.exception(), fb.JobCutOffError)
        assert {job.id: job.state for job in client.jobs()} == {done.id: "done", running.id: "cut_off"}
        assert_array_equal(done.result().map, before.map)
        for job in done, running:
            job.delete()
    assert_holds_nothing(server)


@pytest.mark.parametrize("listen", [(), ("--listen", "localhost:0")], ids=["socket", "port"])
def test_the_first_call_after_a_restart_works_whichever_it_is(serve, project, listen):
    server = serve(*listen)
    with ExitStack() as stack:
        clients = [stack.enter_context(server.client()) for _ in range(6)]
        job_id = clients[0].start_reconstruct(STAR).id
        jobs = [client.job(job_id) for client in clients]
        for job in jobs:
            job.result()

        server.kill()
        server = serve(*("--listen", server.address) if listen else ())

        assert clients[0].inspect(STAR)["particles"] == 400 and len(clients[1].jobs()) == 1
        assert jobs[2].status().state == "done" and jobs[3].result().map.ndim == 3
        jobs[4].delete()
        second = clients[5].start_reconstruct(fb.Particles.from_table(project.columns, project.images, phantom.OPTICS))
        assert [job.id for job in clients[5].jobs()] == [second.id]


def test_a_download_that_breaks_goes_on_where_it_was(server, project, monkeypatch):
    with server.client() as client:
        job, offsets, stream = client.start_reconstruct(STAR), [], client._connection.stream

        def breaking(method, request, *rest):
            for response in stream(method, request, *rest):
                offsets.extend([request.offset_bytes] if hasattr(request, "offset_bytes") else [])
                if offsets == [0]:
                    yield type(response)(data=response.data[:5000])
                    raise fb.UnavailableError("The connection broke.")
                yield response

        monkeypatch.setattr(client._connection, "stream", breaking)
        assert_array_equal(job.result().map, mrcfile.read(project.folder / "expected.mrc"))
    assert offsets == [0, 5000]


def test_a_wait_can_be_bounded_and_the_job_goes_on(serve, slow_star):
    server = serve("--max-jobs", 1)
    with server.client() as client:
        running, queued = start_slow(client, slow_star), client.start_reconstruct(STAR)
        for job, seconds in (running, 0.2), (queued, 0.2), (queued, 0):
            with pytest.raises(fb.JobTimeoutError, match=job.id):
                job.result(timeout=seconds)
        assert [job.state for job in client.jobs()] == ["running", "queued"]

        running.cancel()
        assert_array_equal(queued.result(timeout=100).map, queued.result(timeout=0).map)

        assert server.stop() == 0 and not (server.state / "server.sock").exists()
        with pytest.raises(fb.UnavailableError, match=queued.id):
            queued.result(timeout=0.2)


def test_a_full_queue_refuses_at_once_and_still_answers_quick_tasks(serve, slow_star, project):
    server = serve("--max-jobs", 1, "--max-queue", 1)
    with server.client() as client:
        jobs = [start_slow(client, slow_star), client.start_reconstruct(STAR)]
        with pytest.raises(fb.LimitExceededError, match="queue is full"):
            client.fuse(STAR)
        with pytest.raises(fb.LimitExceededError, match="queue is full"):
            client.fuse(STAR, project.curve)
        assert client.inspect(STAR)["particles"] == 400
        for job in jobs:
            job.delete()
    assert server.stop() == 0
    refused = [line["State"]["Method"] for line in server.log() if "queue is full" in line["Message"]]
    assert [method.rpartition("/")[2] for method in refused] == ["StartJob", "Upload"] and server.stored() == []


@pytest.mark.parametrize("limit, value, stated, message", [
    ("--max-box", 31, {"max_box": 31}, "box has 32 pixels"),
    ("--max-upload", 2 ** -10, {"max_upload_bytes": 2 ** 20}, "at most 1 MiB"),
    ("--max-memory", 2 ** -7, {"memory_bytes": 2 ** 23}, "server has 8 MiB"),
])
def test_limits_are_stated_and_kept(serve, project, limit, value, stated, message):
    server = serve(limit, value)
    with server.client() as client:
        assert stated.items() <= vars(client.info()).items()
        with pytest.raises(fb.LimitExceededError, match=message):
            client.start_reconstruct(project.folder / STAR, upload=True)
        with pytest.raises(fb.LimitExceededError):
            client.check(np.ones((128, 128, 128)), "curve.dat", pixel_size=1)
    assert_holds_nothing(server)
