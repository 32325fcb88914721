#!/usr/bin/python3
"""Score the repair of poses on refinements by RELION, and print the tables of docs/accuracy.md.

    pose_cases.py FUSIONBRIDGE [GROUP or CASE...]     groups: held-out (the default), chosen-on

The case maker and the scorer are in the reference material: FUSIONBRIDGE_SHARED, or "shared" beside the checkout. A
case that is not yet in --cases is made there. A refinement takes RELION 2 to 12 minutes of CPU.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from compare_methods import BENCH, cpu_seconds
from scipy.spatial.transform import Rotation

MOLECULES = BENCH.parent / "data" / "molecules"
FAULTS = "--neighbours 0.4 --halo 0.3 --contrast 0.15"


@dataclass(frozen=True)
class Case:
    molecule: str
    options: str
    #: With it RELION finds the poses.
    diameter: int = 0
    symmetry: str = "C1"
    #: With it the true tilts are scaled and disturbed, which imitates a refinement.
    tilt_factor: float = 0


def refined(molecule: str, options: str, diameter: int, symmetry: str = "C1") -> Case:
    return Case(molecule, f"{FAULTS} --junk 0.05 --particles 1000 --box 48 --snr 0.2 {options}", diameter, symmetry)


def good_poses(molecule: str, options: str) -> Case:
    return Case(molecule, f"--particles 2000 --snr 0.04 {options}")


FAULTY = f"{FAULTS} --particles 2000 --snr 0.1"
GROUPS = {
    "held-out": {
        "h-conalbumin": refined("conalbumin", "--pixel 3.2 --views cap15 --flex 4 --seed 401", 120),
        "h-isomerase-d2": refined("xylose_isomerase", "--pixel 3.6 --views cap13 --seed 402", 125, "D2"),
        "h-catalase": refined("catalase", "--pixel 4.0 --views normal9 --flex 3 --end-on --seed 404", 135),
    },
    "chosen-on": {
        "t-sasdbp9": refined("sasdbp9", "--pixel 4.0 --views normal10 --flex 4 --seed 403", 150),
        "t-mpro": Case("mpro", f"{FAULTY} --junk 0.05 --pixel 2.4 --views cap14 --flex 3 --seed 301", 115),
        "t-pdna": Case(
            "protein_dna", f"{FAULTY} --junk 0.08 --pixel 3.8 --views normal9+cap180:0.03 --flex 4 --seed 302",
            tilt_factor=1.4),
        "t-iso": Case(
            "xylose_isomerase", f"{FAULTY} --junk 0.05 --pixel 2.9 --views cap12 --flex 2 --seed 303",
            tilt_factor=0.55),
        "t-c1": good_poses("bsa", "--pixel 2.6 --views cap9 --seed 311"),
        "t-c2": good_poses("bsa", "--pixel 2.7 --views cap6 --seed 312 --end-on"),
        "t-c3": good_poses("catalase", "--pixel 3.2 --views cap6 --seed 313"),
        "t-c4": good_poses("catalase", "--pixel 3.2 --views normal4 --seed 314 --end-on"),
        "t-c5": good_poses("mpro", "--pixel 2.4 --views cap6 --seed 315"),
        "t-c6": good_poses("mpro", "--pixel 2.4 --views cap9 --seed 316 --end-on"),
        "t-c7": good_poses("xylose_isomerase", "--pixel 2.9 --views cap8 --seed 317"),
        "t-c8": good_poses("xylose_isomerase", "--pixel 2.9 --views cap6 --seed 318 --end-on"),
    },
}


def make(folder: Path, case: Case) -> None:
    molecule = MOLECULES / case.molecule
    simulate = [sys.executable, "-B", str(BENCH / "field_case.py"), str(folder), *case.options.split()]
    simulate += ["--model", str(molecule / "model.pdb"), "--saxs", str(molecule / "saxs.dat")]
    subprocess.run(simulate, check=True)
    if case.tilt_factor:
        bias(folder / "particles.star", case.tilt_factor)
    if case.diameter:
        script = (BENCH / "refine_case.sh").read_text().replace("--auto_refine", f"--auto_refine --sym {case.symmetry}")
        start = cpu_seconds()
        subprocess.run(["sh", "-c", script, "refine", str(folder), str(case.diameter)], check=True)
        (folder / "refine_seconds.txt").write_text(f"{cpu_seconds() - start:.0f}\n")
        subprocess.run([*simulate, "--poses", str(folder / "refined.txt")], check=True)


def bias(star: Path, factor: float) -> None:
    random, lines = np.random.default_rng(1), star.read_text().split("\n")
    for number, words in enumerate(line.split() for line in lines):
        if words and "@" in words[0]:
            rot, tilt, psi = np.radians([float(word) for word in words[1:4]])
            pose = Rotation.from_euler("ZYZ", [rot, np.arctan2(factor * np.sin(tilt), np.cos(tilt)), psi])
            pose *= Rotation.from_rotvec(random.normal(0, [3 * factor, 3 * factor, 1.5]), degrees=True)
            angles = [f"{angle:.3f}" for angle in pose.as_euler("ZYZ", degrees=True)]
            lines[number] = " ".join([words[0], *angles, *words[4:]])
    star.write_text("\n".join(lines))


def row(product: Path, folder: Path, case: Case) -> str:
    with tempfile.TemporaryDirectory() as out:
        def fuse(star: str, name: str, *options: str) -> None:
            command = [str(product), "fuse", star, "--sym", case.symmetry, "--out", f"{out}/{name}", *options]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)

        start = cpu_seconds()
        fuse("particles.star", "repaired", "--saxs", "saxs.dat")
        seconds = cpu_seconds() - start
        fuse("particles.star", "kept", "--keep-poses")
        relion = folder / "Refine3D/run_class001.mrc" if case.diameter else Path(out, "kept/plain.mrc")
        maps = [relion, *(Path(out, f"{name}.mrc") for name in ("kept/em_only", "repaired/em_only", "repaired/fused"))]
        scores = subprocess.check_output([sys.executable, "-B", BENCH / "score.py", folder, *maps, "--json", "--align"])
        depth = json.loads(Path(out, "repaired/report.json").read_text())["poses"]["depth"]

    timed = folder / "refine_seconds.txt"
    cells = [folder.name, *(f"{figures['e20']:.3f}" for figures in json.loads(scores).values())]
    cells += [f"{depth[judge]['factor']:.2f} ± {depth[judge]['error']:.2f}" for judge in ("images", "curve")]
    cells += [f"1/{float(timed.read_text()) / seconds:.0f}" if timed.exists() else ""]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("product", type=Path, help="the published fusionbridge")
    parser.add_argument("names", nargs="*", default=["held-out"], metavar="GROUP or CASE")
    parser.add_argument("--cases", type=Path, default=Path(tempfile.gettempdir(), "fusionbridge-cases"))
    a = parser.parse_args()
    print("| Case | RELION | Poses kept | EM only | Fused | Depth: images | Depth: curve | CPU over RELION's |")
    print("|---" * 8 + "|")
    for group, cases in GROUPS.items():
        for name, case in cases.items():
            if {group, name} & set(a.names):
                if not (a.cases / name / "particles.star").exists():
                    make(a.cases / name, case)
                print(row(a.product.absolute(), a.cases / name, case), flush=True)


if __name__ == "__main__":
    main()
