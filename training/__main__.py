"""Simulate reconstructions, train the learned prior on them, and write WORK/prior.onnx.

Run it again with the same arguments to go on where it stopped.
"""

import argparse
import json
import shutil
import sys
from pathlib import Path

import numpy as np
import torch

from . import learning, simulation, structures
from .examples import Example, load_examples
from .export import export

SETTINGS_VERSION = 1

# One structure in this many is kept for validation, and gives this share of as many cases as there are for training.
VALIDATION_SPACING, VALIDATION_SHARE = 20, 0.06


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not positive")
    return int(text)


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python3 -m training", description=__doc__)
    parser.add_argument("structures", type=Path, help="a folder of PDB or mmCIF files, or with an atoms.npz")
    parser.add_argument("work", type=Path, help="a folder for the cases, the checkpoint and the result")
    parser.add_argument("--exclude", type=Path, help="a folder of models whose relatives are left out")
    parser.add_argument("--fusionbridge", default="fusionbridge", help="the program that solves the cases")
    parser.add_argument("--cases", type=positive, default=335)
    parser.add_argument("--steps", type=positive, default=8000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--threads", type=positive, default=1)
    parser.add_argument("--float32", action="store_true", help="for processors without fast bfloat16")
    return parser.parse_args()


def claim(work: Path, seed: int, names: list[str]) -> None:
    """Records what the folder's cases are made from, and refuses to mix them with others."""
    path, settings = work / "settings.json", {"version": SETTINGS_VERSION, "seed": seed, "structures": names}
    if path.exists() and json.loads(path.read_text()) != settings:
        raise ValueError(f"{work} was begun with another seed, other structures or another version. Give a new folder.")
    work.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(settings))


def run(a: argparse.Namespace) -> None:
    if not (product := shutil.which(a.fusionbridge)):
        raise ValueError(f"There is no program {a.fusionbridge}. Give its path with --fusionbridge.")
    found = structures.read_folder(a.structures)
    kept = structures.without_relatives(found, structures.read_folder(a.exclude) if a.exclude else [])
    if len(kept) < 2:
        raise ValueError(f"Training needs two structures or more, but {a.structures} gives {len(kept)}.")
    print(f"{len(kept)} structures, after leaving out {len(found) - len(kept)} relatives", flush=True)
    claim(a.work, a.seed, [structure.name for structure in kept])

    def examples(name: str, chosen: list[structures.Structure], count: int, stream: int) -> list[Example]:
        print(f"Making {count} cases for {name}", flush=True)
        paths = simulation.make_cases(chosen, Path(product).absolute(), a.work / name, count, (a.seed, stream))
        return load_examples(paths)

    training = examples("training", [s for i, s in enumerate(kept) if i % VALIDATION_SPACING], a.cases, 0)
    validation = examples("validation", kept[::VALIDATION_SPACING], max(int(a.cases * VALIDATION_SHARE), 1), 1)
    network = learning.train(training, a.steps, a.seed, a.work / "checkpoint.pt", bfloat16=not a.float32)
    export(network, a.work / "prior.onnx")
    left = [learning.remaining_error(network, example) for example in validation]
    print(f"Validation: {np.median(left):.0%} of the solver's squared error remains, and {max(left):.0%} at worst")


if __name__ == "__main__":
    arguments = parse()
    torch.set_num_threads(arguments.threads)
    try:
        run(arguments)
    except (OSError, RuntimeError, ValueError) as error:
        sys.exit(f"error: {error}")
