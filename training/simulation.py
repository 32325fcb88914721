"""Makes training cases: a particle is imaged, and the product itself solves for it without the network."""

import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import mrcfile
import numpy as np

from . import microscope, specimen
from .arrays import Array
from .structures import Structure

BOX, IMAGES = 64, 800

# The product resamples each map to about 1.5 Å, and a microscope's stated pixel size can be off by some per cent.
VOXEL_RANGE_ANGSTROM = (1.4, 1.62)


@dataclass(frozen=True)
class Case:
    """Maps on one grid and grey scale, and the sum of CTF² on each voxel of their spectra."""

    voxel_angstrom: float
    truth: Array
    solved: Array
    half1: Array
    half2: Array
    weights: Array

    def save(self, path: Path) -> None:
        partial = path.with_suffix(".partial")
        with partial.open("wb") as file:
            np.savez(file, **vars(self))
        partial.replace(path)

    @staticmethod
    def load(path: Path) -> "Case":
        with np.load(path) as file:
            return Case(float(file["voxel_angstrom"]), *(file[k] for k in "truth solved half1 half2 weights".split()))


def simulate(structures: list[Structure], product: Path, seed: tuple[int, ...]) -> Case:
    rng = np.random.default_rng(seed)
    voxel = round(rng.uniform(*VOXEL_RANGE_ANGSTROM), 3)
    radius = 0.43 * BOX * voxel
    truth = specimen.density(*specimen.assemble(structures, radius, rng), BOX, voxel, rng)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        weights, gain = microscope.record(truth, voxel, IMAGES, folder, rng)
        command = [str(product), *"fuse particles.star --out out --no-learned --keep-poses --threads 1".split()]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(f"{product} ended with code {done.returncode}: {done.stderr.strip()}")
        halves = [mrcfile.read(folder / f"out/plain_half{half}_unfil.mrc") for half in (1, 2)]
        return Case(voxel, gain * truth, mrcfile.read(folder / "out/em_only.mrc"), halves[0], halves[1], weights)


def make_cases(
    structures: list[Structure], product: Path, folder: Path, count: int, seed: tuple[int, ...]
) -> list[Path]:
    """Makes the cases that the folder still lacks. The few whose particle the product refuses are left out."""
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"{index:05}.npz" for index in range(count)]
    refusals = []
    for index, path in enumerate(paths):
        try:
            if not path.exists():
                simulate(structures, product, (*seed, index)).save(path)
        except RuntimeError as refusal:
            refusals.append(refusal)
            if len(refusals) > count // 20:
                raise
    return [path for path in paths if path.exists()]
