"""How often a stripe passes for whole when the sun, an object or a video's bar hides one of its ends.

    python -m benchmarks.covered NO_SAIL_PHOTOS FOLDER... [--set-aside [THIRD]]

Each end of each whole stripe in the labelled photos is hidden in turn. The covers are pasted on the photo at
its full size, and share no code with those that the network learnt from.
"""

import argparse
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import cv2
import numpy as np
from numpy.random import Generator

from benchmarks.stripes import labelled_photos
from benchmarks.thirds import add_set_aside, in_third
from sailgauge.formats.photo.image import Photo, read_photo
from sailgauge.photo.pipeline import trace_photo
from sailgauge.photo.settings import Settings
from training.example import compressed
from training.matching import overlap, tip_reach_px
from training.photos import photos_in
from vision.strips import resample
from vision.types import Floats, Picture, Sail, Untraceable

RADII = (0.12, 0.3)
"""In chords: about how much of the stripe is hidden."""
SHORTEST_PX = 60
"""Of a chord. A shorter stripe need not be found."""
GAMMA, JPEG_QUALITY = 2.2, 90


def _around(picture: Picture, line_px: Floats, rng: Generator) -> np.ndarray:
    """Each pixel's place from about the line's last point, in radii. The real part runs along the chord."""
    chord = complex(*(line_px[-1] - line_px[0])) * np.exp(1j * rng.normal(0, 0.5))
    y, x = np.indices(picture.shape[:2], np.float32)
    away = x + 1j * y - complex(*line_px[-1])
    return away / complex(chord * rng.uniform(*RADII)) + complex(*rng.normal(0, 0.2, 2))


def with_sun(picture: Picture, line_px: Floats, rng: Generator) -> Picture:
    square = np.abs(_around(picture, line_px, rng))[..., None] ** 2
    light = (picture / np.float32(255)) ** GAMMA + 0.7 * np.exp(1 - square) + 0.3 / (1 + square)
    return (255 * np.minimum(light, 1) ** (1 / GAMMA)).astype(np.uint8)


def with_object(picture: Picture, line_px: Floats, rng: Generator, other: Picture) -> Picture:
    """An ellipse from another photo."""
    place = _around(picture, line_px, rng)
    within = np.hypot(place.real, place.imag / rng.uniform(1, 2)) < 1
    return np.where(within[..., None], cv2.resize(other, picture.shape[1::-1]), picture)


def with_bar(picture: Picture, line_px: Floats, rng: Generator) -> Picture:
    """Black or white, and as wide as it must be, so that no pixel moves."""
    chord = line_px[-1] - line_px[0]
    axis = int(np.abs(chord).argmax())
    places = np.indices(picture.shape[:2])[1 - axis]
    beyond = (places - line_px[-1, axis]) / chord[axis] > -rng.uniform(*RADII)
    return np.where(beyond[..., None], np.uint8(rng.choice([0, 255])), picture)


def _whole_ends(picture: Picture, sail: Sail | None, label_px: Floats) -> Floats | None:
    """Of the stripe that is reported whole on a label."""
    try:
        stripes = trace_photo(Photo("", picture), Settings(sail=sail)).stripes
    except Untraceable:
        return None
    return next(
        (one.points_px[[0, -1]] for one in stripes if one.whole and overlap(one.points_px, label_px)), None
    )


def tally(
    picture: Picture, sail: Sail | None, label_px: Floats, others: Sequence[Path], rng: Generator
) -> Iterator[tuple[str, bool]]:
    """For each end and cover, whether the stripe passes for whole with an end in the wrong place."""
    for line_px in (label_px, label_px[::-1]):
        other = read_photo(others[rng.integers(len(others))]).pixels
        copies = {
            "sun": with_sun(picture, line_px, rng),
            "object": with_object(picture, line_px, rng, other),
            "bar": with_bar(picture, line_px, rng),
        }
        for name, copy in copies.items():
            ends_px = _whole_ends(compressed(copy, JPEG_QUALITY), sail, label_px)
            miss_px = 0 if ends_px is None else np.linalg.norm(ends_px - label_px[[0, -1]], axis=1).max()
            yield name, miss_px > tip_reach_px(label_px)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("no_sail", type=Path)
    parser.add_argument("folders", nargs="+", type=Path)
    add_set_aside(parser)
    args, rng = parser.parse_args(), np.random.default_rng(0)
    for folder in args.folders:
        counts: Counter[tuple[str, bool]] = Counter()
        for path, truth in (one for one in labelled_photos(folder) if in_third(one[1], args.set_aside)):
            picture = read_photo(path).pixels
            for sail, labels in truth.get("sails", {None: truth.get("stripes", ())}).items():
                for line_px in (
                    np.array(one["points_px"], float) for one in labels if one.get("whole", True)
                ):
                    if np.hypot(*(line_px[-1] - line_px[0])) >= SHORTEST_PX:
                        counts.update(
                            tally(picture, sail, resample(line_px, 50), photos_in(args.no_sail), rng)
                        )
        for name in sorted({name for name, _ in counts}):
            wrong, right = counts[name, True], counts[name, False]
            print(f"{folder.name}, {name}: {wrong} of {wrong + right} pass for whole with a wrong end")


if __name__ == "__main__":
    main()
