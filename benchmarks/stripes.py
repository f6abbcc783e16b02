"""Find the stripes in labelled photos, and in copies of them as people send them, and score the traces.

    python -m benchmarks.stripes FOLDER... [--copies] [--verbose]

Each photo has a NAME.truth.json beside it, as `python -m tests.scenes` writes them. A stripe is found if it
lies on its label to 1% of the chord on average (3 px at least) and, where the label is whole, is reported
whole with luff and leech in place to 4% (8 px). Any other stripe that is reported whole is false.
A rig.toml beside a photo is used.
"""

import argparse
import json
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from sailgauge.formats.photo import Photo, read_photo
from sailgauge.formats.rig import read_rig
from sailgauge.pipeline import Options, measure_photo
from sailgauge.record import PhotoResult, Stripe
from vision.strips import distances_to
from vision.types import Floats, Picture

FIGURES = ("camber_pct", "draft_pct", "twist_deg", "chord_m")
Copy = tuple[Picture, Callable[[Floats], Floats]]
"""A picture, and where each point of the original lies in it."""


def _original(pixels: Picture) -> Copy:
    return pixels, lambda points: points


def _mirrored(pixels: Picture) -> Copy:
    return np.ascontiguousarray(pixels[:, ::-1]), lambda points: points * [-1, 1] + [pixels.shape[1] - 1, 0]


def _turned(pixels: Picture) -> Copy:
    turned = np.ascontiguousarray(np.rot90(pixels))
    return turned, lambda points: points[:, ::-1] * [1, -1] + [0, pixels.shape[1] - 1]


def _messaged(pixels: Picture) -> Copy:
    """Shrunk to 1600 px and compressed again. A smaller photo is left as it is."""
    scale = 1600 / max(pixels.shape)
    if scale >= 1:
        return _original(pixels)
    small = cv2.resize(pixels[..., ::-1], None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    jpeg = cv2.imencode(".jpg", small, [cv2.IMWRITE_JPEG_QUALITY, 80])[1]
    return np.asarray(cv2.imdecode(jpeg, cv2.IMREAD_COLOR_RGB)), lambda points: (points + 0.5) * scale - 0.5


def _all_three(pixels: Picture) -> Copy:
    mirrored, mirror = _mirrored(pixels)
    turned, turn = _turned(mirrored)
    small, shrink = _messaged(turned)
    return small, lambda points: shrink(turn(mirror(points)))


COPIES = {
    "original": _original,
    "mirrored": _mirrored,
    "turned": _turned,
    "1600 px": _messaged,
    "all three": _all_three,
}


def labelled_photos(folder: Path) -> Iterator[tuple[Path, dict[str, Any]]]:
    for file in sorted(folder.rglob("*.truth.json")):
        photo = next(path for path in file.parent.glob(file.name.split(".")[0] + ".*") if path != file)
        yield photo, json.loads(file.read_text())


def on_label(label_px: Floats, curve_px: Floats, with_ends: bool = True) -> bool:
    chord_px = float(np.linalg.norm(label_px[-1] - label_px[0]))
    ends_px = np.linalg.norm(label_px[[0, -1]] - curve_px[[0, -1]], axis=1).max() if with_ends else 0
    close = distances_to(label_px, curve_px).mean() <= max(3, 0.01 * chord_px)
    return bool(close and ends_px <= max(8, 0.04 * chord_px))


def _matches(stripe: Stripe, label_px: Floats, whole: bool) -> bool:
    return on_label(label_px, np.array(stripe.points_px), whole) and (stripe.whole or not whole)


def _honesty(stripe: Stripe, shape: dict[str, float]) -> Counter[str]:
    """Of the figures whose truth is known: how many were given, and how many are within two sigma."""
    counts: Counter[str] = Counter()
    for name in FIGURES:
        if name in shape and (figure := getattr(stripe, name)) and figure.sigma:
            counts[name] += 1
            counts[f"{name} held"] += abs(figure.value - shape[name]) <= 2 * figure.sigma
    return counts


def tally(result: PhotoResult, truth: dict[str, Any], place: Callable[[Floats], Floats]) -> Counter[str]:
    """What one result got right and wrong."""
    counts = Counter(stripes=len(truth["stripes"]), stripeless=int(not truth["stripes"]))
    counts["refused"] = not truth["stripes"] and result.status == "failed"
    left = list(result.stripes)
    for label in truth["stripes"]:
        whole, label_px = label.get("whole", True), place(np.array(label["points_px"]))
        stripe = next((stripe for stripe in left if _matches(stripe, label_px, whole)), None)
        if stripe is not None:
            left.remove(stripe)
            counts.update(found=1, cut=int(not whole), flagged=int(not whole and not stripe.whole))
            counts.update(_honesty(stripe, label.get("shape", {})))
    counts["false"] = sum(stripe.whole for stripe in left)
    return counts


def _camber_change(result: PhotoResult, original: PhotoResult) -> float:
    if len(result.stripes) != len(original.stripes):
        return 0.0
    pairs = [(a.camber_pct, b.camber_pct) for a, b in zip(result.stripes, original.stripes, strict=True)]
    return max((abs(a.value - b.value) for a, b in pairs if a and b), default=0.0)


def score(folder: Path, copies: list[str], verbose: bool = False) -> dict[str, tuple[Counter[str], float]]:
    """For each kind of copy: the counts, and the greatest change of a camber from the original's."""
    counts: dict[str, Counter[str]] = {copy: Counter() for copy in copies}
    changes = dict.fromkeys(copies, 0.0)
    for path, truth in labelled_photos(folder):
        photo = read_photo(path)
        rig = path.with_name("rig.toml")
        options = Options(rig=read_rig(rig) if rig.exists() else None)
        original = measure_photo(photo, options)
        for copy in copies:
            pixels, place = COPIES[copy](photo.pixels)
            result = original if copy == "original" else measure_photo(Photo(photo.name, pixels), options)
            own = tally(result, truth, place)
            counts[copy] += own
            changes[copy] = max(changes[copy], _camber_change(result, original))
            if verbose and (own["found"] < own["stripes"] or own["false"]):
                print(f"{path}, {copy}: {own['found']} of {own['stripes']} found, {own['false']} false")
    return {copy: (counts[copy], changes[copy]) for copy in copies}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--copies", action="store_true", help="mirror, turn and shrink each photo too")
    parser.add_argument("--verbose", action="store_true", help="name each photo with a miss")
    args = parser.parse_args()
    for folder in args.folders:
        copies = list(COPIES) if args.copies else ["original"]
        for copy, (n, change) in score(folder, copies, args.verbose).items():
            print(
                f"{folder}, {copy}: found {n['found']} of {n['stripes']}, false {n['false']}, "
                f"cut flagged {n['flagged']} of {n['cut']}, stripeless refused {n['refused']} of "
                f"{n['stripeless']}, camber moved by up to {change:.2f}"
            )
            for name in filter(n.get, FIGURES):
                print(f"    {name}: truth within two sigma for {n[f'{name} held']} of {n[name]}")


if __name__ == "__main__":
    main()
