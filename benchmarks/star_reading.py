#!/usr/bin/python3
"""Measures the time and memory that reading a large STAR file takes.

    star_reading.py FUSIONBRIDGE [--particles 1000000]

It writes refinements of that size and of ten times that size (4.3 GB by
default) to a temporary folder, with RELION's 26 columns, a stack for every 200
particles, and rows in no order. Each is read by "fusionbridge inspect", which
also finds and checks every stack. The stacks are sparse files. Unix only.
"""

import argparse
import json
import os
import random
import struct
import subprocess
import tempfile
import time
from pathlib import Path

BOX, PER_STACK, DISTINCT_ROWS = 16, 200, 5000
OPTICS = {
    "OpticsGroup": 1,
    "Voltage": 300,
    "SphericalAberration": 2.7,
    "AmplitudeContrast": 0.1,
    "ImagePixelSize": 1.5,
    "ImageSize": BOX,
}
RANGES = {
    **dict.fromkeys(["CoordinateX", "CoordinateY"], (0, 4000)),
    **dict.fromkeys(["AngleRot", "AnglePsi", "DefocusAngle"], (-180, 180)),
    "AngleTilt": (0, 180),
    **dict.fromkeys(["OriginXAngst", "OriginYAngst"], (-10, 10)),
    **dict.fromkeys(["DefocusU", "DefocusV"], (8000, 25000)),
    **dict.fromkeys(["CtfBfactor", "PhaseShift", "CtfMaxResolution"], (0, 10)),
    **dict.fromkeys(["CtfScalefactor", "NormCorrection", "CtfFigureOfMerit"], (0, 1)),
    **dict.fromkeys(["AutopickFigureOfMerit", "MaxValueProbDistribution"], (0, 1)),
    "LogLikeliContribution": (1e4, 9e4),
}
COUNTS = {
    "OpticsGroup": 1,
    "ClassNumber": 1,
    "RandomSubset": 2,
    "GroupNumber": 500,
    "NrOfSignificantSamples": 99,
}


def write_project(folder: Path, particles: int) -> None:
    draw = random.Random(1)
    names = [f"Movies/20240101_{i:06d}_frames" for i in range(particles // PER_STACK)]
    header = bytearray(1024)
    struct.pack_into("<4i", header, 0, BOX, BOX, PER_STACK, 2)
    struct.pack_into("<f", header, 40, 1.5 * BOX)
    (folder / "Extract/job007/Movies").mkdir(parents=True)
    for name in names:
        with open(folder / f"Extract/job007/{name}.mrcs", "wb") as stack:
            stack.write(header)
            stack.truncate(1024 + 4 * BOX * BOX * PER_STACK)
    rows = [
        " ".join(f"{draw.uniform(*bounds):12.6f}" for bounds in RANGES.values())
        + "".join(f" {draw.randint(1, most):12d}" for most in COUNTS.values())
        for _ in range(DISTINCT_ROWS)
    ]
    with open(folder / "particles.star", "w") as star:
        print("data_optics", "loop_", sep="\n", file=star)
        print(*(f"_rln{label}" for label in OPTICS), sep="\n", file=star)
        print(*OPTICS.values(), "\n\ndata_particles\nloop_", file=star)
        for label in ["ImageName", "MicrographName", *RANGES, *COUNTS]:
            print(f"_rln{label}", file=star)
        for image in range(1, PER_STACK + 1):
            draw.shuffle(names)
            star.writelines(
                f"{image:06d}@Extract/job007/{name}.mrcs MotionCorr/job002/{name}.mrc"
                f" {row}\n"
                for name, row in zip(names, draw.choices(rows, k=len(names)))
            )


def measure(program: str, particles: int) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        write_project(Path(folder), particles)
        star = Path(folder, "particles.star")
        began = time.monotonic()
        command = [program, "inspect", str(star), "--json"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
            assert child.stdout is not None
            facts = json.load(child.stdout)
            usage = os.wait4(child.pid, 0)[2]
        seconds = time.monotonic() - began
        if facts["particles"] != particles or facts["problem"]:
            raise SystemExit(f"The file was misread: {facts}")
        cpu, megabytes = usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000
        print(
            f"{particles} particles, {star.stat().st_size / 1e6:.0f} MB of text:"
            f" {seconds:.1f} s, {cpu:.1f} s of CPU, {megabytes:.0f} MB of memory",
            flush=True,
        )
        return cpu, megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fusionbridge")
    parser.add_argument("--particles", type=int, default=1_000_000)
    settings = parser.parse_args()
    small, large = (
        measure(settings.fusionbridge, factor * settings.particles)
        for factor in (1, 10)
    )
    cpu, memory = large[0] / small[0], large[1] / small[1]
    print(f"Ten times the particles: {cpu:.1f} times the CPU, {memory:.1f} the memory")


if __name__ == "__main__":
    main()
