"""What the network is shown of a solution. Fusion/Learned does the same in C#, and a test compares the two."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from .arrays import Array, frequencies

# Profiles are smoothed over this many 1/Å: about one shell of a small particle.
SMOOTHING = 0.008

# Where the half maps share nothing, the signal is taken to be this share of the noise.
LEAST_SIGNAL = 0.02

# The network has no say at resolutions coarser than the first, in Å, and its full say from the second.
FIRST_ANGSTROM, FULL_ANGSTROM = 22, 13

OUTLINE_BLUR_ANGSTROM = 2.0


@dataclass(frozen=True)
class Features:
    """Maps are whitened, so that the true density has a variance of about 1 within the particle."""

    measured: Array
    inferred: Array
    outline: Array
    restored: Array  # the spectrum that was split into the first two, before whitening
    whitening: Array
    freedom: Array  # for each Fourier voxel, the share of a proposed change that is let through
    reach: Array  # 0 at the frequencies that are left to the solver, and 1 past them
    signal: Array  # for each shell from the first, the particle's mean |F|² as the half maps show it
    noise: Array  # for the same shells, N, where a voxel of weight W has the noise variance N / W


def describe(
    solved: Array, half1: Array, half2: Array, weights: Array, voxel_angstrom: float, shells: int | None = None
) -> Features:
    """With a number of shells, the data end there, as they do for pixels that are larger than the network's voxels."""
    box = len(solved)
    shells = shells or box // 2
    s = frequencies(box, voxel_angstrom)
    shell = np.minimum(np.rint(s * box * voxel_angstrom).astype(int), shells)
    weights = weights * (shell > 0) * (shell < shells)
    solution, one, two = (fft.rfftn(volume) for volume in (solved, half1, half2))
    misfit = (one + two) / 2 - solution

    def mean(values: Array) -> Array:
        sums = [np.bincount(shell.ravel(), terms.ravel())[1:-1] for terms in (weights * values, weights)]
        return np.asarray(sums[0] / sums[1])

    def smooth(profile: Array) -> Array:
        index = np.arange(len(profile))
        kernel = np.exp(-0.5 * ((index[:, None] - index) / (SMOOTHING * box * voxel_angstrom)) ** 2)
        return np.asarray(np.pad(np.exp(kernel @ np.log(profile) / kernel.sum(1)), 1, "edge")[shell], "f4")

    raw_signal, raw_noise = mean((one * two.conj()).real), mean(weights * np.abs(one - two) ** 2 / 4)
    raw_typical = mean(weights)
    least = LEAST_SIGNAL * raw_noise / raw_typical
    signal = smooth(np.maximum(raw_signal, least))
    excess = smooth(np.maximum(mean(np.abs(misfit) ** 2) - raw_noise * mean(1 / np.maximum(weights, 1e-9)), least))
    noise, typical = smooth(raw_noise), smooth(raw_typical)

    measured, useful = (w * signal / (w * signal + noise) for w in (weights, typical))
    reach = np.clip((s - 1 / FIRST_ANGSTROM) / (1 / FULL_ANGSTROM - 1 / FIRST_ANGSTROM), 0, 1) * (shell < shells)
    restored = solution + reach * misfit * weights * excess / (weights * excess + noise)

    outline = np.maximum(fft.irfftn(solution * np.exp(-2 * (np.pi * OUTLINE_BLUR_ANGSTROM * s) ** 2)), 0)
    level = np.sum(outline**2) / np.sum(outline)
    whitening = useful / np.sqrt(signal * np.maximum(shell / (box * voxel_angstrom), 1 / 30)) * (shell < shells)
    whitening /= np.sqrt(2 * np.sum(signal * whitening**2) / box**3 / (np.sum(outline) / level))
    return Features(
        measured=fft.irfftn(restored * whitening * measured),
        inferred=fft.irfftn(restored * whitening * (1 - measured)),
        outline=outline / level,
        restored=restored,
        whitening=whitening,
        freedom=reach * useful * (1 - measured),
        reach=reach,
        signal=raw_signal,
        noise=raw_noise,
    )
