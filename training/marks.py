"""Paint stripes with scale marks, train the network that spots them, and export it.

Run it again with the same folder to go on from where it stopped.
"""

import argparse
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import cv2
import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from training.network import conv_unit
from training.painter.marked import paint_marked
from training.photos import photo_folder, photos_in, read_rgb
from training.tiny import fit_tiny, piled
from training.weights import export
from vision.marks.spot import CELL, KINDS, MARGIN, REACH, planes_of
from vision.marks.straighten import MIDDLE, STEPS, straighten
from vision.pyramid import Pyramid
from vision.sail.segment import SURE_CLOTH, whole_look

PLANES, WINDOW, BYTE_UNIT = 9, 192, 1 / 28
"""Each stripe is kept as a window of so many samples, in bytes of this worth."""
PILE = 2000
"""Stripes in a file."""
BATCH, WIDTH = 32, 80
HIDDEN = len(KINDS)
"""In place of a kind."""
LEAST_CLOTH = 0.02
"""Of a photo. With less, its sail is too small to tape."""


class MarkNet(nn.Module):
    """A strip's planes to each cell's verdicts, in the order that `vision.marks.spot` reads them."""

    OUTPUTS = ("verdicts",)
    INPUT_PX = (2 * MIDDLE + 1, STEPS + MARGIN)

    def __init__(self) -> None:
        super().__init__()
        self.near = nn.Sequential(
            conv_unit(PLANES, 16, stride=2),
            conv_unit(16, 16),
            conv_unit(16, 48, stride=2),
            conv_unit(48, 48),
            _unit(48, 48, (3, 3), stride=(1, 2), padding=1),
            conv_unit(48, 48),
            _unit(48, WIDTH, (1, 7)),
        )
        self.along = nn.ModuleList(
            _unit(WIDTH, WIDTH, (3, 1), padding=(step, 0), dilation=(step, 1)) for step in (2, 4, 8, 1)
        )
        self.verdicts = nn.Conv2d(WIDTH, 5 + len(KINDS), 1)

    def forward(self, planes: Tensor) -> Tensor:
        x = self.near(planes)
        for step in self.along:
            x = x + step(x)
        with torch.autocast("cpu", enabled=False):  # bfloat16 is too coarse for a place
            return self.verdicts(x.float())


def _unit(inputs: int, outputs: int, size: tuple[int, int], **placing: int | tuple[int, int]) -> nn.Module:
    conv = nn.Conv2d(inputs, outputs, size, bias=False, **placing)
    return nn.Sequential(conv, nn.BatchNorm2d(outputs, momentum=0.03), nn.ReLU(inplace=True))


def lesson_of(seed: int, cloths: Sequence[np.ndarray]) -> tuple[np.ndarray, tuple[float, float, int]]:
    """A window of planes; and its mark's sample, log length over distance and kind, which is -1 if none."""
    marked, rng = paint_marked(seed, cloths), np.random.default_rng([seed, 8])
    strip = straighten(marked.rgb, marked.stripe)
    sample, log_length = rng.uniform(100, STEPS - 60), 0.0
    if marked.stripe.mark_px is not None:
        from_leech_px = np.linalg.norm(marked.stripe.mark_px - marked.stripe.points_px[-1])
        sample = float(np.interp(from_leech_px, strip.along_px, np.arange(STEPS)))
        log_length = np.log(marked.length_px / from_leech_px)
    first = int(np.clip(sample - rng.uniform(MARGIN, WINDOW - MARGIN), 0, STEPS - WINDOW))
    planes = planes_of(strip)[:, first : first + WINDOW].transpose(1, 2, 0)
    kind = (*KINDS, "hidden").index(marked.kind) if marked.kind else -1
    return np.clip(np.rint(planes / BYTE_UNIT), -127, 127).astype(np.int8), (sample - first, log_length, kind)


