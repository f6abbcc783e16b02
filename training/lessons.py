"""What the judge learns from: the lines that the network finds in a painted picture, and what they are."""

import hashlib
import pickle
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from training.example import Example
from training.matching import overlap, tip_reach_px
from training.painter.trim import paint_trim_example
from training.painter.wild import paint_example
from vision.pyramid import Pyramid
from vision.sail.network import SECOND_WEIGHTS, WEIGHTS
from vision.sail.segment import find_sails
from vision.stripes import signs
from vision.stripes.lines import APART, find_lines
from vision.strips import distances_to, resample

UNTAUGHT = -1
FIRST_SEED = 101_500
"""Beyond those that the networks learn and the benchmarks score. On pictures that it has learnt, a network is
surer than it should be."""
PILE, TRIM_EVERY = 100, 20
"""So many pictures' lessons are stored together. One in the second is a trim photo."""


@dataclass(frozen=True)
class Lesson:
    names: list[str]
    own: np.ndarray
    """(lines, names)."""
    pairs: np.ndarray
    answers: np.ndarray
    """(lines, 3), as from `answers_for`."""


def pile_of(work: Path, backdrops: Sequence[Path], number: int) -> list[Lesson]:
    """Painted only if the folder lacks it for today's networks and signs."""
    sources = b"".join(path.read_bytes() for path in (WEIGHTS, SECOND_WEIGHTS, Path(signs.__file__)))
    file = work / f"lessons-{hashlib.sha256(sources).hexdigest()[:8]}" / f"{number:04}.pickle"
    if not file.exists():
        seeds = range(FIRST_SEED + number * PILE, FIRST_SEED + (number + 1) * PILE)
        pictures = (
            paint_example(one, backdrops) if one % TRIM_EVERY else paint_trim_example(one) for one in seeds
        )
        file.parent.mkdir(parents=True, exist_ok=True)
        file.with_suffix(".part").write_bytes(pickle.dumps(list(filter(None, map(lesson_of, pictures)))))
        file.with_suffix(".part").replace(file)
    return pickle.loads(file.read_bytes())


def lesson_of(example: Example) -> Lesson | None:
    pyramid = Pyramid(example.rgb())
    if (sails := find_sails(pyramid)) is None or not (lines := find_lines(pyramid, sails)):
        return None
    own = [signs.own_signs(pyramid, sails, line) for line in lines]
    return Lesson(
        list(own[0]),
        np.array([list(one.values()) for one in own]),
        signs.pair_signs(sails, lines),
        np.array([answers_for(example, line.points_px, APART * sails.maps.step_px) for line in lines]),
    )


def answers_for(example: Example, line_px: np.ndarray, beside_px: float) -> tuple[int, int, int]:
    """Whether it is a stripe, and whether its first and last points are that stripe's tips.

    A line just beside a stripe is taught neither way: it is one of twin tapes.
    """
    line_px, stripes = resample(line_px, 30), example.lines.get("stripe", ())
    tips = np.vstack([np.full((1, 2), np.inf), *example.lines.get("tip", ())])
    for true in stripes:
        if overlap(line_px, true):
            ends = true[[0, -1] if (true[-1] - true[0]) @ (line_px[-1] - line_px[0]) > 0 else [-1, 0]]
            is_tip = np.linalg.norm(ends[:, None] - tips, axis=2).min(1) < 1
            reached = np.hypot(*(ends - line_px[[0, -1]]).T) <= tip_reach_px(true)
            first, last = (is_tip & reached).tolist()
            return 1, first, last
    beside = any(np.median(distances_to(line_px, true)) < beside_px for true in stripes)
    return UNTAUGHT if beside else 0, UNTAUGHT, UNTAUGHT
