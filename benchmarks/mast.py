"""How well the luff and its corners are found on hard generated pictures, given true stripes.

Run from the repository root: python -m benchmarks.mast [COUNT]
"""

import sys
from collections import defaultdict

import cv2
import numpy as np

from tests.vision.true_trace import true_trace
from training.example import compressed
from training.painter import Scene, random_scene, render
from vision.mast.detect import find_mast
from vision.strips import distances_to

FIRST_SEED = 500
Tally = dict[str, list[float | None]]
"""For each thing, its errors in sigmas: None where it was missed, and infinite where it is not there."""


def note(errors: list[float | None], found: np.ndarray | None, true: list | None, sigma_px: float) -> None:
    if found is not None:
        errors.append(np.inf if true is None else float(np.linalg.norm(found - true)) / sigma_px)
    elif true is not None:
        errors.append(None)


def score(scene: Scene, tally: Tally) -> None:
    shot = render(scene)
    picture, trace = compressed(shot.pixels, scene.jpeg_quality), true_trace(shot.truth)
    mast, true = find_mast(picture, trace), shot.truth["mast"]
    if mast is None or not len(mast.line_px):
        tally["line"].append(None)
        return
    distances = distances_to(mast.line_px[2:-2], np.array(true["line_px"]))
    tally["line"].append(float(np.sqrt(np.mean(distances**2))) / mast.sigma_px)
    for corner in ("head", "tack", "clew"):
        note(tally[corner], getattr(mast, f"{corner}_px"), true[f"{corner}_px"], mast.corner_sigma_px)


def main(count: int = 80) -> None:
    cv2.setNumThreads(1)
    tally: Tally = defaultdict(list)
    for seed in range(FIRST_SEED, FIRST_SEED + count):
        score(random_scene(seed), tally)
    for name, errors in tally.items():
        found = np.array([error for error in errors if error is not None])
        false = np.isinf(found).sum()
        print(
            f"{name}: {len(found) - false} of {len(errors) - false} found, {false} false, "
            f"{(found > 3).sum() - false} beyond 3 sigma, median error {np.median(found):.2f} sigma"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
