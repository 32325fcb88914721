"""python3 -m training.reference WORK: writes one case and what PyTorch predicts for it, for the C# tests to match."""

import json
import sys
from pathlib import Path

import mrcfile
import numpy as np
import torch
from scipy import fft

from .features import describe
from .learning import VARIANCE_FLOOR
from .network import Network, refine
from .simulation import Case


def write_reference(work: Path) -> None:
    case, network = Case.load(min((work / "validation").glob("*.npz"))), Network()
    network.load_state_dict(torch.load(work / "checkpoint.pt")["network"])
    features = describe(case.solved, case.half1, case.half2, case.weights, case.voxel_angstrom)
    maps = torch.tensor(np.array([features.measured, features.inferred, features.outline], "f4"))
    with torch.no_grad():
        changes, log_variance = refine(network.half().float(), maps[None], torch.tensor(features.freedom).float())

    whitening = np.where(features.reach > 0, features.whitening, np.inf)
    volumes = {
        "solved": case.solved,
        "plain": (case.half1 + case.half2) / 2,
        "weights": np.pad(fft.fftshift(case.weights, (0, 1)), [(0, 0), (0, 0), (0, len(case.weights) // 2 - 1)]),
        "restored": fft.irfftn(features.restored - fft.rfftn(case.solved)),
        "learned": fft.irfftn(fft.rfftn(changes[-1][0].numpy()) / whitening),
        "variance": np.maximum(np.exp(log_variance[0].numpy()) - VARIANCE_FLOOR, 0),
    }
    for name, volume in volumes.items():
        mrcfile.write(work / f"{name}.mrc", np.float32(volume), overwrite=True, voxel_size=case.voxel_angstrom)
    profiles = {"signal": features.signal.tolist(), "noise": features.noise.tolist()}
    (work / "reference.json").write_text(json.dumps({"voxel_angstrom": case.voxel_angstrom, **profiles}))


if __name__ == "__main__":
    write_reference(Path(sys.argv[1]))
