"""Random particles for training: real molecules, with the disorder and the solvent of many kinds of specimen."""

import numpy as np
from scipy import fft, ndimage
from scipy.spatial import cKDTree
from scipy.spatial.transform import Rotation

from .arrays import Array, Random, direction, frequencies, log_uniform
from .structures import Structure

# By atomic number, with the usual share of hydrogens: scattering of electrons and of X-rays, relative to carbon.
ELECTRON_SCATTERING = {6: 1.0, 7: 0.84, 8: 0.66, 15: 1.72, 16: 1.66}
XRAY_SCATTERING = {6: 1.0, 7: 1.1, 8: 1.12, 15: 2.05, 16: 2.2}

# Each atom is shared between the two nearest of these B-factors, in Å². The last leaves only a shapeless cloud.
B_FACTORS = np.array([0.0, 60, 250, 2000])
ATOM_VOLUME = 17.5  # Å³ for each heavy atom of a protein
CONTACT_ANGSTROM = 3.2


def assemble(structures: list[Structure], radius_angstrom: float, rng: Random) -> tuple[Array, Array]:
    """Positions and elements within a sphere. Large molecules are cut to it, and small ones joined to others."""
    sizes = np.sqrt([len(structure.elements) for structure in structures])
    wanted, positions, elements = rng.uniform(2500, 8000), np.zeros((0, 3)), np.zeros(0, int)
    while len(elements) < wanted:
        part = structures[rng.choice(len(structures), p=sizes / sizes.sum())]
        turned = Rotation.random(random_state=rng).apply(part.positions - part.positions.mean(0))
        positions = np.vstack([positions, _docked(turned, positions, rng) if len(positions) else turned])
        elements = np.r_[elements, part.elements]
    centre = (positions.mean(0) + rng.choice(positions)) / 2
    if np.sum(np.linalg.norm(positions - centre, axis=1) < radius_angstrom) < wanted / 2:
        centre = rng.choice(positions)
    for _ in range(3):
        near = np.linalg.norm(positions - centre, axis=1) < radius_angstrom
        used, centre = centre, positions[near].mean(0)
    hand = -1 if rng.random() < 0.04 else 1  # a refinement cannot tell a map from its mirror image
    return hand * (positions[near] - used), elements[near]


def density(positions: Array, elements: Array, box: int, voxel_angstrom: float, rng: Random) -> Array:
    """The particle's contrast against ice, on an arbitrary scale, under a model that is drawn at random."""
    s = frequencies(box, voxel_angstrom)
    table = ELECTRON_SCATTERING if rng.random() < 0.6 else XRAY_SCATTERING
    occupancy, b_factor = _disorder(positions, rng)
    strength = occupancy * np.array([table[element] for element in elements])
    solvent, by_atom = rng.uniform(0.35, 0.8) * (rng.random() < 0.88), rng.random() < 0.25
    envelope = _envelope(positions, box, voxel_angstrom, rng)
    level = np.interp(b_factor, B_FACTORS, np.arange(len(B_FACTORS)))

    # The solvent is displaced either by each atom, or by the envelope, of which each B-factor takes its local share.
    spectrum = np.zeros(s.shape, "c8")
    atom_blur, wide_blur = np.exp(-rng.uniform(90, 200) * s**2 / 4), np.exp(-75 * s**2)
    filling = envelope / np.maximum(fft.irfftn(fft.rfftn(envelope) * wide_blur), 0.05)
    for index, blur in enumerate(B_FACTORS):
        share = np.maximum(1 - np.abs(level - index), 0)
        atoms = _transform(positions, strength * share, box, voxel_angstrom)
        displaced = atoms * atom_blur if by_atom else fft.rfftn(filling * fft.irfftn(atoms * wide_blur))
        spectrum += (atoms - solvent * displaced) * np.exp(-blur * s**2 / 4)

    if rng.random() < 0.2:
        inner_level = (1 - solvent) * voxel_angstrom**3 / ATOM_VOLUME
        spectrum += fft.rfftn(inner_level * _micelle(box, voxel_angstrom, rng) * (1 - envelope)) * np.exp(-100 * s**2)
    overall_b = rng.uniform(25, 140) if rng.random() < 0.8 else log_uniform(rng, 140, 2000)
    halo = 1 - rng.uniform(0, 0.6) * (rng.random() < 0.5) * np.exp(-((rng.uniform(30, 110) * s) ** 2))
    spectrum *= halo * np.exp(-overall_b * s**2 / 4) * (s * voxel_angstrom < 0.5 - 1 / box)
    return np.asarray(fft.irfftn(spectrum), "f4")


