"""Paint things over stripes' ends and sails' heads, train the network that notices them, and export it.

Run it again with the same folder to go on from where it stopped.
"""

import argparse
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count
from pathlib import Path

import cv2
import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from training.__main__ import painted_examples
from training.covered_ends import views_of
from training.example import Example
from training.network import conv_unit
from training.painter.trim import paint_trim_example
from training.painter.wild import paint_ends_example, paint_example, stand_of
from training.photos import THIRDS, photo_folder, photos_in, read_examples, read_rgb
from training.tiny import fit_tiny, piled
from training.weights import export
from vision.sail.layers import GREY
from vision.stripes.occlusion import END_VIEW_PX

PILE, VIEWS_EACH = 250, 16
"""Pictures drawn for a file, and views of each."""
REAL_SHARE = 0.3
"""Of the pictures. Real ones show the patches, telltales and fittings that cover nothing."""
ABOARD_SEEDS = 2_000_000
"""From here on, far from those that the benchmarks use."""
TEXTURE_PX = (400, 300)
BATCH = 48


class CoverNet(nn.Sequential):
    """The view of an end to the log odds that it is covered."""

    OUTPUTS = ("covered",)
    INPUT_PX = END_VIEW_PX

    def __init__(self) -> None:
        super().__init__(
            conv_unit(3, 16, 4, stride=2),
            conv_unit(16, 16),
            conv_unit(16, 32, stride=2),
            conv_unit(32, 32),
            conv_unit(32, 40, stride=2),
            conv_unit(40, 40),
            conv_unit(40, 48, stride=2),
            conv_unit(48, 48),
            nn.Conv2d(48, 40, (END_VIEW_PX[1] // 16, END_VIEW_PX[0] // 16), bias=False),
            nn.BatchNorm2d(40, momentum=0.03),
            nn.ReLU(),
            nn.Conv2d(40, 1, 1),
        )


def paint(seed: int, backdrops: Sequence[Path]) -> Example:
    """Half are from aboard, where the sun is oftenest in the picture. The small ones name no heads."""
    if seed % 6 == 0:
        return paint_trim_example(seed)
    if seed % 3 == 1:
        aboard = (one for one in count(ABOARD_SEEDS + 100 * seed) if stand_of(one) != "afar")
        return paint_example(next(aboard), backdrops)
    return (paint_example if seed % 6 == 2 else paint_ends_example)(seed, backdrops)


def lessons_in(
    work: Path, piles: int, painted: Sequence[Example], real: Sequence[Example], backdrops: Sequence[Path]
) -> tuple[list[np.ndarray], np.ndarray]:
    """Views, and whether each is covered. Paints those that the folder lacks."""
    textures = [cv2.resize(read_rgb(one), TEXTURE_PX, interpolation=cv2.INTER_AREA) for one in backdrops]

    def pile(number: int) -> Iterator[tuple[np.ndarray, bool]]:
        rng = np.random.default_rng([number, 9])
        for is_real in rng.random(PILE) < REAL_SHARE * bool(real):
            source = real if is_real else painted
            yield from views_of(source[int(rng.integers(len(source)))], is_real, VIEWS_EACH, textures, rng)

    return piled({work / f"covers{number:04}.npz": partial(pile, number) for number in range(piles)})


def fitted(views: list[np.ndarray], answers: np.ndarray, steps: int, checkpoint: Path) -> CoverNet:
    torch.manual_seed(0)
    network = CoverNet().to(memory_format=torch.channels_last)

    def terms(rng: np.random.Generator) -> Tensor:
        batch = rng.integers(len(views), size=BATCH)
        seen = np.stack([views[at][:: rng.choice([-1, 1]), :, :: rng.choice([-1, 1])] for at in batch])
        odds = network((torch.from_numpy(seen).permute(0, 3, 1, 2).float() - GREY) / GREY).flatten()
        return functional.binary_cross_entropy_with_logits(odds, torch.from_numpy(answers[batch]))[None]

    fit_tiny(network, terms, steps, checkpoint)
    return network


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m training.cover", description=__doc__)
    add = parser.add_argument
    add("work", type=Path, help="folder for the pictures, the checkpoint and cover.onnx")
    add("--photos", type=photo_folder, nargs="*", default=[], help="photos with truth files or corrections")
    add("--plain", type=photo_folder, nargs="*", default=[], help="photos of sails with no stripes")
    add("--no-sail", type=photo_folder, nargs="*", default=[], help="photos for backdrops and for covers")
    add("--outlines", type=Path, help="folder of NAME.outline.json for the photos")
    add("--third", type=int, choices=THIRDS, default=0, help="which third of the boats is set aside")
    add("--pictures", type=int, default=3600, help="how many to paint")
    add("--piles", type=int, default=80, help=f"of up to {PILE * VIEWS_EACH} views")
    add("--steps", type=int, default=30_000)
    args = parser.parse_args(arguments)
    cv2.setNumThreads(1)
    backdrops = [photo for folder in args.no_sail for photo in photos_in(folder)]
    read = partial(read_examples, outlines=args.outlines, every_boat=False, third=args.third)
    real = [one for folder in args.photos for one in read(folder)]
    real += [one for folder in args.plain for one in read(folder, shows="plain")]
    painted = painted_examples(args.work / "painted", args.pictures, 0, partial(paint, backdrops=backdrops))
    lessons = lessons_in(args.work, args.piles, painted, real, backdrops)
    export(fitted(*lessons, args.steps, args.work / "cover.pt"), args.work / "cover.onnx", compact=True)
    print(args.work / "cover.onnx")


if __name__ == "__main__":
    main()
