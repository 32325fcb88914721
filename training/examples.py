"""Turns cases into what the network learns from: cubes cut from their features, with the change that was wanted."""

import itertools
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from scipy import fft, ndimage

from .arrays import Array, Random, frequencies
from .features import describe
from .simulation import Case

CROP = 32

# Binned particles have signal up to Nyquist. So one case in five is used again, cut off between about 3.5 and 5.5 Å.
BINNED_SPACING, BINNED_SHELLS = 5, range(18, 28)


@dataclass(frozen=True)
class Example:
    maps: torch.Tensor  # measured, inferred, outline, and the whitened truth less the first two
    freedom: Array  # on the whole case's Fourier grid
    crop_freedom: torch.Tensor  # on a crop's, with zero in the middle and Nyquist at both ends
    places: Array  # voxels of the particle
    error: float  # the mean square there of the change that is wanted

    @staticmethod
    def of(case: Case, shells: int | None = None) -> "Example":
        features = describe(case.solved, case.half1, case.half2, case.weights, case.voxel_angstrom, shells)
        wanted = fft.irfftn((_attainable(case) - features.restored) * features.whitening * features.reach)
        body = features.outline > 0.25
        maps = torch.tensor(np.array([features.measured, features.inferred, features.outline, wanted])).half()
        places = np.argwhere(body)[::16].astype("i2")
        return Example(maps, features.freedom, _on_crop(features.freedom), places, float(np.mean(wanted[body] ** 2)))

    def crop(self, rng: Random) -> tuple[torch.Tensor, torch.Tensor]:
        """Maps and freedom, under one of the eight rotations that keep the z axis. Mirroring would change the hand."""
        z, y, x = (rng.choice(self.places) - CROP // 2).clip(0, self.maps.shape[-1] - CROP)
        turns, flips = int(rng.integers(4)), (-3, -2) if rng.random() < 0.5 else ()
        maps, freedom = (
            cube.rot90(turns, (-2, -1)).flip(flips)
            for cube in (self.maps[:, z:z + CROP, y:y + CROP, x:x + CROP], self.crop_freedom)
        )
        return maps.float(), torch.fft.ifftshift(freedom[:-1, :-1, :-1])[..., : CROP // 2 + 1]


def load_examples(paths: list[Path]) -> list[Example]:
    binned = zip(paths[::BINNED_SPACING], itertools.cycle(BINNED_SHELLS))
    return [Example.of(Case.load(path), shells) for path, shells in [*((path, None) for path in paths), *binned]]


def _attainable(case: Case) -> Array:
    """The truth's spectrum under the blur that errors of pose gave the data, which is not the network's to undo."""
    truth, plain = fft.rfftn(case.truth), fft.rfftn((case.half1 + case.half2) / 2)
    squared = frequencies(len(case.truth), case.voxel_angstrom) ** 2
    blurs = [truth * np.exp(-b * squared / 4) for b in range(0, 50, 4)]
    misfits = [np.sum(case.weights * squared * np.abs(plain - blurred) ** 2) for blurred in blurs]
    return np.asarray(blurs[np.argmin(misfits)])


def _on_crop(freedom: Array) -> torch.Tensor:
    box = len(freedom)
    whole = fft.fftn(fft.irfftn(freedom)).real
    for axis in range(3):
        whole = ndimage.convolve1d(whole, [0.25, 0.5, 0.25], axis, mode="wrap")
        whole = whole.take(np.arange(-CROP // 2, CROP // 2 + 1) * box // CROP, axis)
    return torch.tensor(whole, dtype=torch.float32)
