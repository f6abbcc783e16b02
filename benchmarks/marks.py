"""How well scale marks are found on hard painted pictures, and whether any is made up on real sails.

Run from the repository root: python -m benchmarks.marks [--count N] [--seed FIRST] [--expected] [FOLDER ...]
Each FOLDER holds photos, with truth files, of sails that carry no scale marks.
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from tests.vision.marks.real_sails import real_sails, with_single_stripes
from tests.vision.true_trace import true_trace
from training.example import compressed
from training.painter import Shot, random_scene, render
from vision.marks.detect import find_marks
from vision.pyramid import Pyramid
from vision.stripes.snap import snap_stripe
from vision.strips import resample

FIRST_SEED = 4000
"""The thresholds were tuned on lower seeds."""
REACH_PX, REACH_SHARE = 3.0, 0.08
"""A mark further off than both of these, the share being of its distance from the leech, is false."""
CLICKS = 9
"""Points of a labelled stripe from which its centre line is found."""


def without_mark(shot: Shot, number: int) -> np.ndarray:
    """The picture with one stripe's mark left off, and the others kept."""
    bare = render(replace(shot.scene, mark="none")).pixels
    marks = {at: one["mark_px"] for at, one in enumerate(shot.truth["stripes"]) if one["mark_px"] is not None}
    rows, columns = np.indices(bare.shape[:2], sparse=True)
    nearest = np.argmin([np.hypot(columns - x, rows - y) for x, y in marks.values()], 0)
    return np.where(nearest[..., None] == list(marks).index(number), bare, shot.pixels)


def painted(seeds: range, expected: bool) -> None:
    there, false, short, errors, cpu_s, unlettered = 0, 0, 0, [], 0.0, []
    made_up = []
    for seed in seeds:
        shot = render(random_scene(seed))
        picture = compressed(shot.pixels, shot.scene.jpeg_quality)
        start = time.process_time()
        trace = true_trace(shot.truth)
        found = find_marks(picture, trace, expected)
        cpu_s += time.process_time() - start
        stripes, short = found.stripes, short + bool(found.warnings)
        middle = len(stripes) // 2
        lettered = stripes[middle] if "lettering" in shot.scene.hazards else None
        if lettered and shot.truth["stripes"][middle]["mark_px"] is not None:
            picture = compressed(without_mark(shot, middle), shot.scene.jpeg_quality)
            made_up.append(find_marks(picture, trace, expected).stripes[middle].mark_px is not None)
        for stripe, true in zip(stripes, (one["mark_px"] for one in shot.truth["stripes"]), strict=True):
            there += stripe.leech_seen and true is not None
            if stripe.leech_seen and true is not None and stripe is not lettered:
                unlettered.append(stripe.mark_px is not None)
            if stripe.mark_px is None:
                continue
            error_px = np.inf if true is None else np.linalg.norm(stripe.mark_px - true)
            from_leech_px = np.linalg.norm(stripe.mark_px - stripe.points_px[-1])
            if error_px > max(REACH_PX, REACH_SHARE * from_leech_px):
                false += 1
            else:
                errors.append((error_px / stripe.mark_sigma_px, error_px / from_leech_px))
    sigmas, shares = np.array(errors, float).reshape(-1, 2).T
    print(f"painted: {len(errors)} of {there} found, {false} false")
    print(f"  {sum(unlettered)} of {len(unlettered)} on stripes that no sail number is painted across")
    print(f"  {sum(made_up)} of {len(made_up)} made up under a sail number, once that mark is left off")
    print(f"  {short} pictures wrongly warned of tape that stops short of the leech")
    print(f"  {1000 * cpu_s / len(seeds):.0f} ms of CPU a picture")
    if errors:
        rms = np.sqrt(np.mean(shares**2))
        print(f"  {(sigmas > 3).sum()} beyond 3 sigma, rms error {rms:.1%} of the distance from the leech")


def unmarked(folder: Path, expected: bool) -> None:
    traces = false = 0
    for name, picture, labelled in real_sails(folder):
        pyramid = Pyramid(picture)
        stripes = (snap_stripe(pyramid, resample(one.points_px, CLICKS)).stripe for one in labelled.stripes)
        for trace in with_single_stripes(replace(labelled, stripes=tuple(stripes))):
            traces += 1
            if any(stripe.mark_px is not None for stripe in find_marks(picture, trace, expected).stripes):
                false += 1
                print(f"  false mark in {name}")
    print(f"{folder.name}: false marks in {false} of {traces} traces, of whole sails and of single stripes")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--count", type=int, default=400)
    parser.add_argument("--seed", type=int, default=FIRST_SEED)
    parser.add_argument("--expected", action="store_true", help="as when the user gives --mark-m")
    options = parser.parse_args()
    cv2.setNumThreads(1)
    if options.count:
        painted(range(options.seed, options.seed + options.count), options.expected)
    for folder in options.folders:
        unmarked(folder, options.expected)


if __name__ == "__main__":
    main()
