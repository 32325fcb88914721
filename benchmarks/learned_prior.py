#!/usr/bin/python3
"""Score the learned prior and confidence.mrc on a model of density that training never used; see docs/learned.md.

Densities are gemmi's: tabulated electron scattering with the deposited B-factors, less its own solvent mask. The
molecules and the case maker are in the reference material, and making a case needs RELION.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import gemmi
import mrcfile
import numpy as np
from compare_methods import BENCH
from numpy.typing import NDArray
from scipy import fft, ndimage
from scipy.spatial.transform import Rotation

Array = NDArray[Any]
ICE_POTENTIAL = 0.085  # in gemmi's units, at which protein is about 0.13


class Case(NamedTuple):
    molecule: str
    views: str
    box: int
    pixel: float
    lean_degrees: float = 0  # of the gap, from z toward the cube's diagonal


CASES = [
    Case("catalase", "normal15", 96, 1.5),
    Case("conalbumin", "cap30", 112, 1.15),
    Case("xylose_isomerase", "normal15", 90, 1.6, 54.7),
    Case("bsa", "cap35", 64, 2.1),
]


def density(case: Case, turn: Rotation) -> Array:
    structure = gemmi.read_structure(str(BENCH.parent / "data/molecules" / case.molecule / "model.pdb"))
    structure.remove_waters()
    atoms, width = [site.atom for site in structure[0].all()], case.box * case.pixel
    positions = np.array([atom.pos.tolist() for atom in atoms])
    for atom, position in zip(atoms, turn.apply(positions - positions.mean(0)) + width / 2):
        atom.pos, atom.aniso = gemmi.Position(*position), gemmi.SMat33f(0, 0, 0, 0, 0, 0)
        atom.b_iso += 50
    structure.cell, structure.spacegroup_hm = gemmi.UnitCell(width, width, width, 90, 90, 90), "P 1"
    calculator = gemmi.DensityCalculatorE()
    calculator.d_min = 1.5 * case.pixel
    calculator.set_grid_cell_and_spacegroup(structure)
    calculator.put_model_density_on_grid(structure[0])
    potential = np.array(calculator.grid)
    gemmi.SolventMasker(gemmi.AtomicRadiiSet.Refmac).put_mask_on_float_grid(calculator.grid, structure[0])
    displaced = ndimage.gaussian_filter(1 - np.array(calculator.grid), 1.5 * len(potential) / width)
    kept = np.r_[: case.box // 2, -case.box // 2:0]
    spectrum = fft.fftn((potential - ICE_POTENTIAL * displaced).T)[np.ix_(kept, kept, kept)]
    inside = np.linalg.norm(frequencies(case.box), axis=0) < case.box / 2 - 1
    return np.asarray(fft.ifftn(spectrum * inside).real, "f4")


def frequencies(box: int) -> Array:
    """x, y and z of each voxel of a whole spectrum."""
    return np.array(np.meshgrid(*[np.fft.fftfreq(box, 1 / box)] * 3, indexing="ij")[::-1])


def make(case: Case, folder: Path, turn: Rotation) -> None:
    """The images are made with the gap along z. Then poses and truth are turned alike."""
    folder.mkdir(parents=True, exist_ok=True)
    mrcfile.write(folder / "upright.mrc", density(case, Rotation.identity()), overwrite=True)
    options = f"--box {case.box} --pixel {case.pixel} --views {case.views} --particles 2500 --snr 0.2 --pose-error 1"
    maker = [sys.executable, "-B", str(BENCH / "field_case.py"), str(folder), "--map", str(folder / "upright.mrc")]
    subprocess.run(maker + options.split(), check=True)
    rows = [line.split() for line in (folder / "particles.star").read_text().splitlines()]
    for row in (row for row in rows if row and "@" in row[0]):
        pose = turn * Rotation.from_euler("ZYZ", np.array(row[1:4], float), degrees=True)
        row[1:4] = [f"{angle:.4f}" for angle in pose.as_euler("ZYZ", degrees=True)]
    mrcfile.write(folder / "truth.mrc", density(case, turn), overwrite=True)
    (folder / "turned.star").write_text("".join(" ".join(row) + "\n" for row in rows))


def measure(case: Case, truth: Array, axis: Array, out: Path) -> str:
    """The correlation in the cone, and the range of stated over true error among the fifths of the particle."""
    k = frequencies(case.box)
    radius, height = np.linalg.norm(k, axis=0), np.abs(np.tensordot(axis, k, 1))
    shell, width = np.rint(radius).astype(int), case.box * case.pixel
    true, found, plain = (fft.fftn(v) for v in (truth, *(mrcfile.read(out / f"{n}.mrc") for n in ("em_only", "plain"))))

    def products(a: Array, b: Array, where: Array) -> Array:
        return np.bincount(shell[where], (a * b.conj()).real[where], case.box)

    cone = height > np.cos(np.radians(30)) * radius
    fine = slice(int(width / 10) + 1, min(case.box // 2 - 1, int(width / 3.3) + 1))
    powers = products(found, found, cone) * products(true, true, cone)
    correlation = products(found, true, cone)[fine] / np.sqrt(powers[fine])

    # The truth gets the images' grey scale and blur, from the plain map in the best measured directions.
    belt, shells = height < 0.15 * radius, np.arange(case.box)
    scale = products(plain, true, belt)[fine] / products(true, true, belt)[fine]
    envelope = np.exp(np.polyval(np.polyfit(shells[fine] ** 2, np.log(scale), 1), shells**2))
    stated_filter = json.loads((out / "report.json").read_text())["sharpening"]["filter"]
    wanted = fft.ifftn(true * (envelope * np.pad(stated_filter, (0, case.box - len(stated_filter))))[shell]).real
    smooth = ndimage.gaussian_filter(truth, 2 / case.pixel)
    body = smooth > 0.2 * smooth.max()
    error, stated = (mrcfile.read(out / "sharpened.mrc") - wanted)[body], mrcfile.read(out / "confidence.mrc")[body]
    ratios = [np.linalg.norm(stated[i]) / np.linalg.norm(error[i]) for i in np.array_split(np.argsort(stated), 5)]
    return f"{correlation.mean():.2f} | {np.min(ratios):.2f} to {np.max(ratios):.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("product", type=Path)
    parser.add_argument("--cases", type=Path, default=Path(tempfile.gettempdir()) / "fusionbridge-cases")
    a = parser.parse_args()
    print("| Molecule | Views | Pixel, Å | Gap from z | Solver: cone | Error ratio | Network: cone | Error ratio |")
    print("|---|---|---|---|---|---|---|---|")
    for case in CASES:
        folder = a.cases / f"learned-{case.molecule}"
        turn = Rotation.from_rotvec(case.lean_degrees * np.array([-1, 1, 0]) / np.sqrt(2), degrees=True)
        if not (folder / "turned.star").exists():
            make(case, folder, turn)
        cells = [case.molecule.replace("_", " "), case.views, str(case.pixel), f"{case.lean_degrees:.0f}°"]
        for flag in "--no-learned", "":
            with tempfile.TemporaryDirectory() as out:
                command = [a.product.absolute(), "fuse", "turned.star", "--keep-poses", "--out", out, *flag.split()]
                subprocess.run(command, cwd=folder, check=True, capture_output=True)
                cells.append(measure(case, mrcfile.read(folder / "truth.mrc"), turn.apply([0, 0, 1]), Path(out)))
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
