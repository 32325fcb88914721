#!/usr/bin/python3
"""Measures how far right and wrong curves lie from the compatibility limits.

    compatibility.py FUSIONBRIDGE CASE... [--other CURVE]...

Each CASE is a folder with particles.star and its own saxs.dat. It is fused
with that curve and with each other one, and the three tests are printed.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

FUSED, REFUSED = 0, 3


def trial(program: str, case: Path, curve: Path) -> str:
    """One run's tests, with a star on each that failed, and its outcome."""
    with tempfile.TemporaryDirectory() as out:
        particles = str(case / "particles.star")
        done = subprocess.run(
            [program, "fuse", particles, "--saxs", str(curve), "--out", out],
            capture_output=True,
            text=True,
        )
        if done.returncode not in (FUSED, REFUSED):
            sys.exit(done.stderr)
        saxs = json.loads(Path(out, "report.json").read_text())["saxs"]
    tests = [
        f"{test['name']} {test['value']:.2f}{' ' if test['passed'] else '*'}"
        f" ({test['low']:.3g}-{test['high']:.3g})"
        for test in saxs["tests"]
    ]
    return "  ".join([*tests, saxs["cause"] or "fused"])


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("program")
    parser.add_argument("cases", type=Path, nargs="+")
    parser.add_argument("--other", type=Path, action="append", default=[])
    args = parser.parse_args()
    for case in args.cases:
        print(case.name)
        for curve in [case / "saxs.dat", *args.other]:
            outcome = trial(args.program, case, curve)
            print(f"  {outcome}  {curve}", flush=True)


if __name__ == "__main__":
    main()
