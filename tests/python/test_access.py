"""Who gets in, and to which files. Every server here is the test's own, on loopback or on its own socket."""

import shutil
import stat

import grpc
import pytest

import fusionbridge as fb
import phantom
from fusionbridge._connection import is_local
from support import STAR, cli, files_under, make_certificate


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_by_default_only_the_servers_user_can_reach_it(serve):
    server = serve()
    assert server.address == f"unix:{server.state}/server.sock"
    assert (mode(server.state), mode(server.state / "server.sock")) == (0o700, 0o600)


def test_every_call_needs_the_token(server):
    assert server.address.startswith("127.0.0.1:") and mode(server.state / "token") == 0o600
    for token in [None, "0" * 64, server.token[:-1], server.token + "0"]:
        with server.client(token=token) as client:
            for call in [client.info, client.jobs, lambda: client.fuse(STAR), lambda: client.fuse_shell([0], [1], 1)]:
                with pytest.raises(fb.AuthenticationError):
                    call()

    with grpc.insecure_channel(server.address, [("grpc.enable_http_proxy", 0)]) as channel:
        with pytest.raises(grpc.RpcError) as caught:
            channel.unary_unary("/grpc.health.v1.Health/Check")(b"")
    assert caught.value.code() == grpc.StatusCode.UNAUTHENTICATED
    assert server.stored() == []
    assert server.stop() == 0 and server.token[:-1] not in str(server.log())


def test_tls_serves_only_a_client_that_trusts_its_certificate(serve, tmp_path):
    certificate, key, token = tmp_path / "lab.pem", tmp_path / "lab.key", tmp_path / "token"
    token.touch(0o600)
    token.write_text("a-token-of-our-own\n")
    options = *make_certificate(certificate, "DNS:localhost"), "--token-file", token
    server = serve("--listen", "127.0.0.1:0", *options, root=tmp_path)

    assert server.address.startswith("localhost:")
    with server.client(token="a-token-of-our-own", tls=certificate) as client:
        assert client.info().version == fb.__version__
        for secret in key, token:
            with pytest.raises(fb.OutsideRootError):
                client.inspect(secret)
    for tls in False, True:
        with server.client(token="a-token-of-our-own", tls=tls) as client, pytest.raises(fb.UnavailableError):
            client.info()


def test_only_this_machines_addresses_go_without_tls():
    # The addresses are only parsed.
    assert all(map(is_local, ["unix:/a/b.sock", "localhost:1", "127.0.0.1:1", "[::1]:1"]))
    assert not any(map(is_local, ["lab.invalid:1", "localhost.invalid:1", "127.0.0.1.invalid:1", "lab.invalid"]))


def test_no_path_leaves_the_root(serve, project, tmp_path):
    root, outside = tmp_path / "root", tmp_path / "outside"
    for folder in root, outside:
        (folder / phantom.STACK).parent.mkdir(parents=True)
        shutil.copy(project.folder / phantom.STACK, folder / phantom.STACK)
        shutil.copy(project.folder / STAR, folder)
        shutil.copy(project.folder / "curve.dat", folder)
    (root / "link").symlink_to(outside)
    (root / "job").mkdir()
    (root / "job/run_data.star").symlink_to(outside / "run_data.star")
    server = serve("--listen", "localhost:0", root=root, state=root / "state")
    before = files_under(outside)

    with server.client() as client:
        assert client.reconstruct("link/../root/run_data.star").map.shape == (32, 32, 32)
        attempts = [lambda: client.fuse("job"), lambda: client.inspect("state/token")]
        attempts += [lambda: client.reconstruct("run_data.star", "state/token", overwrite=True)]
        for attempt in attempts:
            with pytest.raises(fb.OutsideRootError):
                attempt()

        for way in [outside, "../outside", "link"]:
            names = [f"{index + 1}@{way}/{phantom.STACK}" for index in range(400)]
            project.write_star(root / "leaves.star", rlnImageName=names)
            for particles, options in [
                (f"{way}/run_data.star", {}),
                (f"{way}/nowhere.star", {}),
                ("leaves.star", {}),
                (fb.Particles.from_table({**project.columns, "rlnImageName": names}, optics=phantom.OPTICS), {}),
                ("run_data.star", {"saxs": f"{way}/curve.dat"}),
                ("run_data.star", {"out": f"{way}/fused"}),
                ("run_data.star", {"mask": f"{way}/{phantom.STACK}"}),
                ("run_data.star", {"half_maps": (f"{way}/{phantom.STACK}",) * 2}),
                ("run_data.star", {"image_root": way}),
            ]:
                with pytest.raises(fb.OutsideRootError):
                    client.start_fuse(particles, **options)
            with pytest.raises(fb.OutsideRootError):
                client.inspect(f"{way}/curve.dat")
            with pytest.raises(fb.OutsideRootError):
                client.check(f"{way}/{phantom.STACK}", "curve.dat")
    assert files_under(outside) == before and server.stored() == []


def test_a_jobs_mask_or_an_mtf_outside_the_root_is_not_called_missing(serve, project, tmp_path):
    root = tmp_path / "root"
    for name in phantom.STACK, STAR:
        (root / name).parent.mkdir(parents=True)
        shutil.copy(project.folder / name, root / name)
    (root / "Masks").symlink_to(project.folder)
    (root / STAR).with_name("run_optimiser.star").write_text("data_optimiser\n_rlnSolventMaskName Masks/expected.mrc\n")
    optics = {label: [value] * 2 for label, value in phantom.OPTICS.items()}
    optics |= {"rlnOpticsGroup": [1, 2], "rlnMtfFileName": [str(tmp_path / "k2.star"), "k3.star"]}
    columns = {**project.columns, "rlnOpticsGroup": project.columns["rlnRandomSubset"]}

    with serve(root=root).client() as client:
        with pytest.warns(fb.FusionBridgeWarning, match="mask Masks/expected.mrc leads outside the server's root"):
            client.fuse("Refine3D/job012", sym="C1")
        with pytest.warns(fb.FusionBridgeWarning, match='k2.star" leads outside the server\'s root'):
            client.reconstruct(fb.Particles.from_table(columns, optics=optics))


@pytest.mark.parametrize("options, message", [
    (["--root", "nowhere"], "no such folder"),
    (["--state", "."], "holds other files"),
    (["--socket", "mine"], "cannot listen"),
    (["--socket", "s" * 110], "longer than"),
    (["--token-file", "mine"], "Every user of this machine may read"),
    (["--listen", "localhost"], "not an IP address with a port"),
    (["--listen", "localhost:0", "--tls-cert", "mine", "--tls-key", "mine"], "cannot be used"),
    (["--max-jobs", "0"], "at least 1"),
    (["--keep-days", "0"], "must be above 0"),
    (["--max-box", "large"], "large"),
])
def test_a_server_that_cannot_start_says_why_and_harms_nothing(short_folder, options, message):
    (short_folder / "mine").touch()
    (short_folder / "mine").chmod(0o644)

    done = cli("serve", *options, cwd=short_folder, code=2)

    assert message in done.stderr and "   at " not in done.stderr and done.stdout == ""
    assert (short_folder / "mine").is_file()


def test_a_second_server_takes_neither_the_state_nor_the_socket_of_the_first(serve, short_folder):
    server = serve()
    assert "Stop any server" in cli("serve", "--state", server.state, code=2).stderr
    assert "cannot listen" in cli("serve", "--socket", server.state / "server.sock", cwd=short_folder, code=2).stderr
    with server.client() as client:
        assert client.jobs() == []
