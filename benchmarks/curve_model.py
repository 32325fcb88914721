#!/usr/bin/python3
"""Hold the model of a map's curve against measured curves, on maps made from the molecules' atomic models.

    curve_model.py FUSIONBRIDGE

It prints the table of docs/accuracy.md. The molecules are those of the reference material.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from compare_methods import BENCH

MOLECULES = BENCH.parent / "data" / "molecules"


def row(product: Path, molecule: Path) -> str:
    with tempfile.TemporaryDirectory() as case:
        make = [sys.executable, "-B", str(BENCH / "field_case.py"), case, "--model", str(molecule / "model.pdb")]
        subprocess.run([*make, "--pixel", "3.9", "--particles", "4", "--saxs", str(molecule / "saxs.dat")], check=True)
        found = subprocess.check_output([product, "check", "truth.mrc", "--saxs", "saxs.dat", "--json"], cwd=case)
    report = json.loads(found)
    fit = report["saxs"]["fits"]["map"]
    cells = [molecule.name, f"{fit['rg_angstrom']:.1f}", f"{report['curve_rg_angstrom']:.1f}"]
    return f"| {' | '.join(cells)} | {fit['hydration']:.0%} | {fit['b_factor']:.0f} | {fit['misfit']:.0%} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("product", type=Path, help="the published fusionbridge")
    product = parser.parse_args().product.absolute()
    print("| Molecule | Model's Rg, Å | Curve's Rg, Å | Water layer | B-factor, Å² | Typical difference |")
    print("|---" * 6 + "|")
    for molecule in sorted(MOLECULES.iterdir()):
        print(row(product, molecule), flush=True)


if __name__ == "__main__":
    main()