def _docked(moving: Array, fixed: Array, rng: Random) -> Array:
    """Slides a molecule outward from the others' centre until it only touches them."""
    tree, step, placed = cKDTree(fixed), 1.5 * direction(rng), moving + fixed.mean(0)
    while np.isfinite(tree.query(placed[::3], distance_upper_bound=CONTACT_ANGSTROM)[0]).sum() > 3:
        placed = placed + step
    return np.asarray(placed)


def _disorder(positions: Array, rng: Random) -> tuple[Array, Array]:
    """Each atom's occupancy and B-factor: exposed atoms move more, and one side may be mobile or partly absent."""
    neighbours = cKDTree(positions[::4]).query_ball_point(positions, 7, return_length=True)
    exposure = np.clip(1 - neighbours / np.quantile(neighbours, 0.8), 0, 1)
    b_factor = rng.uniform(0, 160) * (rng.random() < 0.7) * exposure**2 * rng.lognormal(0, 0.4, len(positions))
    occupancy = np.ones(len(positions))

    def side(least: float) -> Array:
        height = positions @ direction(rng)
        return np.asarray(0.5 + 0.5 * np.tanh((height - np.quantile(height, rng.uniform(least, 0.9))) / 4))

    if rng.random() < 0.35:
        b_factor += log_uniform(rng, 40, 2000) * side(0.5) ** 2
    if rng.random() < 0.25:
        occupancy -= rng.uniform(0.3, 0.85) * side(0.6)
    return occupancy, b_factor


def _envelope(positions: Array, box: int, voxel_angstrom: float, rng: Random) -> Array:
    """1 where the molecule keeps the solvent out, and 0 in the solvent."""
    s = frequencies(box, voxel_angstrom)
    counts = _transform(positions, np.ones(len(positions)), box, voxel_angstrom)
    packing = fft.irfftn(counts * np.exp(-rng.uniform(120, 300) * s**2 / 4)) * ATOM_VOLUME / voxel_angstrom**3
    inside = 0.5 + 0.5 * np.tanh((packing - rng.uniform(0.3, 0.55)) / rng.uniform(0.08, 0.2))
    return np.asarray(inside * (packing > 0.03), "f4")


def _micelle(box: int, voxel_angstrom: float, rng: Random) -> Array:
    """A lumpy disc of detergent, with dense head groups about a light core."""
    points = (np.moveaxis(np.indices((box,) * 3), 0, -1) - box // 2) * voxel_angstrom
    height = points @ direction(rng)
    across = np.sqrt(np.maximum((points**2).sum(-1) - height**2, 0))
    lumps = ndimage.gaussian_filter(rng.normal(size=height.shape), 3)
    radius = np.hypot(height / rng.uniform(14, 22), across / (rng.uniform(0.3, 0.4) * box * voxel_angstrom))
    radius += 0.04 * lumps / lumps.std()
    return np.asarray(rng.uniform(0.2, 0.6) * ((radius < 1) - rng.uniform(0, 1.5) * (radius < 0.7)), "f4")


def _transform(positions: Array, weights: Array, box: int, voxel_angstrom: float) -> Array:
    """The spectrum of point atoms. They are spread over a grid twice as fine, which keeps aliases small."""
    fine = 2 * box
    place = positions[:, ::-1] * (2 / voxel_angstrom) + box
    low = np.floor(place).astype(int)
    grid = np.zeros(fine**3, "f4")
    for corner in np.ndindex(2, 2, 2):
        share = np.prod(1 - np.abs(low + corner - place), axis=1)
        np.add.at(grid, np.ravel_multi_index(tuple((low + corner).T), (fine,) * 3), weights * share)
    kept = np.r_[: box // 2, fine - box // 2:fine]
    spectrum = fft.rfft(grid.reshape((fine,) * 3))[..., : box // 2 + 1]
    return np.asarray(fft.fft(fft.fft(spectrum, axis=1)[:, kept], axis=0)[kept])