def loss_of(verdicts: Tensor, answers: Tensor) -> Tensor:
    """Whether a mark shows nearby, or is hidden; and of one that shows, its place, length and kind."""
    odds, hiding, offset, log_sigma, log_length = verdicts[:, :5, :, 0].unbind(1)
    sample, true_length, kind = (one[:, None].expand_as(odds) for one in answers.T)
    away = (sample + 0.5) / CELL - 0.5 - torch.arange(odds.shape[1])
    near = (away.abs() <= REACH / CELL) & (kind >= 0)
    taught = near | (away.abs() > REACH / CELL + 1) | (kind < 0)
    near, hidden = near & (kind != HIDDEN), near & (kind == HIDDEN)
    seen = odds.detach().sigmoid()[near] + 0.05  # a faint mark teaches little of its looks
    miss = functional.smooth_l1_loss(
        (offset - away)[near] / log_sigma[near].exp(), 0 * seen, reduction="none", beta=2
    )
    kinds = verdicts[:, 5:, :, 0].transpose(1, 2)[near]
    terms = [
        functional.binary_cross_entropy_with_logits(odds[taught], near[taught].float(), reduction="sum"),
        functional.binary_cross_entropy_with_logits(hiding[taught], hidden[taught].float(), reduction="sum"),
        0.3 * (2 * miss + log_sigma[near]).sum(),
        0.5 * seen @ (log_length - true_length)[near].abs(),
        0.3 * seen @ functional.cross_entropy(kinds, kind[near].long(), reduction="none"),
    ]
    return torch.stack(terms) / len(answers)


def cloths_in(folders: Sequence[Path]) -> list[np.ndarray]:
    """Each photo of a plain sail, with the mask of its cloth beside it."""
    cloths = []
    for rgb in (read_rgb(photo) for folder in folders for photo in photos_in(folder)):
        likely = cv2.erode(whole_look(Pyramid(rgb))["cloth"], np.ones((5, 5)))
        if (mask := cv2.resize(likely, rgb.shape[1::-1]) > SURE_CLOTH).mean() > LEAST_CLOTH:
            cloths.append(np.hstack([rgb, np.dstack([mask.view(np.uint8)] * 3)]))
    return cloths


def lessons_in(work: Path, count: int, plain: Sequence[Path]) -> tuple[list[np.ndarray], np.ndarray]:
    """Paints those that the folder lacks."""
    cloths = cloths_in(plain)

    def pile(first: int) -> list[tuple[np.ndarray, tuple[float, float, int]]]:
        return [lesson_of(seed, cloths) for seed in range(first, min(first + PILE, count))]

    return piled({work / f"marks{first:06}.npz": partial(pile, first) for first in range(0, count, PILE)})


def fitted(
    planes: list[np.ndarray], answers: np.ndarray, steps: int, checkpoint: Path, bfloat16: bool
) -> MarkNet:
    torch.manual_seed(0)
    network = MarkNet().to(memory_format=torch.channels_last)
    nn.init.constant_(network.verdicts.bias[:2], -3.0)  # marks are rare

    def terms(rng: np.random.Generator) -> Tensor:
        batch = rng.integers(len(planes), size=BATCH)
        seen = torch.from_numpy(np.array([planes[at][:, :: rng.choice([-1, 1])] for at in batch], np.float32))
        hues = torch.tensor(rng.choice([-1, 1], (BATCH, 1, 1, 2))).float()  # other colours, as far apart
        kept = torch.ones(BATCH, 1, 1, 1)
        seen *= BYTE_UNIT * torch.cat([kept, hues, kept, hues, kept, kept, kept], -1)
        with torch.autocast("cpu", enabled=bfloat16):
            verdicts = network(seen.permute(0, 3, 1, 2))
        return loss_of(verdicts, torch.from_numpy(answers[batch]))

    fit_tiny(network, terms, steps, checkpoint)
    return network


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m training.marks", description=__doc__)
    parser.add_argument("work", type=Path, help="folder for the stripes, the checkpoint and marks.onnx")
    parser.add_argument(
        "--plain", type=photo_folder, nargs="*", default=[], help="photos of sails with no stripes"
    )
    parser.add_argument("--stripes", type=int, default=180_000, help="how many to paint")
    parser.add_argument("--steps", type=int, default=60_000)
    parser.add_argument("--float32", action="store_true", help="quicker on a processor without bfloat16")
    args = parser.parse_args(arguments)
    cv2.setNumThreads(1)
    lessons = lessons_in(args.work, args.stripes, args.plain)
    network = fitted(*lessons, args.steps, args.work / "marks.pt", not args.float32)
    export(network, args.work / "marks.onnx", compact=True, planes=PLANES)
    print(args.work / "marks.onnx")


if __name__ == "__main__":
    main()
