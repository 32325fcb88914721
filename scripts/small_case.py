"""The small project on which test-arm.sh and test-slurm.sh hold their maps against an ordinary run's.

    small_case.py make FOLDER
    small_case.py compare EXPECTED FOUND
"""

import json
import sys
from pathlib import Path

import mrcfile
import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests/python"))
import phantom  # noqa: E402

# Sums in another order round differently. A wrong kernel or a lost share of particles gives errors of percents.
MOST_RELATIVE_ERROR = 1e-3


def make(folder):
    phantom.simulate(folder, box=40, molecule=phantom.chain())


def network_scores(folder):
    bands = json.loads((folder / "report.json").read_text())["learned"]["bands"]
    return np.array([band["network_correlation"] for band in bands])


def compare(expected, found):
    names = sorted(path.name for path in expected.glob("*.mrc"))
    if "fused.mrc" not in names or names != sorted(path.name for path in found.glob("*.mrc")):
        sys.exit(f"error: {expected} and {found} should hold the same maps, with fused.mrc among them.")

    errors = []
    for name in names:
        first, second = (mrcfile.read(folder / name).astype(float) for folder in (expected, found))
        errors.append(np.linalg.norm(second - first) / np.linalg.norm(first))
        print(f"{name:24} relative error {errors[-1]:.1e}")
    first, second = network_scores(expected), network_scores(found)
    if not len(first) == len(second) > 0:
        sys.exit("error: The network should have been tested in both runs.")
    errors.append(np.abs(second - first).max())
    print(f"The network's scores differ by {errors[-1]:.1e}")
    if not np.max(errors) <= MOST_RELATIVE_ERROR:
        sys.exit(f"error: The runs differ by more than {MOST_RELATIVE_ERROR}.")


if __name__ == "__main__":
    {"make": make, "compare": compare}[sys.argv[1]](*map(Path, sys.argv[2:]))
