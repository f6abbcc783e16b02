"""What the network of ends is shown: one line of an example, laid across the view as the tracer lays it."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.random import Generator

from training.crops import end_label, photographed
from training.example import UNKNOWN, Example
from training.overdraw import BOWS, draw_lines
from vision.pyramid import Pyramid
from vision.sail.layers import COARSE_STEP, GREY
from vision.stripes.occlusion import CHORD_PX, NEAR_PX, SQUASH, WIDE_PX, view_matrices, views_through
from vision.strips import arc_lengths, inside, resample, with_ends_moved

SHORTEST_PX, LONG_PX = 32, 100
"""Of a line's chord. Up to the second, lines are drawn by their length, since few stripes are so small."""
OWN_TAPE = 3.0
"""How much oftener a line with tape of its own is drawn than a section, which gets some."""
NEAR_ALONE = {False: 0.1, True: 0.5}
"""The share of painted and of real lines whose wide view is blanked, lest photos be known by heart."""
STRAY, SHORT, LONG = 0.012, (0.14, 0.22), (0.05, 0.12)
"""In chords: how far the tracer's ends lie out; and how often and how far they stop short or run on."""


@dataclass(frozen=True)
class View:
    rgb: np.ndarray
    places: np.ndarray
    """As in an example, at the coarse maps' size."""
    jib: int
    ends: list[int]
    """Luff and leech: 0 unknown, 1 hidden, 2 in sight."""
    tips: np.ndarray
    """How far beyond the line's ends those of its tape lie, in chords."""
    at_px: np.ndarray
    """The line's middle in the example."""


def lines_in(example: Example) -> list[tuple[np.ndarray, str]]:
    """Each stripe and section that is long enough and has a known end, and the prefix of its ends' names."""
    unknown = {
        tuple(one[0])
        for name in ("doubt", "section doubt")
        for one in example.lines.get(name, ())
        if len(one) == 1
    }
    return [
        (line, prefix)
        for name, prefix in (("stripe", ""), ("section", "section "))
        for line in example.lines.get(name, ())
        if np.hypot(*(line[-1] - line[0])) >= SHORTEST_PX and not {tuple(line[0]), tuple(line[-1])} <= unknown
    ]


def view_of(
    example: Example,
    rgb: np.ndarray,
    places: np.ndarray,
    real: bool,
    rng: Generator,
    at_px: np.ndarray | None,
) -> View:
    """Of one line, as the tracer might have found it; the nearest to `at_px`, if that is given."""
    lines = lines_in(example)
    if at_px is None:
        odds = np.array(
            [
                min(np.hypot(*(line[-1] - line[0])), LONG_PX) ** 2 * (1 if to else OWN_TAPE)
                for line, to in lines
            ]
        )
        line, prefix = lines[rng.choice(len(lines), p=odds.astype(float) / odds.astype(float).sum())]
    else:
        line, prefix = min(lines, key=lambda one: np.hypot(*(one[0][len(one[0]) // 2] - at_px)))
    tips, doubts = (example.lines.get(prefix + name, []) for name in ("tip", "doubt"))
    ends = [end_label(end, tips, doubts, rgb.shape) for end in line[[0, -1]]]
    at_px, length_px = line[len(line) // 2], arc_lengths(line)[-1]
    line = resample(line, 33)
    cells = np.clip(line[4:-4] // 2, 0, np.array(places.shape[1::-1]) - 1).astype(int)
    kinds = places[cells[:, 1], cells[:, 0], 0]
    if prefix:
        line = taped(line, real, rng)
    found = with_ends_moved(line, *(length_px * _slip(rng) for _ in range(2)))[[0, -1]]
    tilt = rng.normal(0, 0.1)
    found += rng.normal(0, 0.6 * STRAY * length_px, (2, 2))
    matrices = [_distorted(one, rng) for one in view_matrices(found, np.array([np.sin(tilt), -np.cos(tilt)]))]
    back = cv2.invertAffineTransform(matrices[0])
    line, view = line @ back[:, :2].T + back[:, 2], views_through(Pyramid(rgb), matrices)
    blank = cv2.inRange(view, np.full(3, GREY), np.full(3, GREY)) > 0
    if prefix:
        near = view[:, : NEAR_PX[0]].copy()
        cloth = np.median(near[NEAR_PX[1] // 2, NEAR_PX[0] // 4 : -NEAR_PX[0] // 4], axis=0)
        draw_lines(near, [line], [], cloth + 1, CHORD_PX * SQUASH * rng.uniform(3, 8), rng)
        view[:, : NEAR_PX[0]] = near
    view = photographed(view, rng)
    view[blank] = GREY
    coarse = np.hstack([_places_in(places, *one) for one in zip(matrices, (NEAR_PX, WIDE_PX), strict=True)])
    if rng.random() < NEAR_ALONE[real]:
        view[:, NEAR_PX[0] :], coarse[:, NEAR_PX[0] // COARSE_STEP :, 0] = GREY, UNKNOWN
    beyond = np.abs(line[[0, -1], 0] - (NEAR_PX[0] - 1) / 2) / CHORD_PX - 0.5
    return View(view, coarse, int((kinds == 2).sum() > (kinds == 1).sum()), ends, beyond, at_px)


def _distorted(matrix: np.ndarray, rng: Generator) -> np.ndarray:
    """As on a sail of another cut. The middle row stays where it is."""
    lean, stretch, middle = rng.normal(0, 0.08), np.exp(rng.normal(0, 0.14)), (NEAR_PX[1] - 1) / 2
    return matrix @ [[1, lean, -lean * middle], [0, stretch, (1 - stretch) * middle], [0, 0, 1]]


def _places_in(places: np.ndarray, matrix: np.ndarray, size_px: tuple[int, int]) -> np.ndarray:
    x, y = (COARSE_STEP * (np.arange(side // COARSE_STEP) + 0.5) - 0.5 for side in size_px)
    grid = (np.dstack(np.meshgrid(x, y)) @ matrix[:, :2].T + matrix[:, 2]) / 2
    coarse = cv2.remap(places, grid.astype(np.float32), None, cv2.INTER_NEAREST, None, cv2.BORDER_REPLICATE)
    coarse[~inside(grid, places.shape), 0] = UNKNOWN
    return coarse


def taped(section: np.ndarray, real: bool, rng: Generator) -> np.ndarray:
    """Tape stops a little short of the edge as often as not. A real section's bow is judged by eye."""
    chord = np.linspace(section[0], section[-1], len(section))
    line = chord + (rng.uniform(*BOWS) if real else 1) * (section - chord)
    return resample(with_ends_moved(line, *arc_lengths(line)[-1] * rng.normal(-STRAY / 3, STRAY / 2, 2)), 33)


def _slip(rng: Generator) -> float:
    way = rng.choice([0, -SHORT[1], LONG[1]], p=[1 - SHORT[0] - LONG[0], SHORT[0], LONG[0]])
    return float(rng.normal(0, STRAY) + way * rng.random())
