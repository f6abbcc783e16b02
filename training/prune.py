"""Structured pruning of the encoder, whose blocks hold far more channels than sails need."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import torch
from torch import Tensor, nn

from training.network import Trunk

KEPT = (16, 48, 64, 80, 128, 144, 240, 240, 256, 320, 320, 320, 512)
"""Each block's inner channels: about half, in the sixteens that onnxruntime works in."""
DAMPING = 1e-3
"""In the channels' mean variance. Some channels are dead, and their covariance has no inverse."""


@torch.no_grad()
def prune(network: Trunk, batches: Iterable[Tensor], kept: Sequence[int] = KEPT) -> None:
    """Drop the inner channels that the others can best stand in for, on these pictures."""
    blocks: Any = network.blocks
    seen: list[list[Tensor]] = [[] for _ in blocks]
    hooks = [
        block.steps[-1].register_forward_pre_hook(partial(_sample, samples))
        for block, samples in zip(blocks, seen, strict=True)
    ]
    for batch in batches:
        network.eval()(batch)
    for hook, block, samples, count in zip(hooks, blocks, seen, kept, strict=True):
        hook.remove()
        *widening, depthwise, projection = block.steps
        values, gain = torch.cat(samples).double(), projection.gain.flatten(1)
        before = (projection.weight.flatten(1) * gain).double()
        channels, after = _eliminated(values.T.cov(), before, count)
        projection.bias += (before - after) @ values.mean(0)
        _replace(projection, weight=(after[:, channels] / gain).float()[..., None, None])
        for conv in (*(widening or [network.stem]), depthwise):
            _replace(conv, weight=conv.weight[channels], bias=conv.bias[channels])
            conv.gain = conv.gain[channels]
        depthwise.groups = count


def _sample(samples: list[Tensor], _: nn.Module, inputs: tuple[Tensor]) -> None:
    cells = inputs[0].permute(0, 2, 3, 1).flatten(0, 2)
    samples.append(cells[:: len(cells) // 2000 | 1].clone())


def _eliminated(covariance: Tensor, weight: Tensor, count: int) -> tuple[Tensor, Tensor]:
    """The channels left by Hassibi and Stork's optimal brain surgeon, and the weights that make up for the
    rest."""
    left = torch.ones(len(covariance), dtype=torch.bool)
    inverse = torch.linalg.inv(covariance + DAMPING * covariance.diag().mean() * torch.eye(len(left)))
    for _ in range(len(left) - count):
        gone = int(torch.where(left, weight.square().sum(0) / inverse.diag(), torch.inf).argmin())
        share = inverse[gone] / inverse[gone, gone]
        weight, inverse = weight - weight[:, gone].outer(share), inverse - inverse[:, gone].outer(share)
        left[gone] = False
    return left, weight


def _replace(conv: nn.Module, **weights: Tensor) -> None:
    for name, weight in weights.items():
        setattr(conv, name, nn.Parameter(weight, getattr(conv, name).requires_grad))
