#!/usr/bin/python3
"""Time FusionBridge beside relion_reconstruct_mpi on one project and the same cores, and print the ratios.

The project folder holds particles.star and saxs.dat. Every program runs with the images in the page cache, and the
best of --repeats runs counts. RELION's ranks each take one core.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    gigabytes: float  # of the largest process


def run(command: list[str], folder: Path) -> Cost:
    with tempfile.TemporaryFile() as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            log.seek(0)
            sys.exit(f"{' '.join(command)} failed:\n{log.read().decode(errors='replace')[-2000:]}")
    return Cost(seconds, usage.ru_maxrss * 1024 / 1e9)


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
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=3, help="of our runs; RELION runs once")
    parser.add_argument("--scaling", action="store_true", help="also ten times the particles, and a resolution limit")
    a = parser.parse_args()

    def side_by_side(arguments: tuple[str, ...], processes: int, threads: int) -> Cost:
        """The slowest of some like runs that start together. The last argument is where the result goes."""
        *first, out = arguments
        command = [str(a.product.absolute()), *first]
        commands = [[*command, f"{out}{i}", "--overwrite", "--threads", str(threads)] for i in range(processes)]
        with ThreadPoolExecutor(processes) as pool:
            return max(pool.map(lambda command: run(command, a.project), commands))

    def ours(*arguments: str, ways: tuple[tuple[int, int], ...] = ((1, a.cores),)) -> list[Cost]:
        """The best run for each number of processes and threads. They take turns, so a slow spell hits all alike."""
        rounds = [[side_by_side(arguments, *way) for way in ways] for _ in range(a.repeats)]
        return [min(costs) for costs in zip(*rounds)]

    def show(name: str, cost: Cost, remark: str = "") -> None:
        print(f"{name:34}{cost.seconds:7.2f} s {cost.gigabytes:6.2f} GB   {remark}", flush=True)

    read_stacks(a.project)
    print("{:.2f} GB of images, which one thread reads from the page cache in {:.2f} s".format(*read_stacks(a.project)))
    with tempfile.TemporaryDirectory() as out:
        launch = ["mpirun.openmpi", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "-n", str(a.cores),
                  "--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"]
        relion = run([*launch, "relion_reconstruct_mpi", "--i", "particles.star", "--o", f"{out}/relion.mrc", "--ctf",
                      "--skip_gridding"], a.project)
        show(f"RELION, {a.cores} ranks", relion, "memory is that of one rank")

        reconstruct = ["reconstruct", "particles.star", "--out", f"{out}/plain"]
        fuse = ["fuse", "particles.star", "--saxs", "saxs.dat", "--out", f"{out}/fused"]
        ways = (1, a.cores), (1, 1), (a.cores, 1)
        plain, *plain_single = ours(*reconstruct, ways=ways)
        whole, *whole_single = ours(*fuse, ways=ways)
        show("reconstruct", plain, f"{relion.seconds / plain.seconds:.1f} times as fast as RELION")
        show("fuse", whole, f"{whole.seconds / relion.seconds:.2f} of RELION's time")
        for name, shared, (alone, apart) in (("reconstruct", plain, plain_single), ("fuse", whole, whole_single)):
            gain, unshared = alone.seconds / shared.seconds, a.cores * alone.seconds / apart.seconds
            show(f"{name}, 1 thread", alone, f"{a.cores} threads are {gain:.2f} times as fast")
            show(f"{name}, {a.cores} such runs at once", apart, f"with nothing shared, the cores give {unshared:.2f}")
        if a.scaling:
            star = repeated(a.project / "particles.star", 10, Path(out, "ten.star"))
            [ten] = ours("reconstruct", str(star), *reconstruct[2:])
            show("reconstruct, 10 times the particles", ten, f"{ten.seconds / plain.seconds:.1f} times the time")
            [limited] = ours("fuse", "--resolution", "6", *fuse[1:])
            show("fuse --resolution 6", limited, f"{limited.seconds / whole.seconds:.2f} of the time")


if __name__ == "__main__":
    main()
