"""What the network is asked to get right, and how much each part counts."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from training.crops import Crop
from training.example import UNKNOWN
from vision.sail.layers import COARSE, COARSE_STEP, FINE, FINE_STEP, GREY, KINDS

IMPORTANCE = {
    "cloth": 1.0,
    "luff": 0.7,
    "leech": 0.7,
    "foot": 0.3,
    "stripe": 2.4,
    "batten": 0.2,
    "tip": 1.1,
    "corner": 0.4,
    "kind": 0.6,
    "place": 1.5,
    "view": 0.2,
    "taped": 1.5,
    "in_sight": 0.8,
}
LINE_GAIN = 12.0
"""Lines cover so few cells that their mean cross-entropy would otherwise count for nothing."""
FEW_CELLS = 30
"""Added to each count that a loss is divided by, so that a scrap does not count like a whole sail."""
MISTAKE, CREST, MISTAKE_CELLS = 0.35, 0.8, 40
"""The stripe map should exceed the first wherever its label exceeds the second, and nowhere off a stripe.
A crop with so many wrong cells is worth another try."""
PLAIN_BATTEN = 0.25
"""What a batten counts for against `taped`, beside a line that the stripe map half believes."""
STRIPE, BATTEN = FINE.index("stripe"), FINE.index("batten")
_entropy = functional.binary_cross_entropy_with_logits


def pictures_of(crops: Sequence[Any]) -> Tensor:
    return (
        torch.from_numpy(np.stack([crop.rgb for crop in crops])).permute(0, 3, 1, 2).float() - GREY
    ) / GREY


def losses(
    network: nn.Module, crops: Sequence[Crop], bfloat16: bool, rng: np.random.Generator
) -> tuple[Tensor, list[np.ndarray | None]]:
    """Each term of `IMPORTANCE`, and where in each example a stripe or an end was misjudged."""
    target, weights, places, overview, ends = (
        torch.from_numpy(np.stack([getattr(crop, name) for crop in crops]))
        for name in ("fine", "weights", "places", "overview", "ends")
    )
    with torch.autocast("cpu", enabled=bfloat16):
        # Unless the batch norms are learning, crops go singly, which keeps them in the processor's cache.
        batches = pictures_of(crops).split(len(crops) if network.training else 1)
        fine, coarse = map(torch.cat, zip(*map(network, batches), strict=True))
    fine, coarse = fine.contiguous().float(), coarse.float().permute(0, 2, 3, 1)
    likely = fine.sigmoid()
    terms = [
        *_of_fine(fine, likely, target, weights),
        *_of_places(coarse, places, overview),
        _of_taped(coarse[..., COARSE.index("taped")], likely.detach(), target, weights),
        _weighted(coarse[..., COARSE.index("in_sight")], ends == 2, (ends > 0).float()),
    ]
    false = (likely[:, STRIPE] > MISTAKE) & (target[:, STRIPE] < 0.01)
    missed = (functional.max_pool2d(likely[:, STRIPE].detach(), 3, 1, 1) < MISTAKE) & (
        target[:, STRIPE] > CREST
    )
    misjudged = (ends > 0) & ((coarse[..., COARSE.index("in_sight")] > 0) != (ends == 2))
    times = COARSE_STEP // FINE_STEP
    wrong = (false | missed) & (weights[:, STRIPE] > 0)
    wrong |= misjudged.repeat_interleave(times, 1).repeat_interleave(times, 2)
    mistakes = [
        crop.example_from_crop @ [*FINE_STEP * rng.choice(cells)[::-1], 1]
        if len(cells) >= MISTAKE_CELLS
        else None
        for crop, cells in zip(crops, map(np.argwhere, wrong.numpy()), strict=True)
    ]
    return torch.stack(terms) * torch.tensor(list(IMPORTANCE.values())), mistakes


def _of_fine(logits: Tensor, likely: Tensor, target: Tensor, weights: Tensor) -> Tensor:
    """Cross-entropy plus Dice, for each layer."""
    over = (0, 2, 3)
    entropy = _entropy(logits, target, weights, reduction="none").mean(over)
    dice = (weights * (likely - target).square()).sum(over) / (
        (weights * (likely.square() + target.square())).sum(over) + FEW_CELLS
    )
    return torch.tensor([1.0] + [LINE_GAIN] * (len(FINE) - 1)) * entropy + dice


def _of_places(coarse: Tensor, places: Tensor, overview: Tensor) -> list[Tensor]:
    """Each crop counts alike, however much of it is cloth."""
    on_cloth = (places[..., 0] > 0) & (places[..., 0] != UNKNOWN)
    each = (overview * on_cloth / (on_cloth.sum((1, 2), keepdim=True) + FEW_CELLS))[on_cloth] / len(coarse)
    coarse, places = coarse[on_cloth], places[on_cloth].long()
    kind = functional.cross_entropy(coarse[:, : len(KINDS)], places[:, 0] - 1, reduction="none")
    aft_up = coarse[:, [COARSE.index("aft"), COARSE.index("up")]].sigmoid()
    place = (aft_up - (places[:, 1:3] - 1) / 254).abs() * (places[:, 1:3] > 0)
    view = _entropy(coarse[:, COARSE.index("from_foot")], (places[:, 3] == 2).float(), reduction="none")
    return [kind @ each, place.sum(1) @ each, (view * (places[:, 3] > 0)) @ each]


def _of_taped(logits: Tensor, likely: Tensor, target: Tensor, weights: Tensor) -> Tensor:
    """Stripes against the other lines, which are wherever the fine layers see one."""

    def most(fine: Tensor) -> Tensor:
        return functional.max_pool2d(fine, COARSE_STEP // FINE_STEP)

    tape = most(target[:, STRIPE])
    battens = PLAIN_BATTEN * torch.maximum(likely[:, BATTEN], target[:, BATTEN])
    others = most(torch.maximum((likely[:, STRIPE] / MISTAKE).clamp(max=1), battens))
    others *= functional.max_pool2d(tape, 3, 1, 1) < 0.5
    return _weighted(logits, tape > 0.5, torch.where(tape > 0.5, 1.0, others) * -most(-weights[:, STRIPE]))


def _weighted(logits: Tensor, truth: Tensor, weights: Tensor) -> Tensor:
    return _entropy(logits, truth.float(), weights, reduction="sum") / (
        weights.sum() + FEW_CELLS * len(logits)
    )
