"""The network of ends, and what it is asked to get right."""

from collections.abc import Sequence

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor, nn
from torch.nn import functional

from training.example import UNKNOWN
from training.loss import pictures_of
from training.network import WIDTHS, Trunk, conv_unit
from training.views import View
from vision.sail.layers import COARSE_STEP, KINDS, SIDE_STEP
from vision.stripes.occlusion import NEAR_PX, TIP_PLACES, WIDE_PX

IMPORTANCE = {"in_sight": 2.0, "tip": 0.3, "kind": 0.7, "aft": 1.5}
TIP_SPREAD = 0.015
"""In chords. Real labels are no better."""
COLUMNS, ROWS = (side // COARSE_STEP for side in NEAR_PX)
LINE_ROWS, LINE_WIDTH, AROUND_WIDTH, HIDDEN_WIDTH = 4, 32, 40, 96
"""The middle rows of cells, which hold both ends; and the channels for them, both views and the verdict."""


class EndsNet(Trunk):
    """Both views to the logits that each end is in sight, as a main's and as a jib's, and to the likelihood
    of each of `TIP_PLACES`. While it learns, it gives those as logits, and the sail and girth at each cell.
    """

    OUTPUTS = ("in_sight", "tips")
    INPUT_PX = (NEAR_PX[0] + WIDE_PX[0], NEAR_PX[1])

    def __init__(self) -> None:
        super().__init__()
        farthest = self.INPUT_PX[0] * self.INPUT_PX[1] // SIDE_STEP**2
        self.line = nn.Sequential(
            nn.Conv2d(WIDTHS[2], LINE_WIDTH, (LINE_ROWS, 3), padding=(0, 1), bias=False),
            nn.BatchNorm2d(LINE_WIDTH),
            nn.ReLU(),
        )
        self.whole = conv_unit(WIDTHS[3], AROUND_WIDTH, stride=2)
        self.verdict = nn.Sequential(
            nn.Dropout(0.1),
            conv_unit(COLUMNS * LINE_WIDTH + farthest * AROUND_WIDTH, HIDDEN_WIDTH, 1),
            nn.Conv2d(HIDDEN_WIDTH, 4, 1),
        )
        self.tips = nn.Conv2d(LINE_WIDTH, 2 * 3, (1, 3), padding=(0, 1))
        self.places = nn.Conv2d(WIDTHS[2], len(KINDS) + 2, 1)
        nn.init.zeros_(self.places.weight)  # an export lacks it, and noise would spoil a start from one

    def forward(self, picture: Tensor) -> tuple[Tensor, ...]:
        stages, top = self.stages(picture, finest=2), (ROWS - LINE_ROWS) // 2
        line = self.line(stages[2][:, :, top : top + LINE_ROWS, :COLUMNS])
        both = torch.cat([line.flatten(1), self.whole(stages[3]).flatten(1)], 1)[..., None, None]
        along = self.tips(line).unflatten(1, (2, 3)).permute(0, 1, 3, 4, 2).flatten(2)
        tips = torch.stack([along[:, 0, : len(TIP_PLACES)].flip(1), along[:, 1, -len(TIP_PLACES) :]], 1)
        in_sight = self.verdict(both).reshape(-1, 2, 2)
        if torch.is_grad_enabled():
            return in_sight, tips, self.places(stages[2])
        return in_sight, tips.softmax(2)


def losses(
    network: nn.Module, views: Sequence[View], bfloat16: bool, _: Generator
) -> tuple[Tensor, list[np.ndarray | None]]:
    """Each term of `IMPORTANCE`, and the place of each line with a misjudged end."""
    places, jib, ends, beyond = (
        torch.from_numpy(np.array([getattr(view, name) for view in views]))
        for name in ("places", "jib", "ends", "tips")
    )
    with torch.autocast("cpu", enabled=bfloat16):
        in_sight, tips, cells = (each.float() for each in network(pictures_of(views)))
    in_sight = in_sight[torch.arange(len(views)), jib]
    tip = (-(((torch.from_numpy(TIP_PLACES) - beyond[..., None]) / TIP_SPREAD) ** 2) / 2).softmax(2).float()
    kind, aft = places[..., 0].long(), places[..., 1]
    terms = [
        functional.binary_cross_entropy_with_logits(in_sight, (ends == 2).float(), (ends > 0).float()),
        (-(tips.log_softmax(2) * tip).sum(2) * (ends > 0)).mean(),
        (functional.cross_entropy(cells[:, :-1], kind, ignore_index=UNKNOWN, reduction="none")).mean(),
        ((cells[:, -1].sigmoid() - (aft - 1.0) / 254).abs() * (aft > 0) * (kind != UNKNOWN)).mean(),
    ]
    misjudged = ((ends > 0) & ((in_sight > 0) != (ends == 2))).any(1)
    mistakes = [view.at_px if wrong else None for view, wrong in zip(views, misjudged, strict=True)]
    return torch.stack(terms) * torch.tensor(list(IMPORTANCE.values())), mistakes
