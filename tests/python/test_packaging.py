"""Each way to install, outside the checkout, runs the main job."""

import os
import shutil
import sys
import zipfile
from pathlib import Path

import mrcfile
import pytest
from numpy.testing import assert_allclose

import fusionbridge as fb
from support import REPOSITORY, STAR, run

pytestmark = [pytest.mark.packaging, pytest.mark.usefixtures("here")]

MAIN_JOB = f"""
import sys, fusionbridge as fb
assert fb.__file__.startswith(sys.prefix)
for backend in "grpc", "pythonnet":
    fb.fuse("{STAR}", saxs="curve.dat", out=f"{{sys.argv[1]}}/{{backend}}", backend=backend)
"""


def build(*command, **options):
    environment = {name: os.environ[name] for name in os.environ.keys() - {"FUSIONBRIDGE_ENGINE", "PYTHONPATH"}}
    return run(*command, timeout=1800, env=environment, **options)


def assert_is_the_expected_map(folder):
    expected = mrcfile.read("expected/fused.mrc")
    assert_allclose(mrcfile.read(folder / "fused.mrc"), expected, atol=1e-4 * expected.max())


def assert_has_onnx_runtime_but_not_for_phones(names):
    assert any(Path(name).name.startswith(("libonnxruntime.", "onnxruntime.dll")) for name in names)
    assert not any(name.endswith((".aar", ".xcframework.zip")) for name in names)


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A git repository of the working tree as it is, with nothing built."""
    folder = tmp_path_factory.mktemp("checkout")
    listed = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=REPOSITORY).stdout
    for name in listed.split("\0"):
        if (REPOSITORY / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(REPOSITORY / name, folder / name)
    for command in "init -q", "add -A", "-c user.name=test -c user.email=test@example.invalid commit -qm Test":
        run("git", *command.split(), cwd=folder)
    return folder


def install_and_run(requirement, folder):
    # The dependencies are the system's, so that no package index is needed.
    scripts = folder / "venv/bin"
    run(sys.executable, "-m", "venv", "--system-site-packages", scripts.parent)
    build(scripts / "pip", "install", "--no-index", "--no-build-isolation", requirement)

    without_dotnet = {"PATH": str(scripts), "DOTNET_ROOT": str(folder / "nowhere")}
    run("python", "-c", MAIN_JOB, folder, env=without_dotnet)
    run("fusionbridge", "fuse", STAR, "--saxs", "curve.dat", "--out", folder / "command", env=without_dotnet)
    for way in "grpc", "pythonnet", "command":
        assert_is_the_expected_map(folder / way)
    assert run("fusionbridge", "--version", env=without_dotnet).stdout.strip() == fb.__version__


def test_the_wheel(checkout, tmp_path):
    # This builds the source distribution first, and the wheel from that.
    build(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, checkout)
    [wheel] = tmp_path.glob("*.whl")
    wanted = {"fusionbridge/py.typed", "fusionbridge/v1/tasks_pb2.pyi", "fusionbridge_engine/bin/Python.Runtime.dll"}
    names = zipfile.ZipFile(wheel).namelist()
    assert wanted <= set(names) and "-py3-none-" in wheel.name
    assert any("/licenses/pythonnet/" in name for name in names)
    assert_has_onnx_runtime_but_not_for_phones(names)
    install_and_run(wheel, tmp_path)


def test_pip_install_from_git(checkout, tmp_path):
    install_and_run(f"git+{checkout.as_uri()}", tmp_path)


@pytest.fixture(scope="module")
def feed(checkout, tmp_path_factory):
    folder = tmp_path_factory.mktemp("feed")
    for project in "FusionBridge.Cli", "FusionBridge":
        build("dotnet", "pack", f"src/{project}", "-o", folder, "-p:RunAnalyzers=false", "--disable-build-servers",
              cwd=checkout)
    return folder


def test_the_dotnet_tool(feed, tmp_path):
    assert_has_onnx_runtime_but_not_for_phones(zipfile.ZipFile(next(feed.glob("FusionBridge.Tool.*"))).namelist())
    build("dotnet", "tool", "install", "FusionBridge.Tool", "--tool-path", tmp_path, "--source", feed, cwd=tmp_path)
    build(tmp_path / "fusionbridge", "fuse", STAR, "--saxs", "curve.dat", "--out", tmp_path / "out")
    assert_is_the_expected_map(tmp_path / "out")


def test_the_library_serves_a_program_of_its_own(feed, tmp_path):
    # With a folder of its own for packages, an earlier build of this version cannot stand in for this one.
    cache = run("dotnet", "nuget", "locals", "global-packages", "--list").stdout.partition(": ")[2].strip()
    (tmp_path / "User.csproj").write_text(f"""
        <Project Sdk="Microsoft.NET.Sdk">
          <PropertyGroup>
            <OutputType>Exe</OutputType>
            <TargetFramework>net10.0</TargetFramework>
            <ImplicitUsings>enable</ImplicitUsings>
            <RestoreSources>{feed};{cache}</RestoreSources>
            <RestorePackagesPath>obj/packages</RestorePackagesPath>
            <NuGetAudit>false</NuGetAudit>
          </PropertyGroup>
          <ItemGroup><PackageReference Include="FusionBridge" Version="{fb.__version__}" /></ItemGroup>
        </Project>""")
    shutil.copy(REPOSITORY / "examples/FuseInCSharp/Program.cs", tmp_path)
    build("dotnet", "build", "-o", "bin", "--disable-build-servers", cwd=tmp_path)
    build("dotnet", tmp_path / "bin/User.dll", Path(STAR), "curve.dat", tmp_path / "out/fused.mrc")
    assert_is_the_expected_map(tmp_path / "out")
