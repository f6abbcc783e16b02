"""Running the network on a part of the photo, and reading its maps in the photo's own pixels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from numpy.typing import ArrayLike, NDArray

from vision.pyramid import Pyramid
from vision.sail.layers import COARSE, COARSE_STEP, FINE, FINE_STEP, GREY, KINDS, SIDE_STEP
from vision.strips import sample
from vision.types import Floats

WEIGHTS = Path(__file__).with_name("network.onnx")
SECOND_WEIGHTS = WEIGHTS.with_name("second.onnx")
"""The same network, trained apart so that it makes other mistakes, and more on photos from the foot."""


@dataclass(frozen=True)
class Maps:
    """Each layer of `vision.sail.layers`, from 0 to 1. A cell is one element of a fine layer."""

    layers: dict[str, NDArray[np.float32]]
    origin_px: Floats
    """The centre of the top-left cell."""
    cell_px: Floats
    """A cell's width and height, which differ by rounding alone."""

    def __getitem__(self, name: str) -> NDArray[np.float32]:
        return self.layers[name]

    @cached_property
    def step_px(self) -> float:
        return float(self.cell_px.mean())

    def px_from_cells(self, cells: Floats) -> Floats:
        return self.origin_px + cells * self.cell_px

    def cells_from_px(self, points_px: Floats) -> Floats:
        return (points_px - self.origin_px) / self.cell_px

    def at(self, name: str, points_px: Floats) -> NDArray[np.float32]:
        """A layer's value at (..., 2) points."""
        if not points_px.size:
            return np.zeros(points_px.shape[:-1], np.float32)
        unit = 1 if name in FINE else COARSE_STEP / FINE_STEP
        (wide, tall), (x, y) = (unit * self.cell_px).tolist(), (self.origin_px - self.cell_px / 2).tolist()
        to_cells = np.array([[1 / wide, 0, -x / wide - 0.5], [0, 1 / tall, -y / tall - 0.5]])
        rows = np.asarray(points_px, float).reshape(-1, points_px.shape[-2] if points_px.ndim > 1 else 1, 2)
        return sample(self.layers[name], cv2.transform(rows, to_cells)).reshape(points_px.shape[:-1])

    def blended(self, other: "Maps", share: float, names: Sequence[str] = (*FINE, *COARSE)) -> "Maps":
        """With these layers drawn towards those of another look at the same place."""
        layers, gain = dict(self.layers), self.cell_px / other.cell_px
        for name in names:
            unit = COARSE_STEP / FINE_STEP if name in COARSE else 1
            first = other.cells_from_px(self.px_from_cells(np.full(2, (unit - 1) / 2)))
            warp = np.column_stack([np.diag(gain), (first + 0.5) / unit - 0.5])
            flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
            size = self[name].shape[::-1]
            theirs = cv2.warpAffine(other[name], warp, size, None, flags, cv2.BORDER_REPLICATE)
            layers[name] = self[name] + np.float32(share) * (theirs - self[name])
        return replace(self, layers=layers)


def look(
    pyramid: Pyramid,
    box_px: Floats,
    scale: float,
    turns: int = 0,
    mirrored: bool = False,
    weights: Path = WEIGHTS,
) -> Maps:
    """The maps of a box, [[left, top], [right, bottom]], resized by `scale` and turned so many quarters."""
    level = pyramid.level_for(0.8 / scale)
    source, unit = pyramid.level(level), 2**level
    low = np.clip(np.floor(box_px[0] / unit), 0, np.array(source.shape[1::-1]) - 1).astype(int)
    high = np.clip(np.ceil(box_px[1] / unit), low + 1, source.shape[1::-1]).astype(int)
    size = COARSE_STEP * np.maximum(np.rint((high - low) * unit * scale / COARSE_STEP), 1).astype(int)
    smoothing = cv2.INTER_AREA if scale * unit < 0.9 else cv2.INTER_CUBIC
    part = cv2.resize(source[low[1] : high[1], low[0] : high[0]], size.tolist(), interpolation=smoothing)
    way = -1 if mirrored else 1
    rows, columns = (part := np.rot90(part, turns)[:, ::way]).shape[:2]
    fine, coarse = (
        np.rot90(each[0, :, : rows // step, : columns // step][..., ::way], -turns, (1, 2)).copy()
        for each, step in zip(run(weights, part), (FINE_STEP, COARSE_STEP), strict=True)
    )
    odds = np.exp(coarse[: len(KINDS)] - coarse[: len(KINDS)].max(0))
    coarse = np.concatenate([odds / odds.sum(0), likelihood(coarse[len(KINDS) :])])
    cell_px = (high - low) * unit * FINE_STEP / size
    layers = dict(zip((*FINE, *COARSE), (*likelihood(fine), *coarse), strict=True))
    return Maps(layers, low * unit + cell_px / 2 - 0.5, cell_px)


def run(weights: Path, rgb: NDArray) -> list[NDArray[np.float32]]:
    rows, columns = rgb.shape[:2]
    padded = np.full((1, 3, rows + -rows % SIDE_STEP, columns + -columns % SIDE_STEP), GREY, np.float32)
    padded[0, :, :rows, :columns] = rgb.transpose(2, 0, 1)
    return session(weights).run(None, {"picture": (padded - GREY) / GREY})


def likelihood(logits: NDArray) -> NDArray:
    """scipy's `expit`, whose import takes longer than a photo."""
    return np.tanh(logits / 2) / 2 + 0.5


def log_odds(likely: ArrayLike, least: float) -> NDArray:
    """Of likelihoods that are kept `least` from 0 and 1."""
    kept = np.clip(likely, least, 1 - least)
    return np.log(kept / (1 - kept))


@cache
def session(weights: Path) -> Any:
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1  # photos are shared out by the core
    options.enable_mem_pattern = False  # no two looks have one size, so a plan of memory is never used again
    options.log_severity_level = 3
    return onnxruntime.InferenceSession(weights.read_bytes(), options, ["CPUExecutionProvider"])
