"""The training loop, and its checkpoints."""

import copy
from pathlib import Path

import numpy as np
import torch
from torch.nn.utils.clip_grad import clip_grad_norm_

from .examples import Example
from .network import ROUNDS, Network, refine
from .optimiser import Optimiser

CHECKPOINT_VERSION, CHECKPOINT_STEPS = 1, 250
BATCH, MUON_RATE, ADAM_RATE, WARM_UP_STEPS = 2, 0.012, 2.5e-3, 40

# In the first half of the steps the rates are constant, and one round is left out to save time. Then they fall to 0.
SETTLING_SHARE = 0.5

# Shares of the loss, beside the error after the last round.
EARLY_ROUND_WEIGHT, VARIANCE_WEIGHT = 0.15, 0.01

# Added to a case's own error where that scales its loss, so that cases with nothing to mend do not dominate.
ERROR_FLOOR = 0.1

# Added to squared errors where their log is learnt, so that the empty solvent does not dominate.
VARIANCE_FLOOR = 0.01


def train(examples: list[Example], steps: int, seed: int, checkpoint: Path, bfloat16: bool) -> Network:
    """Goes on from the checkpoint if there is one. Each step has its own seed, so an interruption changes nothing."""
    torch.manual_seed(seed)
    network = Network()
    optimiser = Optimiser(network)
    start = _resume(checkpoint, network, optimiser) if checkpoint.exists() else 0
    working = copy.deepcopy(network).to(torch.bfloat16 if bfloat16 else torch.float32)
    losses = []
    for step in range(start, steps):
        left = (1 - step / steps) / SETTLING_SHARE
        working.load_state_dict(network.state_dict())
        working.zero_grad()
        loss = _loss(working, examples, ROUNDS - (left > 1), np.random.default_rng((seed, step)))
        loss.backward()
        for kept, used in zip(network.parameters(), working.parameters()):
            assert used.grad is not None
            kept.grad = used.grad.float()
        clip_grad_norm_(network.parameters(), 1, error_if_nonfinite=True)
        pace = min((step + 1) / WARM_UP_STEPS, 1, left)
        optimiser.step(pace * MUON_RATE, pace * ADAM_RATE)

        losses.append(loss.item())
        if (step + 1) % CHECKPOINT_STEPS == 0 or step + 1 == steps:
            _save(checkpoint, step + 1, network, optimiser)
            print(f"Step {step + 1} of {steps}: loss {np.mean(losses):.4f}", flush=True)
            losses.clear()
    return network


def remaining_error(network: Network, example: Example) -> float:
    """The share of the solver's squared error that the network leaves, on a whole case."""
    maps = example.maps.float()
    with torch.no_grad():
        changes, _ = refine(network, maps[None], torch.tensor(example.freedom).float())
    return float((changes[-1][0] - maps[3]).square().sum() / maps[3].square().sum())


def _loss(network: Network, examples: list[Example], rounds: int, rng: np.random.Generator) -> torch.Tensor:
    chosen = [examples[i] for i in rng.integers(len(examples), size=BATCH)]
    maps, freedom = (torch.stack(parts) for parts in zip(*(example.crop(rng) for example in chosen)))
    weights = torch.tensor([1 / (example.error + ERROR_FLOOR) for example in chosen]).view(-1, 1, 1, 1)
    changes, log_variance = refine(network, maps, freedom, rounds)
    *early, last = ((change - maps[:, 3]).square() for change in changes)
    surprise = (last.detach() + VARIANCE_FLOOR) * torch.exp(-log_variance) + log_variance
    return torch.mean(weights * (last + EARLY_ROUND_WEIGHT * sum(early)) + VARIANCE_WEIGHT * surprise)


def _save(path: Path, step: int, network: Network, optimiser: Optimiser) -> None:
    state = {
        "version": CHECKPOINT_VERSION,
        "step": step,
        "network": network.state_dict(),
        "adam": optimiser.adam.state_dict(),
        "velocities": optimiser.velocities,
    }
    torch.save(state, path.with_suffix(".partial"))
    path.with_suffix(".partial").replace(path)


def _resume(path: Path, network: Network, optimiser: Optimiser) -> int:
    state = torch.load(path)
    if state.get("version") != CHECKPOINT_VERSION:
        raise ValueError(f"{path} is of version {state.get('version')}, but this program reads {CHECKPOINT_VERSION}.")
    network.load_state_dict(state["network"])
    optimiser.adam.load_state_dict(state["adam"])
    optimiser.velocities = state["velocities"]
    return int(state["step"])
