"""Each way to install, outside the checkout, runs the main job."""

import email
import json
import os
import re
import shutil
import sys
import zipfile
from pathlib import Path

import mrcfile
import pytest
from numpy.testing import assert_allclose

import fusionbridge as fb
import phantom
from support import REPOSITORY, STAR, cli, files_under, require, run

pytestmark = [pytest.mark.packaging, pytest.mark.usefixtures("here")]

FULL_LICENCE = r"(?s)(Permission is hereby granted|Redistribution and use|TERMS AND CONDITIONS).*WARRANT"
SYSTEM_LIBRARIES = r"ld-linux|lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+)\.so"
MAIN_JOB = f"""
import sys, fusionbridge as fb
assert fb.__file__.startswith(sys.prefix)
for backend in "grpc", "pythonnet":
    fb.fuse("{STAR}", saxs="curve.dat", out=f"{{sys.argv[1]}}/{{backend}}", backend=backend)
"""


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """In place of the usual one, which is too coarse for the network."""
    project = phantom.simulate(tmp_path_factory.mktemp("projet à part"), box=40, molecule=phantom.chain())
    cli("fuse", STAR, "--saxs", "curve.dat", "--out", "expected", cwd=project.folder)
    return project


def build(*command, **options):
    environment = {name: os.environ[name] for name in os.environ.keys() - {"FUSIONBRIDGE_ENGINE", "PYTHONPATH"}}
    return run(*command, timeout=1800, env=environment, **options)


def assert_is_the_expected_map(folder):
    expected = mrcfile.read("expected/fused.mrc")
    assert_allclose(mrcfile.read(folder / "fused.mrc"), expected, atol=1e-4 * expected.max())


def assert_has_onnx_runtime_but_not_for_phones(names):
    assert any(Path(name).name.startswith(("libonnxruntime.", "onnxruntime.dll")) for name in names)
    assert not any(name.endswith((".aar", ".xcframework.zip")) for name in names)


def network_scores(folder):
    bands = json.loads((folder / "report.json").read_text())["learned"]["bands"]
    assert bands, "The network did not run."
    return [band["network_correlation"] for band in bands]


def assert_is_the_whole_main_job(folder):
    assert files_under(folder) == files_under("expected")
    assert network_scores(folder) == pytest.approx(network_scores(Path("expected")), abs=1e-3)
    assert_is_the_expected_map(folder)


def assert_has_every_licence_in_full(engine):
    """The runtime's own list says what is bundled."""
    libraries = json.loads((engine / "FusionBridge.Cli.deps.json").read_text())
    *_, target = libraries["targets"].values()
    bundled = [name for name, assets in target.items() if assets.keys() & {"runtime", "native", "runtimeTargets"}]
    packages = [name for name in bundled if libraries["libraries"][name]["type"] != "project"]
    assert len(packages) > 15
    for package in [*packages, f"fusionbridge/{fb.__version__}"]:
        [licence] = (engine / "licenses" / package.removeprefix("runtimepack.").lower()).glob("LICENSE*")
        assert re.search(FULL_LICENCE, licence.read_text()), licence
    # The report's viewer comes from npm, and bundles libraries of its own.
    texts = [path.read_text() for path in engine.glob("licenses/ngl/*/*")]
    assert len(texts) == 2 and all(re.search(FULL_LICENCE, text) for text in texts)


def assert_keeps_to_manylinux(wheel, engine):
    require(shutil.which("readelf"), "binutils is not installed.")
    binaries = [path for path in engine.rglob("*") if path.is_file() and path.read_bytes()[:4] == b"\x7fELF"]
    listing = run("readelf", "--wide", "--dynamic", "--version-info", *binaries).stdout

    def newest(library):
        return max(tuple(map(int, found.split("."))) for found in re.findall(rf"Name: {library}_([\d.]+)", listing))

    assert "-manylinux_{}_{}_".format(*newest("GLIBC")) in wheel.name
    # What GCC 7's libstdc++ has, which came with glibc 2.27.
    assert newest("GLIBCXX") <= (3, 4, 24) and newest("CXXABI") <= (1, 3, 11)
    needed = set(re.findall(r"Shared library: \[(.*)\]", listing)) - {path.name for path in binaries}
    assert [name for name in needed if not re.match(SYSTEM_LIBRARIES, name)] == []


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
        assert_is_the_whole_main_job(folder / way)
    for command in ["fusionbridge"], ["python", "-m", "fusionbridge"]:
        assert run(*command, "--version", env=without_dotnet).stdout.strip() == fb.__version__


def test_the_wheel(checkout, tmp_path):
    # This builds the source distribution first, and the wheel from that.
    build(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, checkout)
    [wheel] = tmp_path.glob("*.whl")
    wanted = {"fusionbridge/py.typed", "fusionbridge/v1/tasks_pb2.pyi", "fusionbridge_engine/bin/Python.Runtime.dll"}
    names = zipfile.ZipFile(wheel).namelist()
    assert wanted <= set(names) and "-py3-none-" in wheel.name
    assert_has_onnx_runtime_but_not_for_phones(names)
    install_and_run(wheel, tmp_path)

    [installed] = tmp_path.glob("venv/lib/*/site-packages")
    assert_has_every_licence_in_full(installed / "fusionbridge_engine/bin")
    assert_keeps_to_manylinux(wheel, installed / "fusionbridge_engine/bin")
    metadata = email.message_from_string(next(installed.glob("fusionbridge-*.dist-info/METADATA")).read_text())
    assert metadata["License"] == "MIT" and metadata["Author"] and "import fusionbridge" in metadata.get_payload()
    # PyPI takes files of up to 100 MiB without asking.
    assert wheel.stat().st_size < 100 * 2 ** 20
    require(shutil.which("twine"), "twine is not installed.")
    run("twine", "check", "--strict", wheel, *tmp_path.glob("*.tar.gz"))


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
    assert_is_the_whole_main_job(tmp_path / "out")
    [installed] = tmp_path.glob(".store/**/FusionBridge.Cli.dll")
    assert_has_every_licence_in_full(installed.parent)


@pytest.mark.parametrize("name", ["FusionBridge", "FusionBridge.Tool"])
def test_a_nuget_package_describes_itself(feed, name):
    package = zipfile.ZipFile(feed / f"{name}.{fb.__version__}.nupkg")
    told = set(re.findall(r"<(\w+)[^>]*>\w", package.read(f"{name}.nuspec").decode()))

    assert {"authors", "copyright", "description", "license", "readme", "tags"} <= told
    assert package.read("README.md").startswith(f"# {name}\n".encode())
    assert package.read("LICENSE") == (REPOSITORY / "LICENSE").read_bytes()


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
    # The example program goes on with the examples of the docs.
    pages = "".join((REPOSITORY / page).read_text() for page in ("docs/csharp.md", "src/FusionBridge/README.md"))
    examples = re.findall(r"(?s)```csharp\n(.*?)```", pages)
    calls = "".join(f"new Action(static () => {{\n{example}}})();\n" for example in examples)
    (tmp_path / "Program.cs").write_text((REPOSITORY / "examples/FuseInCSharp/Program.cs").read_text() + calls)
    build("dotnet", "build", "-o", "bin", "--disable-build-servers", cwd=tmp_path)
    build("dotnet", tmp_path / "bin/User.dll", Path(STAR), "curve.dat", tmp_path / "out/fused.mrc")
    for folder in tmp_path / "out", Path():
        assert_is_the_expected_map(folder)
