"""Find the stripes in labelled photos, and in copies of them as people send them, and score the traces.

    python -m benchmarks.stripes FOLDER... [--copies] [--no-rig] [--shake PX] [--verbose]

Each photo has a NAME.truth.json beside it, as the painter writes them. A stripe is found if it
lies on its label to 1% of the chord on average (3 px at least) and, where the label is whole, is reported
whole with luff and leech in place to 4% (8 px). Any other stripe that is reported whole is false.
A rig.toml beside a photo is used.
"""

import argparse
import json
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from sailgauge.formats.photo.image import Photo, read_photo
from sailgauge.formats.photo.rig import read_rig
from sailgauge.photo.pipeline import measure_photo
from sailgauge.photo.settings import Settings
from sailgauge.record import Estimate, PhotoResult, Stripe
from training.example import shaken
from vision.strips import distances_to
from vision.types import Floats, Picture

FIGURES = ("camber_pct", "draft_pct", "twist_deg")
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


@dataclass
class Score:
    """What one kind of copy got right and wrong."""

    counts: Counter[str] = field(default_factory=Counter)
    errors: dict[str, list[tuple[float, float]]] = field(default_factory=lambda: defaultdict(list))
    """By view and figure: each value's distance from the truth, and its sigma."""
    camber_change: float = 0.0
    """The most that a camber differs from the original photo's."""

    def note(self, name: str, figure: Estimate | None, true: float | None, scale: float = 1.0) -> None:
        if figure and figure.sigma and true is not None:
            self.errors[name].append((scale * abs(figure.value - true), scale * figure.sigma))

    def note_figures(self, view: str, stripe: Stripe, true: dict[str, float]) -> None:
        for name in FIGURES:
            self.note(f"{view} {name}", getattr(stripe, name), true.get(name))
        if "chord_m" in true:
            self.note(f"{view} chord, %", stripe.chord_m, true["chord_m"], 100 / true["chord_m"])

    def add(self, result: PhotoResult, truth: dict[str, Any], place: Callable[[Floats], Floats]) -> bool:
        """Count one result. True if it has every stripe and no other."""
        counts = Counter(stripes=len(truth["stripes"]), stripeless=int(not truth["stripes"]))
        counts["refused"] = not truth["stripes"] and result.status == "failed"
        left = list(result.stripes)
        for label in truth["stripes"]:
            whole, label_px = label.get("whole", True), place(np.array(label["points_px"]))
            stripe = next((stripe for stripe in left if _matches(stripe, label_px, whole)), None)
            if stripe is not None:
                left.remove(stripe)
                counts.update(found=1, cut=int(not whole), flagged=int(not whole and not stripe.whole))
                self.note_figures(truth["view"], stripe, label.get("shape", label))
        bends = (result.mast and result.mast.bend_m) or ()
        for bend, true in zip(bends, truth.get("mast", {}).get("bend_m", ()), strict=False):
            self.note(f"{truth['view']} bend, mm", bend, true, 1000)
        counts["false"] = sum(stripe.whole for stripe in left)
        self.counts += counts
        return counts["found"] == counts["stripes"] and not counts["false"]

    def __str__(self) -> str:
        n = self.counts
        lines = [
            f"found {n['found']} of {n['stripes']}, false {n['false']}, cut flagged {n['flagged']} of "
            f"{n['cut']}, stripeless refused {n['refused']} of {n['stripeless']}, "
            f"camber moved by up to {self.camber_change:.2f}"
        ]
        for name, pairs in sorted(self.errors.items()):
            errors, sigmas = np.transpose(pairs)
            held, far = np.mean(errors <= 2 * sigmas), np.sum(errors > 3 * sigmas)
            lines.append(
                f"  {name}: mean error {errors.mean():.2f}, {held:.0%} of {len(pairs)} within 2 sigma, "
                f"{far} beyond 3"
            )
        return "\n".join(lines)


def _camber_change(result: PhotoResult, original: PhotoResult) -> float:
    if len(result.stripes) != len(original.stripes):
        return 0.0
    pairs = [(a.camber_pct, b.camber_pct) for a, b in zip(result.stripes, original.stripes, strict=True)]
    return max((abs(a.value - b.value) for a, b in pairs if a and b), default=0.0)


def score(
    folder: Path, copies: list[str], use_rig: bool = True, verbose: bool = False, shake_px: float = 0
) -> dict[str, Score]:
    scores, rng = {copy: Score() for copy in copies}, np.random.default_rng(0)
    for path, truth in labelled_photos(folder):
        photo, rig = read_photo(path), path.with_name("rig.toml")
        if shake_px:
            photo = replace(photo, pixels=shaken(photo.pixels, shake_px, rng.uniform(0, np.pi)))
        settings = Settings(rig=read_rig(rig) if use_rig and rig.exists() else None)
        original = measure_photo(photo, settings)
        for copy, each in scores.items():
            pixels, place = COPIES[copy](photo.pixels)
            result = original if copy == "original" else measure_photo(Photo(photo.name, pixels), settings)
            each.camber_change = max(each.camber_change, _camber_change(result, original))
            if not each.add(result, truth, place) and verbose:
                print(f"{path}, {copy}: a stripe is missed or false")
    return scores


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--copies", action="store_true", help="mirror, turn and shrink each photo too")
    parser.add_argument("--no-rig", action="store_true", help="measure from the scale marks alone")
    parser.add_argument("--shake", type=float, default=0, help="smear each photo by so many pixels")
    parser.add_argument("--verbose", action="store_true", help="name each photo with a miss")
    args = parser.parse_args()
    copies = list(COPIES) if args.copies else ["original"]
    for folder in args.folders:
        for copy, each in score(folder, copies, not args.no_rig, args.verbose, args.shake).items():
            print(f"{folder}, {copy}: {each}")


if __name__ == "__main__":
    main()
