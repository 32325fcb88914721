#!/usr/bin/python3
"""Time FusionBridge beside relion_reconstruct_mpi and release 0.1.0, on one project and the same cores.

The project folder holds particles.star and saxs.dat. Every program runs with the images in the page cache. Runs that
are compared take turns, so that a slow spell hits all alike, and the best of each counts. RELION has a rank per core.
"""

import argparse
import platform
import re
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

from timed_run import Cost, best, run

LONG_STAGE_SHARE = 0.05  # of the run on all cores


@dataclass(frozen=True)
class Job:
    """Some like processes that start together, of which the slowest counts."""

    program: Path
    arguments: tuple[str, ...]
    threads: int
    processes: int = 1

    def with_arguments(self, *more: str) -> "Job":
        return replace(self, arguments=self.arguments + more)

    def run(self, project: Path, out: Path) -> Cost:
        command = [str(self.program.absolute()), *self.arguments, "--overwrite", "--threads", str(self.threads)]
        commands = [[*command, "--out", str(out / f"{self.arguments[0]}{i}")] for i in range(self.processes)]
        with ThreadPoolExecutor(self.processes) as pool:
            return max(pool.map(lambda command: run(command, project), commands), key=lambda cost: cost.seconds)


def processor() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return found[1] if found else platform.machine()


def show(name: str, cost: Cost, remark: str = "") -> None:
    print(f"{name:36}{cost.seconds:7.2f} s {cost.gigabytes:6.2f} GB   {remark}", flush=True)


def show_gains(name: str, shared: Cost, alone: Cost, apart: Cost, cores: int) -> None:
    """What all cores gain over one, beside what they give to separate runs that share nothing."""
    show(f"{name}, 1 thread", alone, f"{cores} threads are {alone.seconds / shared.seconds:.2f} times as fast")
    show(f"{name}, {cores} such runs at once", apart, f"the cores give {cores * alone.seconds / apart.seconds:.2f}")
    for stage, seconds in shared.stages.items():
        if seconds >= LONG_STAGE_SHARE * shared.seconds:
            gain, unshared = alone.stages[stage] / seconds, cores * alone.stages[stage] / apart.stages[stage]
            print(f"  {stage:34}{seconds:7.2f} s{'':13}{gain:.2f} ({unshared:.2f})")


def read_stacks(folder: Path) -> tuple[float, float]:
    """The size of the stacks in GB, and the seconds that one thread takes to copy them out of the page cache."""
    buffer, total, start = bytearray(1 << 18), 0, time.perf_counter()
    for stack in folder.rglob("*.mrcs"):
        with stack.open("rb", buffering=0) as file:
            while count := file.readinto(buffer):
                total += count
    return total / 1e9, time.perf_counter() - start


def repeated(star: Path, times: int, target: Path) -> Path:
    """The same table with each particle row several times over."""
    lines = star.read_text().splitlines(keepends=True)
    target.write_text("".join([line for line in lines if "@" not in line] + times * [x for x in lines if "@" in x]))
    return target


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("product", type=Path, help="the published fusionbridge")
    parser.add_argument("project", type=Path)
    parser.add_argument("--release", type=Path, help="the published fusionbridge of release 0.1.0")
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=3, help="RELION runs once, and reconstruct three times as often")
    parser.add_argument("--scaling", action="store_true", help="also ten times the particles, and a resolution limit")
    a = parser.parse_args()

    read_stacks(a.project)
    print(f"{a.cores} cores of: {processor()}")
    print("{:.2f} GB of images, which one thread reads from the page cache in {:.2f} s".format(*read_stacks(a.project)))
    reconstruct = Job(a.product, ("reconstruct", "particles.star"), a.cores)
    fuse = Job(a.product, ("fuse", "particles.star", "--saxs", "saxs.dat"), a.cores)
    with tempfile.TemporaryDirectory() as out:
        def in_turn(*jobs: Job, repeats: int = a.repeats) -> list[Cost]:
            rounds = [[job.run(a.project, Path(out)) for job in jobs] for _ in range(repeats)]
            return [best(list(costs)) for costs in zip(*rounds)]

        if a.release:
            kept = fuse.with_arguments("--keep-poses", "--no-learned")
            for name, ours, theirs, repeats in (
                ("reconstruct", reconstruct, reconstruct, 3 * a.repeats),
                ("fuse --keep-poses --no-learned", kept, fuse, a.repeats),
            ):
                new, old = in_turn(ours, replace(theirs, program=a.release), repeats=repeats)
                show(f"{theirs.arguments[0]}, release 0.1.0", old)
                show(name, new, f"{new.seconds / old.seconds:.2f} of that time")

        launch = ["mpirun.openmpi", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "-n", str(a.cores),
                  "--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"]
        relion = run([*launch, "relion_reconstruct_mpi", "--i", "particles.star", "--o", f"{out}/relion.mrc", "--ctf",
                      "--skip_gridding"], a.project)
        show(f"RELION, {a.cores} ranks", relion, "memory is that of one rank")

        for job in (fuse, reconstruct):
            name, single = job.arguments[0], replace(job, threads=1)
            shared, alone, apart = in_turn(job, single, replace(single, processes=a.cores))
            show(name, shared, f"{shared.seconds / relion.seconds:.3f} of RELION's time")
            show_gains(name, shared, alone, apart, a.cores)
            if a.scaling:
                star = repeated(a.project / "particles.star", 10, Path(out, "ten.star"))
                [ten] = in_turn(replace(job, arguments=(name, str(star), *job.arguments[2:])), repeats=1)
                show(f"{name}, 10 times the particles", ten, f"{ten.seconds / shared.seconds:.1f} times the time")
                [limited] = in_turn(job.with_arguments("--resolution", "6"), repeats=1)
                show(f"{name} --resolution 6", limited, f"{limited.seconds / shared.seconds:.2f} of the time")


if __name__ == "__main__":
    main()
