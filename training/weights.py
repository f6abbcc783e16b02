"""The network as an ONNX file, and back, so that training can go on from the shipped weights."""

from pathlib import Path
from typing import Any

import numpy as np
import onnx
import torch
from onnx import numpy_helper
from torch import Tensor, nn

from training.network import Trunk

TRAINED_RMS = 0.07
"""Of a decoder's kernel before its batch norm. The optimiser's steps have a fixed size, so a kernel's scale
sets how fast it learns; the export has folded the two together."""
FEWEST_BYTEWISE = 10_000
"""Smaller kernels stay at half precision. They are only a tenth of the weights."""


def export(network: Any, path: Path, compact: bool = False, planes: int = 3) -> None:
    """Of a network that takes a picture of so many planes."""
    part = path.with_suffix(".part")
    free = {name: {2: f"{name}_rows", 3: f"{name}_columns"} for name in ("picture", *network.OUTPUTS)}
    with torch.no_grad():
        torch.onnx.export(
            network.eval().requires_grad_(False),
            (torch.zeros(1, planes, *(network.INPUT_PX or (64, 64))[::-1]),),
            str(part),
            input_names=["picture"],
            output_names=list(network.OUTPUTS),
            dynamic_axes=None if network.INPUT_PX else free,
            opset_version=17,
            dynamo=False,
        )
    narrow(part, path, compact)


def narrow(part: Path, path: Path, compact: bool = False) -> None:
    """Moves an export into place, with its kernels at half precision or, if `compact`, mostly as bytes.

    They are widened on loading.
    """
    model = onnx.load(part, format="protobuf")
    for tensor in [one for one in model.graph.initializer if len(one.dims) > 1]:
        model.graph.initializer.remove(tensor)
        _store(model.graph, tensor.name, numpy_helper.to_array(tensor), compact)
    part.write_bytes(model.SerializeToString())
    part.replace(path)


def _store(graph: onnx.GraphProto, name: str, kernel: np.ndarray, compact: bool) -> None:
    stored, wide = {f"{name}.half": kernel.astype(np.float16)}, name
    if compact and kernel.size >= FEWEST_BYTEWISE and kernel.shape[1] > 1:
        unit = np.maximum(np.abs(kernel).max((1, 2, 3), keepdims=True), np.float32(1e-12)) / np.float32(127)
        stored, wide = (
            {f"{name}.bytes": np.rint(kernel / unit).astype(np.int8), f"{name}.unit": unit},
            f"{name}.wide",
        )
        graph.node.insert(0, onnx.helper.make_node("Mul", [wide, f"{name}.unit"], [name]))
    graph.node.insert(
        0, onnx.helper.make_node("Cast", [next(iter(stored))], [wide], to=onnx.TensorProto.FLOAT)
    )
    graph.initializer.extend(numpy_helper.from_array(values, key) for key, values in stored.items())


@torch.no_grad()
def load_exported(network: Trunk, path: Path) -> None:
    """Into a pruned network. Its batch norms then hold no statistics, and must stay fixed."""
    graph = onnx.load(path).graph
    stored = {
        tensor.name.removesuffix(".half"): torch.tensor(numpy_helper.to_array(tensor)).float()
        for tensor in graph.initializer
    }
    for name in [key.removesuffix(".bytes") for key in stored if key.endswith(".bytes")]:
        stored[name] = stored[f"{name}.bytes"] * stored[f"{name}.unit"]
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


def _modules(network: Trunk, node_name: str) -> tuple[Any, nn.Module | None]:
    """A node's convolution, and what follows it in a sequence. "/merge.3/merge.3.0/Conv" is merge.3.0."""
    names: list[str] = []
    for scope in node_name.split("/")[1:-1]:
        names = [*names[:-1], scope] if names and scope.startswith(names[-1] + ".") else [*names, scope]
    name = ".".join(names)
    follower = name.removesuffix(".0") + ".1" if name.endswith(".0") else None
    return network.get_submodule(name), dict(network.named_modules()).get(follower)
