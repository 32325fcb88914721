"""Images of a density under preferred orientation, written as a RELION project."""

from pathlib import Path

import mrcfile
import numpy as np
import torch
from scipy import fft, ndimage
from scipy.spatial.transform import Rotation

from .arrays import Array, Random, direction, log_uniform

KILOVOLTS, WAVELENGTH_ANGSTROM, ABERRATION_MM, AMPLITUDE_CONTRAST = 300, 0.019687, 2.7, 0.1


def draw_poses(count: int, rng: Random) -> Rotation:
    """Rotations from image to map. The product turns each map so that its gap is nearer to z than to x or y."""
    if rng.random() < 0.5:
        tilt = np.arccos(rng.uniform(np.cos(np.radians(rng.uniform(15, 60))), 1, count))
    else:
        tilt = rng.rayleigh(np.radians(rng.uniform(8, 25)), count)
    anywhere = rng.random(count) < rng.choice([0, 0.01, 0.05, 1], p=[0.8, 0.12, 0.06, 0.02])
    tilt[anywhere] = np.arccos(rng.uniform(-1, 1, anywhere.sum()))
    azimuth, spin = rng.uniform(-np.pi, np.pi, (2, count))
    if rng.random() < 0.25:  # particles that rock more one way than the other
        tilt *= np.hypot(np.cos(azimuth), rng.uniform(0.4, 1) * np.sin(azimuth))
    poses = Rotation.from_euler("ZYZ", np.c_[azimuth, tilt, spin])

    # A symmetric particle mostly lies on a face, and its axis is z by convention.
    axis = np.array([0, 0, 1]) + rng.normal(0, 0.04, 3) if rng.random() < 0.5 else np.sort(np.abs(direction(rng)))
    lean = np.arccos(axis[2] / np.linalg.norm(axis))
    return Rotation.from_euler("ZYZ", [np.arctan2(axis[1], axis[0]), lean, rng.uniform(0, 2 * np.pi)]) * poses


def record(density: Array, voxel_angstrom: float, count: int, folder: Path, rng: Random) -> tuple[Array, float]:
    """Writes particles.star and particles.mrcs. Returns the sum of CTF² on each Fourier voxel, and the images' gain."""
    box, poses, defocus = len(density), draw_poses(count, rng), rng.uniform(5000, 20000, count)
    s = np.hypot(np.fft.fftfreq(box, voxel_angstrom)[:, None], np.fft.rfftfreq(box, voxel_angstrom)).astype("f4")
    ctf = _contrast_transfer(s, defocus) * (s * voxel_angstrom < 0.5)
    slices = _slices(density, poses) * ctf * rng.lognormal(0, rng.uniform(0, 0.2), (count, 1, 1)).astype("f4")

    # Some hundreds of images stand for a data set, so each is given the signal of many.
    gain = float(np.sqrt(log_uniform(rng, 0.1, 6)) / fft.irfft2(slices[:100]).std())
    colour = np.sqrt(1 + rng.uniform(0, 4) * np.exp(-((rng.uniform(20, 70) * s) ** 2)))
    noise = fft.rfft2(rng.standard_normal((count, box, box), np.float32)) * colour
    with mrcfile.new(folder / "particles.mrcs", fft.fftshift(fft.irfft2(gain * slices + noise), (1, 2))) as stack:
        stack.set_image_stack()

    # Errors of pose blur a small particle less than a large one, so they reach further than a refinement's.
    stated = poses * Rotation.from_rotvec(rng.normal(0, rng.uniform(0.3, 2.2), (count, 3)), degrees=True)
    _write_star(folder / "particles.star", stated, defocus, box, voxel_angstrom)
    return _weights(stated, ctf**2), gain


def _contrast_transfer(s: Array, defocus_angstrom: Array) -> Array:
    focus = np.pi * WAVELENGTH_ANGSTROM * defocus_angstrom.astype("f4")[:, None, None] * s**2
    aberration = np.pi / 2 * ABERRATION_MM * 1e7 * WAVELENGTH_ANGSTROM**3 * s**4
    return np.asarray(np.sin(focus - aberration + float(np.arcsin(AMPLITUDE_CONTRAST))), "f4")


def _slice_points(poses: Rotation, box: int) -> Array:
    """The frequency (x, y, z) of each pixel of each image's half spectrum, in the map's Fourier voxels."""
    axes, k = poses.as_matrix().astype("f4")[:, None, None], np.fft.fftfreq(box, 1 / box).astype("f4")
    return np.asarray(axes[..., 0] * np.abs(k[: box // 2 + 1, None]) + axes[..., 1] * k[:, None, None])


def _slices(density: Array, poses: Rotation) -> Array:
    """Central slices, read trilinearly from a spectrum of twice the box after making up for what that loses."""
    box = len(density)
    loss = (np.sinc((np.arange(box) - box // 2) / (2 * box)) ** 2).astype("f4")
    padded = np.pad(density / (loss[:, None, None] * loss[:, None] * loss), box // 2)
    spectrum = torch.view_as_real(torch.from_numpy(fft.fftshift(fft.fftn(fft.ifftshift(padded)))))
    places = torch.from_numpy((2 * _slice_points(poses, box) + box) * (2 / (2 * box - 1)) - 1)
    parts = torch.nn.functional.grid_sample(spectrum.permute(3, 0, 1, 2)[None], places[None], align_corners=True)[0]
    return np.asarray(torch.complex(parts[0], parts[1]).numpy())


def _weights(poses: Rotation, ctf_squared: Array) -> Array:
    box = ctf_squared.shape[1]
    x, y, z = np.moveaxis(np.rint(2 * _slice_points(poses, box)).astype("i4") % (2 * box), -1, 0)
    once = np.where(np.arange(box // 2 + 1) == 0, 0.5, 1)
    sums = np.bincount(((z * 2 * box + y) * 2 * box + x).ravel(), (ctf_squared * once).ravel(), (2 * box) ** 3)
    sums = sums.astype("f4").reshape((2 * box,) * 3)
    for axis in range(3):
        sums = ndimage.convolve1d(sums, [0.25, 0.5, 0.25], axis, mode="wrap").take(range(0, 2 * box, 2), axis)
    return np.asarray((sums + np.roll(np.flip(sums), 1, (0, 1, 2)))[..., : box // 2 + 1])


def _write_star(path: Path, poses: Rotation, defocus: Array, box: int, voxel_angstrom: float) -> None:
    def header(block: str, labels: str) -> list[str]:
        return ["", f"data_{block}", "loop_", *(f"_rln{label}" for label in labels.split())]

    lines = header("optics", "OpticsGroup Voltage SphericalAberration AmplitudeContrast ImagePixelSize ImageSize")
    lines.append(f"1 {KILOVOLTS} {ABERRATION_MM} {AMPLITUDE_CONTRAST} {voxel_angstrom} {box}")
    lines += header(
        "particles", "ImageName OpticsGroup RandomSubset AngleRot AngleTilt AnglePsi DefocusU DefocusV DefocusAngle"
    )
    for i, ((rot, tilt, psi), focus) in enumerate(zip(poses.as_euler("ZYZ", degrees=True), defocus)):
        lines.append(f"{i + 1}@particles.mrcs 1 {i % 2 + 1} {rot:.3f} {tilt:.3f} {psi:.3f} {focus:.1f} {focus:.1f} 0")
    path.write_text("\n".join(lines) + "\n")
