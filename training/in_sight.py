"""Fit the weights in vision/stripes/in_sight.py to the network in vision/sail, and print them."""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from training.example import Example
from training.painter.wild import paint_example
from training.photos import photos_in
from vision.pyramid import Pyramid
from vision.sail.segment import find_sails
from vision.stripes.family import find_families
from vision.stripes.in_sight import WEIGHTS, signs_of
from vision.strips import arc_lengths, distances_to

FIRST_SEED = 9000
"""Past those of training. On pictures that it has learnt, the network is surer than it should be."""
SHRINKAGE = 0.5
CAUTION = 1.0
"""Taken off the log odds. A hidden end that passes gives wrong figures, and is worse than one lost."""
END_SHARE, END_PX = 0.04, 8
"""An end is right within this share of the stripe of a labelled tip, or this many pixels."""


def labelled_ends(example: Example) -> Iterator[tuple[np.ndarray, bool]]:
    """The signs of each end of each line that may be whole, and whether it is at its own stripe's tip.

    Pictures from aboard are left out: nearly all of their ends are plain, and they would swamp the rest.
    """
    pyramid = Pyramid(example.rgb())
    if example.from_foot or not example.lines.get("stripe") or (sails := find_sails(pyramid)) is None:
        return
    tips = np.vstack([np.full((1, 2), np.inf), *example.lines.get("tip", ())])
    for family in find_families(pyramid, sails):
        for line, signs in zip(family.lines, signs_of(sails, family), strict=True):
            true = min(example.lines["stripe"], key=lambda one: distances_to(line.points_px, one).mean())
            reach = max(END_PX, END_SHARE * arc_lengths(true)[-1])
            on_it = np.median(distances_to(line.points_px, true)) < reach / 2
            if on_it and all(end.framed and not end.loose for end in line.ends):
                for side in (0, 1):
                    is_tip = np.hypot(*(tips - true[-side]).T).min() < 1
                    yield signs[side], is_tip and np.hypot(*(line.points_px[-side] - true[-side])) <= reach


def fitted(signs: np.ndarray, seen: np.ndarray) -> np.ndarray:
    def cost(guess: np.ndarray) -> tuple[float, np.ndarray]:
        odds = signs @ guess
        loss = (np.logaddexp(0, odds) - seen * odds).sum() + SHRINKAGE * guess @ guess
        return loss, signs.T @ (expit(odds) - seen) + 2 * SHRINKAGE * guess

    return np.asarray(minimize(cost, np.zeros(len(WEIGHTS)), jac=True).x)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.in_sight", description=__doc__)
    parser.add_argument("--no-sail", type=Path, nargs="*", default=[], help="folders of backdrops")
    parser.add_argument("--pictures", type=int, default=400, help="how many to paint")
    args = parser.parse_args()
    backdrops = [photo for folder in args.no_sail for photo in photos_in(folder)]
    seeds = range(FIRST_SEED, FIRST_SEED + args.pictures)
    ends = [end for seed in seeds for end in labelled_ends(paint_example(seed, backdrops))]
    signs, seen = map(np.array, zip(*ends, strict=True))
    best = fitted(signs, seen)
    best[0] -= CAUTION
    for name, weight in zip(WEIGHTS, best, strict=True):
        print(f'"{name}": {weight:.1f},')
    print(f"{np.mean((signs @ best > 0) == seen):.0%} of {len(seen)} ends are right")


if __name__ == "__main__":
    main()
