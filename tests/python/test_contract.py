"""The service as a client in any language meets it."""

import filecmp
import json
import shutil
import sys

import grpc
import numpy as np
import pytest

import phantom
from fusionbridge.v1 import service_pb2 as service
from fusionbridge.v1 import tasks_pb2 as pb
from fusionbridge.v1.service_pb2_grpc import FusionStub
from support import REPOSITORY, STAR, files_under, python_environment, require, run


@pytest.fixture
def own_server(serve):
    return serve()


@pytest.fixture
def channel(own_server):
    options = [("grpc.default_authority", "localhost"), ("grpc.enable_http_proxy", 0)]
    with grpc.insecure_channel(own_server.address, options) as channel:
        yield channel


def status_of(call):
    with pytest.raises(grpc.RpcError) as caught:
        call()
    return caught.value.code().name


def upload(stub, files):
    manifest = service.Manifest(files=[{"name": name, "size_bytes": len(data)} for name, data in files.items()])
    return stub.Upload(iter([service.UploadPart(manifest=manifest), service.UploadPart(data=b"".join(files.values()))]))


def test_health_and_reflection(channel):
    # These two contracts are so small that their messages are spelt out: a tag, a length or a value.
    name, serving = b"fusionbridge.v1.Fusion", b"\x08\x01"
    check = channel.unary_unary("/grpc.health.v1.Health/Check")
    assert check(b"") == check(bytes([0x0A, len(name)]) + name) == serving

    reflect = channel.stream_stream("/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo")
    services, files = reflect(iter([b"\x3A\x00", bytes([0x22, len(name)]) + name]))
    assert name in services and b"StartJob" in files and b"ParticleTable" in files


def test_a_job_from_upload_to_deletion_and_its_log(channel, own_server, project):
    stub = FusionStub(channel)
    files = {name: (project.folder / name).read_bytes() for name in (STAR, phantom.STACK)}
    request = pb.Request(upload_id=upload(stub, files).id, working_directory="upload:")
    request.reconstruct.particles.path = STAR
    request.reconstruct.out = "lost.mrc"
    assert status_of(lambda: stub.StartJob(request)) == "INVALID_ARGUMENT"

    # The refusal has left the upload for another try, but a job uses it up.
    request.reconstruct.ClearField("out")
    job = service.JobRef(id=stub.StartJob(request).id)
    assert status_of(lambda: stub.StartJob(request)) == "NOT_FOUND"
    *_, last = stub.WatchJob(job)
    assert last == stub.GetJob(job) and last.state == pb.Job.STATE_DONE and last.memory_bytes > 0

    def fetch(name, offset=0):
        chunks = stub.FetchOutput(service.FetchOutputRequest(job_id=job.id, name=name, offset_bytes=offset))
        return b"".join(chunk.data for chunk in chunks)

    assert fetch("map.mrc", last.outputs[0].offset_bytes) == (project.folder / "expected.mrc").read_bytes()[1024:]
    assert status_of(lambda: fetch("../job.v1.json")) == "NOT_FOUND"
    assert status_of(lambda: fetch("map.mrc", -1)) == "INVALID_ARGUMENT"
    stub.DeleteJob(job)

    assert own_server.stop() == 0
    events = [line["State"] for line in own_server.log() if line["State"].get("JobId") == job.id]
    told = [event.get("Task") or event.get("JobState") or event.get("Output") for event in events]
    assert told == ["reconstruct", None, "Done", "map.mrc", None]


def test_watching_ends_with_the_failures_status(channel):
    stub = FusionStub(channel)
    curve = pb.Curve(path="larger.dat", unit=pb.Curve.UNIT_INVERSE_ANGSTROM)
    job = service.JobRef(id=stub.StartJob(pb.Request(fuse=pb.Fuse(particles={"path": STAR}, saxs=curve))).id)

    assert status_of(lambda: list(stub.WatchJob(job))) == "FAILED_PRECONDITION"
    assert "report.html" in [output.name for output in stub.GetJob(job).outputs]


def test_a_small_array_travels_inside_its_request(channel, project):
    stub = FusionStub(channel)
    curve = pb.Array(type=pb.ELEMENT_TYPE_FLOAT64, shape=[3, 200], data=np.array(project.curve).tobytes())
    job = stub.StartJob(pb.Request(check=pb.Check(path="expected/fused.mrc", saxs={"columns": curve})))
    list(stub.WatchJob(service.JobRef(id=job.id)))

    [chunk] = stub.FetchOutput(service.FetchOutputRequest(job_id=job.id, name="report.json"))
    assert json.loads(chunk.data)["saxs"]["compatible"] is True


def test_requests_that_break_the_contract_are_bad_input(channel, own_server):
    stub = FusionStub(channel)
    for task in [
        {},
        {"fuse": {}},
        {"fuse": {"particles": {"path": ""}}},
        {"fuse": {"particles": {"table": {}}}},
        {"fuse": {"particles": {"path": STAR}, "method": 9}},
        {"fuse": {"particles": {"path": STAR}, "saxs": {}}},
        {"fuse": {"particles": {"path": STAR}, "half_maps": ["expected.mrc"]}},
        {"fuse": {"particles": {"path": "a" * 5000}}},
        {"check": {}},
        {"slice_shells": {}},
        {"check": {"voxels": {"type": pb.ELEMENT_TYPE_FLOAT32, "shape": [2, 2, 2], "uploaded": "a"}}},
    ]:
        assert status_of(lambda: stub.StartJob(pb.Request(**task))) == "INVALID_ARGUMENT", task
    assert status_of(lambda: stub.Run(pb.Request(fuse={"particles": {"path": STAR}}))) == "INVALID_ARGUMENT"
    assert status_of(lambda: stub.Run(pb.Request(list_inputs={}))) == "INVALID_ARGUMENT"
    assert status_of(lambda: stub.Upload(iter([service.UploadPart(data=b"a")]))) == "INVALID_ARGUMENT"
    assert status_of(lambda: upload(stub, {"../a": b"a"})) == "INVALID_ARGUMENT"
    assert status_of(lambda: stub.DeleteJob(service.JobRef(id=".."))) == "NOT_FOUND"
    assert own_server.stored() == []


def test_the_committed_stubs_are_those_of_the_protos(tmp_path):
    require(
        shutil.which("grpc_python_plugin") and "3.21." in run("protoc", "--version").stdout,
        "protoc 3.21 and its gRPC plugin are not installed.",
    )
    run(REPOSITORY / "scripts/generate-stubs.sh", tmp_path)

    made = files_under(tmp_path)
    assert len(made) == 5 and filecmp.cmpfiles(tmp_path, REPOSITORY / "python", made, shallow=False)[0] == made


def test_the_client_works_on_protobufs_pure_python_implementation(project):
    script = "import fusionbridge as fb; print(fb.fuse_shell([0, 40], [1, 2], 50).outcome)"
    environment = python_environment(PROTOCOL_BUFFERS_PYTHON_IMPLEMENTATION="python")
    assert run(sys.executable, "-c", script, env=environment).stdout == "fused\n"
