"""Ctrl-C, deaths and forks of the Python that runs a task, and the ways in which it may get .NET."""

import os
import signal
import textwrap

import pytest

import fusionbridge as fb
from support import PATIENCE_SECONDS, STAR, children_of, files_under, is_running, start_python, wait_until

pytestmark = pytest.mark.usefixtures("here")

SLOW_FUSION = """
    import sys, time, fusionbridge as fb
    star, out, backend = sys.argv[1:]
    def tell(stage, fraction, told=[]):
        if fraction > 0 and not told:
            told.append(print("running"))
    try:
        fb.fuse(star, out=out, threads=1, progress=tell, backend=backend)
    except KeyboardInterrupt:
        time.sleep(0.5)
        before = time.process_time()
        time.sleep(0.5)
        print("busy" if time.process_time() - before > 0.1 else "idle")
        print(fb.inspect("curve.dat", backend=backend)["points"])
"""


def python(script, **variables):
    with start_python(script, **variables) as process:
        output = process.communicate(timeout=PATIENCE_SECONDS)[0]
    assert process.returncode == 0
    return output


@pytest.mark.parametrize("name", ["grpc", "pythonnet"])
def test_ctrl_c_cancels_the_work_and_python_goes_on(name, slow_star, short_folder):
    with start_python(SLOW_FUSION, slow_star, short_folder / "out", name, TMPDIR=str(short_folder)) as process:
        assert process.stdout.readline() == "running\n"
        servers = children_of(process.pid)
        os.killpg(process.pid, signal.SIGINT)
        assert process.communicate(timeout=PATIENCE_SECONDS)[0].split() == ["idle", "200"]

    assert process.returncode == 0
    assert len(servers) == (name == "grpc") and not any(map(is_running, servers))
    assert files_under(short_folder) == []


# Fetches a result again and again, with KeyboardInterrupt at the first step, then at the second, and so on to the end.
# A step is a call or a return, which is where Python looks for signals.
INTERRUPTED_AT_EVERY_STEP = f"""
    import itertools, sys, fusionbridge as fb
    def step(frame, event, _):
        if event in ("call", "c_return") and next(steps) == last:
            raise KeyboardInterrupt
    with fb.Client.private() as client:
        job = client.start_reconstruct("{STAR}")
        job.result(progress=False)
        for last in itertools.count(1):
            steps = itertools.count(1)
            try:
                sys.setprofile(step)
                job.result(progress=False)
                sys.setprofile(None)
            except KeyboardInterrupt:
                pass
            if next(steps) <= last:
                break
            print(job.status().state)
"""


def test_ctrl_c_at_any_step_leaves_the_client_usable():
    states = python(INTERRUPTED_AT_EVERY_STEP).split()
    assert len(states) > 50 and set(states) == {"done"}


def test_no_call_is_finalised_where_ctrl_c_can_strike():
    in_main_thread = python(f"""
        import threading, grpc._channel, fusionbridge as fb
        main, seen, finalise = threading.get_ident(), [], grpc._channel._Rendezvous.__del__
        grpc._channel._Rendezvous.__del__ = lambda call: (seen.append(threading.get_ident() == main), finalise(call))
        with fb.Client.private() as client:
            client.reconstruct("{STAR}", progress=False)
            print(*seen)
    """).split()
    assert set(in_main_thread) == {"False"}


def test_a_killed_python_leaves_no_server_and_no_file(slow_star, short_folder):
    with start_python(SLOW_FUSION, slow_star, short_folder / "out", "grpc", TMPDIR=str(short_folder)) as process:
        assert process.stdout.readline() == "running\n"
        [server] = children_of(process.pid)
        process.kill()

    wait_until(lambda: not is_running(server))
    assert [name for name in files_under(short_folder) if not name.startswith(("clr-", "dotnet-"))] == []


def test_a_private_server_that_dies_is_reported(slow_star, short_folder, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(short_folder))
    others = set(children_of("self"))

    def kill(stage, fraction):
        for server in set(children_of("self")) - others:
            os.kill(server, signal.SIGKILL)

    with pytest.raises(fb.UnavailableError, match="died with code -9"):
        fb.fuse(slow_star, threads=1, progress=kill)
    assert not list(short_folder.glob("fusionbridge-*"))


@pytest.mark.parametrize("name", ["grpc", "pythonnet"])
def test_a_missing_engine_is_explained(name, tmp_path):
    script = f"""
        import fusionbridge as fb
        try:
            fb.inspect("curve.dat", backend="{name}")
        except fb.UnavailableError as error:
            print(error)
    """
    assert "set FUSIONBRIDGE_ENGINE" in python(script, FUSIONBRIDGE_ENGINE=str(tmp_path))


def test_a_forked_child_is_told_that_dotnet_stayed_behind():
    assert "does not survive a fork" in python("""
        import os, fusionbridge as fb
        fb.inspect("curve.dat", backend="pythonnet")
        if os.fork() == 0:
            try:
                fb.inspect("curve.dat", backend="pythonnet")
            except fb.UnavailableError as error:
                print(error, flush=True)
            os._exit(0)
        os.wait()
    """)


