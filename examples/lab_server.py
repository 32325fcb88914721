"""Uploads particles and a curve to a lab's server, hangs up, and comes back for the result.

    FUSIONBRIDGE_TOKEN=... python lab_server.py HOST:PORT run_data.star curve.dat
"""

import sys

import fusionbridge as fb

address, particles, curve = sys.argv[1:]
with fb.Client(address) as client:
    job_id = client.start_fuse(particles, saxs=curve, upload=True).id

with fb.Client(address) as client:
    for status in client.jobs():
        print(status.id, status.task, status.state)
    job = client.job(job_id)
    print(job.result().summary)
    job.delete()
