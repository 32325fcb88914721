#!/usr/bin/python3
"""Score the default method on cases beyond the reference ones, with good poses.

The models, the case maker and the scorer are in the reference material: FUSIONBRIDGE_SHARED, or "shared" beside the
checkout. A case that is not yet in --cases is made there, which needs RELION.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import gemmi
from compare_methods import BENCH, fuse, score

MOLECULES = BENCH.parent / "data" / "molecules"

# Name: molecule, chains kept (0 for all), whether its measured curve is used, and the case maker's options.
CHOSEN_ON = {
    "mpro-cap5": ("mpro", 0, True, "--views cap5 --pixel 2.4 --snr 0.03 --seed 12"),
    "catalase-end-normal4": ("catalase", 0, True, "--end-on --views normal4 --snr 0.02 --seed 13"),
    "isomono-end-cap6": (
        "xylose_isomerase", 1, False, "--end-on --views cap6 --pixel 2.4 --snr 0.02 --seed 22 --particles 3000"),
    "isomerase-cap7": ("xylose_isomerase", 0, True, "--views cap7 --pixel 2.8 --snr 0.02 --seed 11"),
    "catdimer-cap8": ("catalase", 2, False, "--views cap8 --pixel 3.0 --snr 0.03 --seed 21 --particles 3000"),
    "bsa-end-cap12": ("bsa", 0, True, "--end-on --views cap12 --pixel 2.6 --snr 0.05 --seed 34 --particles 3000"),
    "isomerase-end-cap18": (
        "xylose_isomerase", 0, True, "--end-on --views cap18 --pixel 2.8 --snr 0.03 --seed 32 --particles 3000"),
    "mpro-cap35": ("mpro", 0, True, "--views cap35 --pixel 2.4 --snr 0.02 --seed 33 --particles 3000"),
}
HELD_OUT = {
    "mpromono-end-cap5": ("mpro", 1, False, "--end-on --views cap5 --pixel 2.0 --snr 0.05 --seed 41 --particles 2000"),
    "isomerase-end-cap6": (
        "xylose_isomerase", 0, True, "--end-on --views cap6 --pixel 3.0 --snr 0.04 --seed 42 --particles 2000"),
    "bsa-normal3": ("bsa", 0, True, "--views normal3 --pixel 2.8 --snr 0.04 --seed 43 --particles 2000"),
    "catmono-cap9": ("catalase", 1, False, "--views cap9 --pixel 2.7 --snr 0.05 --seed 44 --particles 2000"),
    "mpro-cap11": ("mpro", 0, True, "--views cap11 --pixel 2.2 --snr 0.04 --seed 45 --particles 2000"),
    "catalase-normal15": ("catalase", 0, True, "--views normal15 --pixel 3.4 --snr 0.02 --seed 46 --particles 2000"),
}


def make(case: Path, molecule: str, chains: int, measured: bool, options: str) -> None:
    structure = gemmi.read_structure(str(MOLECULES / molecule / "model.pdb"))
    while chains and len(structure[0]) > chains:
        del structure[0][chains]
    curve = ["--saxs", str(MOLECULES / molecule / "saxs.dat")] if measured else []
    with tempfile.TemporaryDirectory() as scratch:
        structure.write_pdb(f"{scratch}/model.pdb")
        command = [sys.executable, "-B", str(BENCH / "make_case.py"), str(case), "--model", f"{scratch}/model.pdb"]
        subprocess.run([*command, *curve, *options.split()], check=True, stdout=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("product", type=Path, help="the published fusionbridge")
    parser.add_argument("--cases", type=Path, default=Path(tempfile.gettempdir(), "fusionbridge-cases"))
    a = parser.parse_args()
    print("| Group | Case | Curve | RELION | EM only | Fused |\n|---|---|---|---|---|---|")
    for group, cases in (("Chosen on", CHOSEN_ON), ("Held out", HELD_OUT)):
        for name, recipe in cases.items():
            case = a.cases / name
            if not (case / "relion.mrc").exists():
                make(case, *recipe)
            scores, _ = fuse(a.product.absolute(), case, "constrained", "e20")
            cells = [group, name, "Measured" if recipe[2] else "Computed", score(case, case / "relion.mrc", "e20")]
            print(f"| {' | '.join(cells + scores)} |", flush=True)


if __name__ == "__main__":
    main()
