"""Brings .NET and the engine into this process, once. A process can hold one runtime and never unload it."""

from __future__ import annotations

import atexit
import ctypes
import gc
import importlib
import importlib.util
import inspect
import os
import re
import shutil
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

import fusionbridge_engine

from ._signals import ctrl_c_postponed, stop_handlers_kept
from .errors import UnavailableError

_DOTNET_MAJOR = 10
_HOSTFXR = {"win32": "hostfxr.dll", "darwin": "libhostfxr.dylib"}.get(sys.platform, "libhostfxr.so")
_LOAD_ASSEMBLY_AND_GET_FUNCTION_POINTER = 5
_OTHER_WAY = 'Leave out backend="pythonnet" to run the engine in a process of its own.'

_lock = threading.Lock()
_loaded: tuple[int, ModuleType] | None = None


def adapter() -> ModuleType:
    """The .NET namespace FusionBridge.Python."""
    global _loaded
    with _lock:
        if _loaded is None:
            # A start that is interrupted cannot be made again. And .NET's handlers pass a signal on to the process
            # that loaded it, so that stopping a forked child would stop its parent.
            with ctrl_c_postponed(), stop_handlers_kept():
                _loaded = os.getpid(), _load()
                if hasattr(os, "register_at_fork"):
                    os.register_at_fork(after_in_child=_leave_runtime)
    process, namespace = _loaded
    if process != os.getpid():
        # The runtime's threads stayed in the parent, so any call would hang.
        raise UnavailableError(f'.NET does not survive a fork. Start workers by "spawn". {_OTHER_WAY}')
    return namespace


def _leave_runtime() -> None:
    """Every import and every garbage collection would call .NET, whose threads a forked child does not have."""
    sys.meta_path[:] = [finder for finder in sys.meta_path if type(finder).__name__ != "DotNetFinder"]
    gc.freeze()

    # The pythonnet package shuts its runtime down at exit, and would wait for those threads.
    if unload := getattr(sys.modules.get("pythonnet"), "unload", None):
        atexit.unregister(unload)


def _load() -> ModuleType:
    try:
        engine = fusionbridge_engine.launcher().parent
        if not hasattr(sys.modules.get("clr"), "AddReference"):
            with _private_code_pages():
                _start_runtime(engine)
        clr = importlib.import_module("clr")
        version = importlib.import_module("System").Environment.Version
        if version.Major < _DOTNET_MAJOR:
            raise RuntimeError(f"It needs .NET {_DOTNET_MAJOR}, but this process has already loaded version {version}.")
        clr.AddReference(str(engine / "FusionBridge.Python.dll"))
        return importlib.import_module("FusionBridge.Python")
    except Exception as error:
        raise UnavailableError(f"The engine cannot be loaded: {error} {_OTHER_WAY}") from error


@contextmanager
def _private_code_pages() -> Iterator[None]:
    """By default .NET keeps its code in shared memory, where a forked child would overwrite the parent's."""
    name = "DOTNET_EnableWriteXorExecute"
    if name in os.environ or os.name != "posix":
        yield
        return

    os.environ[name] = "0"
    try:
        yield
    finally:
        del os.environ[name]


def _start_runtime(engine: Path) -> None:
    # The runtime starts as if for the command line, and so with the same settings and assemblies.
    entry = engine / "FusionBridge.Cli.dll"
    root, hostfxr = _find_runtime(engine)
    if _has_pythonnet():
        # If the caller has already chosen a runtime with set_runtime, that one is loaded.
        importlib.import_module("pythonnet").load("coreclr", entry_dll=str(entry), dotnet_root=str(root))
    elif sys.version_info < (3, 11):
        raise RuntimeError("On Python 3.10 it needs the packages pythonnet and clr-loader, 0.2.8 or later.")
    else:
        _host(hostfxr, entry, engine / "Python.Runtime.dll")


def _has_pythonnet() -> bool:
    """Whether the package is there, with a loader new enough to start a runtime from an application's folder."""
    if importlib.util.find_spec("pythonnet") is None:
        return False
    return "entry_dll" in inspect.signature(importlib.import_module("clr_loader").get_coreclr).parameters


def _find_runtime(engine: Path) -> tuple[Path, Path]:
    """The runtime's folder and its host library: the engine's own if it is self-contained, else the system's."""
    if (engine / _HOSTFXR).exists():
        return engine, engine / _HOSTFXR

    command = shutil.which("dotnet")
    for root in filter(None, [os.environ.get("DOTNET_ROOT"), command and os.path.dirname(os.path.realpath(command))]):
        if hosts := list(Path(root).glob(f"host/fxr/*/{_HOSTFXR}")):
            return Path(root), max(hosts, key=lambda host: [int(part) for part in re.findall(r"\d+", host.parent.name)])
    raise RuntimeError(f"The engine in {engine} needs .NET, which is neither in DOTNET_ROOT nor on the PATH.")


def _host(hostfxr: Path, entry: Path, python_runtime: Path) -> None:
    """Starts the runtime through its hosting API, and in it pythonnet, which adds the module ``clr``."""
    host = ctypes.CDLL(str(hostfxr))
    context, loader, initialize = ctypes.c_void_p(), ctypes.c_void_p(), ctypes.c_void_p()
    argv = ctypes.byref(_native(entry))
    _check(host.hostfxr_initialize_for_dotnet_command_line(1, argv, None, ctypes.byref(context)))
    _check(host.hostfxr_get_runtime_delegate(context, _LOAD_ASSEMBLY_AND_GET_FUNCTION_POINTER, ctypes.byref(loader)))

    load = ctypes.cast(loader, ctypes.CFUNCTYPE(ctypes.c_int32, *[ctypes.c_void_p] * 6))
    names = _native(python_runtime), _native("Python.Runtime.Loader, Python.Runtime"), _native("Initialize")
    _check(load(*names, None, None, ctypes.byref(initialize)))
    _check(ctypes.cast(initialize, ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_char_p, ctypes.c_int32))(b"", 0))


def _native(text: str | Path) -> ctypes.c_char_p | ctypes.c_wchar_p:
    return ctypes.c_wchar_p(str(text)) if sys.platform == "win32" else ctypes.c_char_p(os.fsencode(text))


def _check(status: int) -> None:
    if status != 0:
        raise RuntimeError(f".NET's host answered {status & 0xFFFFFFFF:#x}.")
