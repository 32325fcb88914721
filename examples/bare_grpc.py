"""A job with nothing but gRPC and the stubs of protos/, as a client in any language would do it.

    FUSIONBRIDGE_TOKEN=... python bare_grpc.py localhost:PORT run_data.star curve.dat fused.mrc

The particles are on the server, the curve is uploaded, and the map is written here.
"""

import os
import sys
from pathlib import Path

import grpc

from fusionbridge.v1 import service_pb2, service_pb2_grpc, tasks_pb2

address, particles, curve_file, map_file = sys.argv[1:]
token = [("authorization", f"Bearer {os.environ['FUSIONBRIDGE_TOKEN']}")]

# A server beyond localhost needs grpc.secure_channel.
with grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)]) as channel:
    stub = service_pb2_grpc.FusionStub(channel)

    curve = Path(curve_file).read_bytes()
    manifest = service_pb2.Manifest(files=[service_pb2.Manifest.File(name="curve.dat", size_bytes=len(curve))])
    parts = [service_pb2.UploadPart(manifest=manifest), service_pb2.UploadPart(data=curve)]
    upload = stub.Upload(iter(parts), metadata=token)

    task = tasks_pb2.Fuse(particles=tasks_pb2.Particles(path=particles), saxs=tasks_pb2.Curve(path="upload:curve.dat"))
    job = service_pb2.JobRef(id=stub.StartJob(tasks_pb2.Request(upload_id=upload.id, fuse=task), metadata=token).id)

    # If the job fails, this raises an RpcError with the command line's message.
    for state in stub.WatchJob(job, metadata=token):
        for stage in state.stages[-1:]:
            print(f"{stage.name}: {stage.fraction:.0%}")

    with open(map_file, "xb") as file:
        for chunk in stub.FetchOutput(service_pb2.FetchOutputRequest(job_id=job.id, name="fused.mrc"), metadata=token):
            file.write(chunk.data)
    stub.DeleteJob(job, metadata=token)
