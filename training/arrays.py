"""Array types, and the frequencies of a cube. Axes are z, y, x, and spectra hold kx >= 0."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Random = np.random.Generator


def frequencies(box: int, voxel_angstrom: float) -> Array:
    """The length of each frequency of a real transform, in 1/Å."""
    along = np.fft.fftfreq(box, voxel_angstrom).astype("f4") ** 2
    lengths: Array = np.sqrt(along[:, None, None] + along[:, None] + along[: box // 2 + 1])
    return lengths


def direction(rng: Random) -> Array:
    vector: Array = rng.normal(size=3)
    vector /= np.linalg.norm(vector)
    return vector


def log_uniform(rng: Random, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))
