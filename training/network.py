"""A small U-Net that proposes a change to the map, and the rounds in which the measured data restrain it."""

import torch
from torch import Tensor, nn

INPUTS, OUTPUTS = 4, 2

# Channels at full, half and quarter resolution. Nets with no layer at full resolution learnt several times slower.
FINE, MIDDLE, COARSE = 32, 48, 64

ROUNDS = 3


class Block(nn.Module):
    def __init__(self, width: int):
        super().__init__()
        self.inner, self.outer = nn.Conv3d(width, width, 3, padding=1), nn.Conv3d(width, width, 3, padding=1)
        self.outer.weight.data *= 0.3

    def forward(self, x: Tensor) -> Tensor:
        return torch.add(x, self.outer(self.inner(x).relu()))


class Doubling(nn.Module):
    """Gives each voxel's eight children channels of their own."""

    def __init__(self, before: int, after: int):
        super().__init__()
        self.spread = nn.Conv3d(before, 8 * after, 1)

    def forward(self, x: Tensor) -> Tensor:
        n, _, depth, height, width = x.shape
        children: Tensor = self.spread(x).view(n, -1, 2, 2, 2, depth, height, width)
        return children.permute(0, 1, 5, 2, 6, 3, 7, 4).reshape(n, -1, 2 * depth, 2 * height, 2 * width)


class Network(nn.Module):
    """From the measured part, the inferred part, the change so far and the outline, to a further change and the log of
    the error's variance that will remain. Each side of the input is a multiple of 4.
    """

    def __init__(self) -> None:
        super().__init__()
        self.first = nn.Conv3d(INPUTS, FINE, 3, padding=1)
        self.down = nn.Conv3d(FINE, MIDDLE, 2, stride=2)
        self.coarse = nn.Sequential(
            nn.Conv3d(MIDDLE, COARSE, 2, stride=2), Block(COARSE), Block(COARSE), Doubling(COARSE, MIDDLE)
        )
        self.up = nn.Sequential(Block(MIDDLE), Doubling(MIDDLE, FINE))
        self.mix = nn.Conv3d(FINE, FINE, 3, padding=1)
        self.last = nn.Conv3d(FINE, OUTPUTS, 1, bias=False)
        self.last.weight.data *= 0.05

    def forward(self, x: Tensor) -> Tensor:
        fine = self.first(x).relu()
        middle = self.down(fine)
        result: Tensor = self.last(self.mix(fine + self.up(middle + self.coarse(middle))).relu())
        return result


def refine(network: Network, maps: Tensor, freedom: Tensor, rounds: int = ROUNDS) -> tuple[list[Tensor], Tensor]:
    """The total change after each round, and the log variance after the last.

    Each proposal passes through the freedom of its Fourier voxels, so what the images measured stays as it is.
    """
    measured, inferred, outline = maps[:, 0], maps[:, 1], maps[:, 2]
    changes, axes = [torch.zeros_like(measured)], (1, 2, 3)
    for _ in range(rounds):
        inputs = torch.stack([measured, inferred + changes[-1], changes[-1], outline], 1)
        proposal, log_variance = network(inputs.to(network.first.weight.dtype)).float().unbind(1)
        changes.append(changes[-1] + torch.fft.irfftn(torch.fft.rfftn(proposal, dim=axes) * freedom, dim=axes))
    return changes[1:], log_variance
