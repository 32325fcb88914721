"""Builds the engine into the wheel, with its own .NET runtime. This needs the .NET 10 SDK; using the wheel does not.

FUSIONBRIDGE_RUNTIME, such as "osx-arm64", builds the wheel for another system.
"""

import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # Before setuptools 70.1
    from wheel.bdist_wheel import bdist_wheel

# .NET's name for each system, and pip's. .NET 10 was released for macOS 14 and later.
PLATFORM_TAGS = {
    "linux-x64": "linux_x86_64",
    "linux-arm64": "linux_aarch64",
    "osx-x64": "macosx_14_0_x86_64",
    "osx-arm64": "macosx_14_0_arm64",
    "win-x64": "win_amd64",
    "win-arm64": "win_arm64",
}
# The runtime loads this only to trace with LTTng, whose library a manylinux wheel may not ask for.
UNUSED_LIBRARY = "libcoreclrtraceptprovider.so"


def runtime() -> str:
    system = {"darwin": "osx", "win32": "win"}.get(sys.platform, sys.platform)
    machine = platform.machine().lower()
    processor = {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64"}.get(machine, machine)
    name = os.environ.get("FUSIONBRIDGE_RUNTIME") or f"{system}-{processor}"
    if name not in PLATFORM_TAGS:
        sys.exit(f"error: There is no engine for {name}, only for {', '.join(PLATFORM_TAGS)}.")
    return name


def glibc_needed(engine: Path) -> tuple[int, int] | None:
    """The newest version that a binary's symbols ask for. None if nothing is built yet."""
    contents = (path.read_bytes() for path in engine.rglob("*") if path.is_file())
    binaries = (content for content in contents if content.startswith(b"\x7fELF"))
    versions = (found for binary in binaries for found in re.findall(rb"\0GLIBC_(\d+)\.(\d+)", binary))
    return max(((int(major), int(minor)) for major, minor in versions), default=None)


class BuildWithEngine(build_py):
    def run(self) -> None:
        super().run()
        if shutil.which("dotnet") is None:
            sys.exit("error: Building FusionBridge needs the .NET 10 SDK. Install it, or install a built wheel.")

        # An editable install imports from the source tree, so the engine must be there.
        engine = Path("python" if self.editable_mode else self.build_lib, "fusionbridge_engine", "bin").absolute()
        shutil.rmtree(engine, ignore_errors=True)
        with tempfile.TemporaryDirectory() as artifacts:
            subprocess.run(
                [
                    "dotnet", "publish", "src/FusionBridge.Cli", "--configuration", "Release", "--output", engine,
                    "--runtime", runtime(), "--self-contained", "--artifacts-path", artifacts,
                    "--disable-build-servers", "-p:RunAnalyzers=false",
                ],
                check=True,
            )
        (engine / UNUSED_LIBRARY).unlink(missing_ok=True)


class WheelForAnyPython(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        tag = PLATFORM_TAGS[runtime()]
        if glibc := glibc_needed(Path(self.get_finalized_command("build").build_lib, "fusionbridge_engine", "bin")):
            tag = tag.replace("linux", "manylinux_{}_{}".format(*glibc))
        return "py3", "none", tag


class NativeDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


# The licence is here because pyproject.toml's form for it changed in setuptools 77, and older ones refuse the new.
setup(
    license="MIT",
    cmdclass={"build_py": BuildWithEngine, "bdist_wheel": WheelForAnyPython},
    distclass=NativeDistribution,
)
