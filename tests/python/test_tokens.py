"""Named tokens: whose a job is, who may do what, and what the log tells of it."""

from concurrent.futures import ThreadPoolExecutor

import pytest

import fusionbridge as fb
from support import STAR, cli, files_under, start_slow, wait_until


def token(state, *arguments, code=0):
    done = cli("token", *arguments, "--state", state, code=code)
    return done.stderr if code else done.stdout.strip()


def client_of(server, name, *options):
    return server.client(token=token(server.state, "add", name, *options))


def test_a_job_is_its_makers_and_only_an_administrator_sees_all(serve, short_folder):
    secret = token(short_folder / "state", "add", "alice")
    server = serve("--listen", "localhost:0")
    with server.client(token=secret) as alice, client_of(server, "bob") as bob, server.client() as operator:
        hers, his, shared = (client.start_reconstruct(STAR) for client in (alice, bob, operator))
        for job in hers, his, shared:
            job.result()

        assert (alice.info().user, alice.info().administrator) == ("alice", False)
        assert [job.id for job in alice.jobs()] == [hers.id] and [job.id for job in bob.jobs()] == [his.id]
        for job in bob.job(hers.id), bob.job(shared.id):
            for act in job.status, job.result, job.cancel, job.delete:
                with pytest.raises(fb.MissingInputError, match="no job"):
                    act()
        with pytest.raises(fb.MissingInputError, match="no job"):
            bob.job(hers.id)._read(fb.v1.tasks_pb2.Output(name="map.mrc"))
        assert [job.owner for job in operator.jobs()] == ["alice", "bob", ""]

    server.stop()
    server = serve("--listen", "localhost:0")
    with server.client(token=secret) as alice, client_of(server, "carol", "--admin") as carol:
        assert [job.id for job in alice.jobs()] == [hers.id] and len(carol.jobs()) == 3
        carol.job(hers.id).delete()
    server.stop()

    deeds = [(line["Message"].split()[1:3], line["State"]["User"]) for line in server.events(hers.id, "by|fetches")]
    assert [user for _, user in deeds] == ["alice", "alice", "carol"] and "deleted" in deeds[-1][0]
    refused = [line["State"] for line in server.log() if line["State"].get("Status") == "NotFound"]
    assert [(line["User"], line["Peer"]) for line in refused] == [("bob", "127.0.0.1")] * 9
    stored = "".join((server.state / name).read_text("latin1") for name in files_under(server.state))
    assert secret.partition(".")[2] not in stored + str(server.log())
    assert token(server.state, "list").splitlines() == ["alice\tuser", "bob\tuser", "carol\tadministrator"]


def test_a_revoked_token_is_refused_at_once_and_its_successor_has_its_jobs(server, slow_star):
    with client_of(server, "alice") as alice, ThreadPoolExecutor() as pool:
        job, steps = start_slow(alice, slow_star), []
        watching = pool.submit(job.result, lambda *step: steps.append(step))
        wait_until(lambda: steps)

        token(server.state, "revoke", "alice")

        assert isinstance(watching.exception(), fb.AuthenticationError)
        with client_of(server, "alice") as again:
            with pytest.raises(fb.AuthenticationError, match="revoked"):
                alice.jobs()
            again.job(job.id).delete()
    wait_until(lambda: any("ListJobs from 127.0.0.1 had a wrong" in line["Message"] for line in server.log()))


def test_a_token_serves_under_no_other_name_and_not_once_its_file_is_damaged(server):
    secret = token(server.state, "add", "alice")
    token(server.state, "add", "root", "--admin")
    (server.state / "tokens/empty.v1.json").write_text("{}")
    (server.state / "tokens/cut.v1.json").write_text("{")

    for name in "root", "nobody", "../tokens/alice", "empty", "cut", "":
        with server.client(token=secret.replace("alice", name)) as client, pytest.raises(fb.AuthenticationError):
            client.info()


def test_the_token_command_says_what_is_wrong(tmp_path):
    token(tmp_path, "add", "alice")

    assert "revoke it first" in token(tmp_path, "add", "alice", code=2)
    assert "cannot name a token" in token(tmp_path, "add", "../alice", code=2)
    assert "bob has no token" in token(tmp_path, "revoke", "bob", code=2)
    assert 'See "fusionbridge token add --help"' in token(tmp_path, "add", code=2)
