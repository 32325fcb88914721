"""Muon (Jordan and others, 2024): momentum whose step for each weight matrix is made orthogonal."""

import torch
from torch import Tensor

MOMENTUM, WEIGHT_DECAY = 0.92, 0.02

# A quintic that drives every singular value towards 1 in five steps.
NEWTON_SCHULZ = (3.4445, -4.7750, 2.0315)


def orthogonal(matrix: Tensor) -> Tensor:
    a, b, c = NEWTON_SCHULZ
    x: Tensor = (matrix / (torch.linalg.norm(matrix) + 1e-12)).bfloat16()
    for _ in range(5):
        gram = x @ x.T
        x = a * x + (b * gram + c * gram @ gram) @ x
    return x.float()


class Optimiser:
    """Muon for the inner convolutions, and Adam for the first, the last and the biases."""

    def __init__(self, network: torch.nn.Module):
        named = dict(network.named_parameters())
        inner = {name for name, p in named.items() if p.dim() > 1 and "first" not in name and "last" not in name}
        self.matrices = [p for name, p in named.items() if name in inner]
        self.velocities = [torch.zeros_like(p) for p in self.matrices]
        self.adam = torch.optim.Adam([p for name, p in named.items() if name not in inner], betas=(0.9, 0.98))

    def step(self, muon_rate: float, adam_rate: float) -> None:
        self.adam.param_groups[0]["lr"] = adam_rate
        self.adam.step()
        for weights, velocity in zip(self.matrices, self.velocities):
            assert weights.grad is not None
            velocity.mul_(MOMENTUM).add_(weights.grad)
            ahead = (weights.grad + MOMENTUM * velocity).flatten(1)
            turned = orthogonal(ahead) if len(ahead) <= ahead.shape[1] else orthogonal(ahead.T).T
            weights.data.mul_(1 - muon_rate * WEIGHT_DECAY).sub_(turned.reshape(weights.shape), alpha=muon_rate)
