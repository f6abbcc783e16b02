"""Exported weights put back into the network, so that training can go on from the shipped ones."""

from pathlib import Path
from typing import Any

import onnx
import torch
from onnx import numpy_helper
from torch import Tensor, nn

from training.network import SailNet

TRAINED_RMS = 0.07
"""Of a decoder's kernel before its batch norm. The optimiser's steps have a fixed size, so a kernel's scale
sets how fast it learns; the export has folded the two together."""


@torch.no_grad()
def load_exported(network: SailNet, path: Path) -> None:
    """Into a pruned network. Its batch norms then hold no statistics, and must stay fixed."""
    graph = onnx.load(path).graph
    stored = {
        tensor.name.removesuffix(".half"): torch.tensor(numpy_helper.to_array(tensor)).float()
        for tensor in graph.initializer
    }
    for node in (node for node in graph.node if node.op_type == "Conv"):
        weight, bias = (stored[name] for name in node.input[1:])
        conv, after = _modules(network, node.name)
        spread = weight.square().mean((1, 2, 3), keepdim=True).sqrt().clamp(min=1e-6)
        if isinstance(after, nn.BatchNorm2d):
            gain = spread / TRAINED_RMS
            after.reset_running_stats()
            after.weight.copy_(gain.flatten() * (1 + after.eps) ** 0.5)
            after.bias.copy_(bias)
        else:
            gain = _renewed_gain(conv, spread)
            conv.bias.copy_(bias)
        conv.weight.copy_(weight / gain)


def _renewed_gain(conv: Any, spread: Tensor) -> Tensor:
    """The encoder's kernels keep the scale that they had from ImageNet."""
    if not hasattr(conv, "gain"):
        return torch.ones_like(spread)
    return conv.gain.copy_(spread / conv.weight.square().mean().sqrt())


def _modules(network: SailNet, node_name: str) -> tuple[Any, nn.Module | None]:
    """A node's convolution, and what follows it in a sequence. "/merge.3/merge.3.0/Conv" is merge.3.0."""
    names: list[str] = []
    for scope in node_name.split("/")[1:-1]:
        names = [*names[:-1], scope] if names and scope.startswith(names[-1] + ".") else [*names, scope]
    name = ".".join(names)
    follower = name.removesuffix(".0") + ".1" if name.endswith(".0") else None
    return network.get_submodule(name), dict(network.named_modules()).get(follower)