def test_forked_workers_come_and_go_without_harm_to_the_parent():
    # Without tiers no thread compiles in the background, whose lock a child might inherit.
    assert python(f"""
        import gc, multiprocessing, time, fusionbridge as fb
        def work(_=None):
            results.clear()
            gc.collect()
            return fb.reconstruct("{STAR}", backend="pythonnet")
        results = []
        results.append(work())
        forking = multiprocessing.get_context("fork")
        with forking.Pool(2) as pool:
            try:
                pool.map(work, range(4))
            except fb.UnavailableError:
                print("refused")
        idle = forking.Process(target=time.sleep, args=[60])
        idle.start()
        idle.terminate()
        idle.join()
        print(idle.exitcode, work().map.ndim)
    """, DOTNET_TieredCompilation="0").split() == ["refused", "-15", "3"]


# Presses Ctrl-C as a function of the client returns, and then goes on.
INTERRUPTED_AFTER = """
    import signal, sys, fusionbridge as fb
    def interrupt_after(name, work):
        def watch(frame, event, _):
            if event == "return" and frame.f_code.co_name == name:
                sys.setprofile(None)
                signal.raise_signal(signal.SIGINT)
        try:
            sys.setprofile(watch)
            work()
        except KeyboardInterrupt:
            print("interrupted")
"""


def test_ctrl_c_while_dotnet_loads_leaves_it_usable():
    assert python(INTERRUPTED_AFTER + """
    interrupt_after("_check", lambda: fb.inspect("curve.dat", backend="pythonnet"))
    print(fb.inspect("curve.dat", backend="pythonnet")["points"])
    """).split() == ["interrupted", "200"]


def test_ctrl_c_while_a_server_or_a_job_starts_leaves_neither(short_folder):
    assert python(INTERRUPTED_AFTER + f"""
    interrupt_after("_execute_child", fb.Client.private)
    with fb.Client.private() as client:
        interrupt_after("call", lambda: client.reconstruct("{STAR}"))
        print(client.jobs())
    """, TMPDIR=str(short_folder)).split() == ["interrupted", "interrupted", "[]"]
    assert list(short_folder.iterdir()) == []


def test_a_job_keeps_its_private_server_until_the_client_is_closed():
    assert fb.Client.private().start_reconstruct(STAR).result(progress=False).map.ndim == 3
    with fb.Client.private() as client:
        job = client.start_reconstruct(STAR)
    with pytest.raises(fb.UnavailableError, match="is closed"):
        job.result()


# Starts a runtime that knows nothing of the engine and has no ASP.NET, as another library's pythonnet would.
OTHER_RUNTIME = """
    import pathlib, shutil, sys, tempfile, fusionbridge_engine
    from fusionbridge import _dotnet
    def start_other_runtime():
        engine, folder = fusionbridge_engine.folder(), pathlib.Path(sys.argv[1])
        shutil.copy(engine / "Python.Runtime.dll", folder)
        (folder / "Python.Runtime.runtimeconfig.json").write_text(
            '{"runtimeOptions": {"framework": {"name": "Microsoft.NETCore.App", "version": "10.0.0"}}}'
        )
        _dotnet._host(_dotnet._find_runtime(folder)[1], folder / "Python.Runtime.dll", folder / "Python.Runtime.dll")
"""
RECONSTRUCT = f"""
    import fusionbridge as fb, mrcfile
    print((fb.reconstruct("{STAR}", backend="pythonnet").map == mrcfile.read("expected.mrc")).all())
"""


def test_a_runtime_that_is_already_loaded_is_used(tmp_path):
    with start_python(OTHER_RUNTIME + "    start_other_runtime()" + RECONSTRUCT, tmp_path) as process:
        assert process.communicate(timeout=PATIENCE_SECONDS)[0] == "True\n"


@pytest.fixture
def pythonnet_package(tmp_path):
    """The package is only on PyPI, so a mock stands for it. It loads the real runtime, and shuts it down at exit."""
    (tmp_path / "pythonnet.py").write_text(textwrap.dedent(OTHER_RUNTIME) + textwrap.dedent("""
        import atexit
        def load(runtime, dotnet_root, entry_dll):
            global shut_down
            print(runtime, pathlib.Path(entry_dll).name)
            start_other_runtime()
            from System import GC
            shut_down = GC.WaitForPendingFinalizers
            atexit.register(unload)
        def unload():
            shut_down()
            print("unloaded")
    """))
    (tmp_path / "clr_loader.py").write_text("def get_coreclr(entry_dll): ...")
    return tmp_path


def test_the_pythonnet_package_loads_the_runtime_and_a_forked_child_leaves_it_to_the_parent(pythonnet_package):
    script = "    import os, signal, sys; sys.path.append(sys.argv[1])" + RECONSTRUCT + """
    if os.fork() == 0:
        signal.alarm(30)
        sys.exit(3)
    print(os.waitstatus_to_exitcode(os.wait()[1]))
    """
    with start_python(script, pythonnet_package, DOTNET_TieredCompilation="0") as process:
        output = process.communicate(timeout=PATIENCE_SECONDS)[0]
    assert output.splitlines() == ["coreclr FusionBridge.Cli.dll", "True", "3", "unloaded"]
