"""A small RELION project, simulated here with NumPy and written by mrcfile, so that it owes nothing to the engine."""

from dataclasses import dataclass
from pathlib import Path

import mrcfile
import numpy as np

PIXEL_SIZE = 4.0
BLOB_SIGMA = 7.0
CENTRES = np.array([[0, 0, 0], [16, 2, -4], [-12, 10, 6], [-2, -14, 8], [4, 6, -18], [-6, -4, 17]], float)
OPTICS = {
    "rlnOpticsGroup": 1, "rlnImagePixelSize": PIXEL_SIZE, "rlnVoltage": 300, "rlnSphericalAberration": 2.7,
    "rlnAmplitudeContrast": 0.1,
}
STACK = "Extract/job007/particles.mrcs"


@dataclass(frozen=True)
class Molecule:
    """Gaussian blobs, and the pixel size at which they are imaged. Lengths are in Å."""

    centres: np.ndarray
    sigma: float
    pixel_size: float


BLOBS = Molecule(CENTRES, BLOB_SIGMA, PIXEL_SIZE)


def chain(residues=120):
    """A compact chain with a protein's spacing. Its detail is fine enough for the learned prior to be tried."""
    random, centres = np.random.default_rng(2), [np.zeros(3)]
    while len(centres) < residues:
        steps = random.normal(size=(200, 3))
        places = centres[-1] + 3.8 * steps / np.linalg.norm(steps, axis=1, keepdims=True)
        crowding = np.maximum(5 - np.linalg.norm(places[:, None] - centres, axis=2), 0).sum(axis=1)
        centres.append(places[np.argmin(crowding + 0.05 * np.linalg.norm(places * [0.7, 1, 1.2], axis=1))])
    return Molecule(centres - np.mean(centres, axis=0), sigma=1.5, pixel_size=2.0)


@dataclass
class Project:
    folder: Path
    images: np.ndarray
    columns: dict
    curve: tuple
    pixel_size: float

    def stacked(self, *labels):
        return np.column_stack([self.columns[label] for label in labels])

    def write_star(self, name, **changes):
        """Writes the particles, with some columns replaced, and returns the file's path."""
        columns = {**self.columns, **changes}
        optics = {**OPTICS, "rlnImagePixelSize": self.pixel_size, "rlnImageSize": self.images.shape[1]}
        lines = []
        blocks = [("optics", optics, [optics.values()]), ("particles", columns, zip(*columns.values()))]
        for block, labels, rows in blocks:
            lines += [f"data_{block}", "loop_", *(f"_{label}" for label in labels)]
            lines += [" ".join(map(str, row)) for row in rows]
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("\n".join(lines) + "\n")
        return path


def curve(scale=1.0, molecule=BLOBS):
    """Debye's formula for the blobs, of a molecule this much larger."""
    q = np.linspace(0.008, 0.3, 200)
    distances = scale * np.linalg.norm(molecule.centres[:, None] - molecule.centres, axis=2).ravel()
    intensity = np.sinc(np.outer(q, distances) / np.pi).sum(axis=1) * np.exp(-(q * scale * molecule.sigma) ** 2)
    return q, intensity, 0.01 * intensity + 1e-4 * intensity[0]


def density(box, pixel_size):
    axis = (np.arange(box) - box // 2) * pixel_size
    profiles = np.exp(-(axis - CENTRES[:, :, None]) ** 2 / (2 * BLOB_SIGMA ** 2)).astype(np.float32)
    return sum(z[:, None, None] * y[:, None] * x for x, y, z in profiles)


def simulate(folder, box=32, count=400, molecule=BLOBS):
    """Views within 40° of one axis. Run_data.star lies in a job's folder, and names its stack from the project's."""
    random = np.random.default_rng(1)
    angles = np.round(random.uniform([-180, 0, -180], [180, 40, 180], (count, 3)), 2)
    shifts = np.round(random.normal(0, 3, (count, 2)), 2)
    defocus = np.round(random.uniform(10000, 30000, count))
    images = np.array([_image(molecule, box, *particle) for particle in zip(angles, shifts, defocus)])
    images = (images + random.normal(0, 0.3 * images.std(), images.shape)).astype(np.float32)
    columns = {
        "rlnImageName": [f"{index + 1:06d}@{STACK}" for index in range(count)],
        **dict(zip(["rlnAngleRot", "rlnAngleTilt", "rlnAnglePsi"], angles.T)),
        **dict(zip(["rlnOriginXAngst", "rlnOriginYAngst"], shifts.T)),
        "rlnDefocusU": defocus,
        "rlnDefocusV": defocus,
        "rlnDefocusAngle": np.zeros(count),
        "rlnOpticsGroup": np.ones(count, int),
        "rlnRandomSubset": 1 + np.arange(count) % 2,
        "rlnClassNumber": np.ones(count, int),
    }

    project = Project(folder, images, columns, curve(1, molecule), molecule.pixel_size)
    (folder / STACK).parent.mkdir(parents=True)
    write_map(folder / STACK, images, molecule.pixel_size)
    project.write_star("Refine3D/job012/run_data.star")
    np.savetxt(folder / "curve.dat", np.column_stack(project.curve))
    np.savetxt(folder / "larger.dat", np.column_stack(curve(1.7, molecule)))
    return project


def write_map(path, data, pixel_size=PIXEL_SIZE):
    with mrcfile.new(path, data.astype(np.float32)) as file:
        file.voxel_size = pixel_size


def _image(molecule, box, angles, shift, defocus):
    rot, tilt, psi = np.radians(angles)
    about_y = np.array([[np.cos(tilt), 0, -np.sin(tilt)], [0, 1, 0], [np.sin(tilt), 0, np.cos(tilt)]])
    centres = (molecule.centres @ (_about_z(psi) @ about_y @ _about_z(rot)).T)[:, :2] - shift
    axis = (np.arange(box) - box // 2) * molecule.pixel_size
    profiles = np.exp(-(axis - centres[:, :, None]) ** 2 / (2 * molecule.sigma ** 2))
    projection = profiles[:, 1].T @ profiles[:, 0]

    wavelength, frequencies = 0.019687, np.fft.fftfreq(box, molecule.pixel_size)
    k2 = frequencies[:, None] ** 2 + frequencies ** 2
    phase = np.pi * wavelength * k2 * (defocus - 0.5 * 2.7e7 * wavelength ** 2 * k2) + np.arcsin(0.1)
    return np.fft.ifft2(np.fft.fft2(projection) * np.sin(phase)).real


def _about_z(angle):
    return np.array([[np.cos(angle), np.sin(angle), 0], [-np.sin(angle), np.cos(angle), 0], [0, 0, 1]])
