"""Reads atomic models, and keeps out the relatives of those on which the prior is judged."""

import re
from dataclasses import dataclass
from pathlib import Path

import gemmi
import numpy as np

from .arrays import Array

ATOMIC_NUMBERS = (6, 7, 8, 15, 16)
MODEL_NAME = re.compile(r"\.(pdb|ent|cif|mmcif)(\.gz)?$")
ARCHIVE_UNIT_ANGSTROM = 0.05

# Two proteins are relatives if some 60 residues in a row are 40% identical, which is far above what chance gives.
WINDOW, LEAST_IDENTICAL = 60, 24


@dataclass(frozen=True)
class Structure:
    """Heavy atoms in the order of their file: positions in Å, and atomic numbers."""

    name: str
    positions: Array
    elements: Array


def read_folder(folder: Path) -> list[Structure]:
    """Every PDB or mmCIF file below the folder, and every entry of its atoms.npz if it has one."""
    found = [read_model(path) for path in sorted(folder.rglob("*")) if MODEL_NAME.search(path.name)]
    if (folder / "atoms.npz").exists():
        with np.load(folder / "atoms.npz") as archive:
            for name, rows in archive.items():
                found.append(Structure(name, rows[:, :3] * ARCHIVE_UNIT_ANGSTROM, rows[:, 3]))
    if not found:
        raise ValueError(f"{folder} holds no PDB or mmCIF file, and no atoms.npz.")
    return found


def read_model(path: Path) -> Structure:
    try:
        model = gemmi.read_structure(str(path))
    except (RuntimeError, ValueError) as error:
        raise ValueError(f"{path} is not an atomic model: {error}") from error
    model.remove_waters()
    model.remove_alternative_conformations()
    atoms = [site.atom for site in model[0].all()] if len(model) else []
    rows = np.array([[*a.pos.tolist(), a.element.atomic_number] for a in atoms]).reshape(-1, 4)
    rows = rows[np.isin(rows[:, 3], ATOMIC_NUMBERS)]
    if not len(rows):
        raise ValueError(f"{path} holds no atom of a protein or a nucleic acid.")
    return Structure(MODEL_NAME.sub("", path.name), rows[:, :3], rows[:, 3].astype(int))


def sequence(structure: Structure) -> Array:
    """A code for each amino acid, from the elements that follow its backbone's N, C, C and O.

    The archive has no residue names. Elements tell all residues apart but Leu from Ile and Val from Pro.
    """
    side_chains = bytes(structure.elements.astype("u1")).split(bytes([7, 6, 6, 8]))[1:]
    return np.array([sum(element * element for element in chain[:10]) for chain in side_chains], "i2")


def are_relatives(one: Array, other: Array) -> bool:
    """Whether two sequences share a stretch, without gaps."""
    if min(len(one), len(other)) < WINDOW:
        return False
    matches = np.zeros((len(one) + 1, len(other) + 1), "i2")
    for row, residue in enumerate(one):
        matches[row + 1, 1:] = matches[row, :-1] + (other == residue)
    return bool((matches[WINDOW:, WINDOW:] - matches[:-WINDOW, :-WINDOW]).max() >= LEAST_IDENTICAL)


def without_relatives(structures: list[Structure], excluded: list[Structure]) -> list[Structure]:
    if not excluded:
        return structures
    known = np.concatenate([sequence(structure) for structure in excluded])
    return [structure for structure in structures if not are_relatives(sequence(structure), known)]
