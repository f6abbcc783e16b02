"""What the network of covers is shown: a stripe's end or a sail's head, bare or under a painted cover."""

from collections.abc import Iterator, Sequence

import cv2
import numpy as np
from numpy.random import Generator

from training.crops import end_label, photographed
from training.example import Example
from training.overdraw import draw_lines
from training.painter.cover import KINDS, Cover, cover_of, covered
from training.views import OWN_TAPE, SHORTEST_PX, STRAY, lines_in, taped
from vision.pyramid import Pyramid
from vision.sail.layers import GREY
from vision.stripes.occlusion import END_CHORD_PX, END_PX, END_VIEW_PX, HEAD_SHARE, end_matrix
from vision.strips import arc_lengths, inside, lengthened, resample

COVERED_SHARE, DECOYED_SHARE = 0.35, 0.5
"""Of the views, those whose end is covered. Of the rest, those with a cover that spares the end, lest its
mere looks be learnt."""
HIDDEN_LENGTHS = (0.045, 0.45)
"""Of the stripe. With less hidden, the end is about right."""
HIDES, SPARES = 0.7, 0.45
"""A cover must hide the rest of the tape by the first; a decoy may veil its last stretch by the second."""
BLOWN_SHARE = 0.15
"""Of the views, those that are overexposed, as a white sky often is."""
PART_SHARE = 0.2
"""Of the covers, those that need not reach the end. The tracer stops at them all the same."""
RIM_PX, OVERRUN_PX, OVERRUN_SHARE = (-0.5, 2.0), (-20, 0), 0.2
"""How far before a cover's rim the tracer stops, in the view; and where, and how often, it guesses on."""
HEAD_GAIN, AT_HEAD = 5, 0.06
"""How much oftener a head is drawn than a section's end; and its greatest distance from the top, in luffs."""
TRIES = 12


def views_of(
    example: Example, real: bool, count: int, textures: Sequence[np.ndarray], rng: Generator
) -> Iterator[tuple[np.ndarray, bool]]:
    """At most so many, each with whether its end is covered."""
    pyramid, ends = Pyramid(example.rgb()), []
    for line, prefix in lines_in(example):
        tips, doubts = (example.lines.get(prefix + name, []) for name in ("tip", "doubt"))
        seen = (one for one in (line, line[::-1]) if end_label(one[-1], tips, doubts, pyramid.shape) == 2)
        ends += [(one, bool(prefix)) for one in seen] * (1 if prefix else round(OWN_TAPE))
    ends += [(line, False) for line in _heads(example, pyramid.shape)] * HEAD_GAIN
    for at in rng.integers(len(ends), size=count) if ends else ():
        line, bare = resample(ends[at][0], 33), ends[at][1]
        if view := _view(pyramid, taped(line, real, rng) if bare else line, bare, textures, rng):
            yield view


def _heads(example: Example, shape: tuple[int, ...]) -> Iterator[np.ndarray]:
    """The top of each luff whose head is in sight."""
    corners = np.vstack([np.full((1, 2), -np.inf), *example.lines.get("corner", ())])
    for luff in example.lines.get("luff", ()):
        length_px, away_px = arc_lengths(luff)[-1], np.linalg.norm(corners - luff[-1], axis=1)
        head = corners[away_px.argmin()]
        if (
            HEAD_SHARE * length_px >= SHORTEST_PX
            and away_px.min() < AT_HEAD * length_px
            and inside(head, shape)
        ):
            yield np.linspace(head + HEAD_SHARE * (luff[0] - head), head, 3)


def _view(
    pyramid: Pyramid, line: np.ndarray, bare: bool, textures: Sequence[np.ndarray], rng: Generator
) -> tuple[np.ndarray, bool] | None:
    hidden, length_px = rng.random() < COVERED_SHARE, arc_lengths(line)[-1]
    shown = lengthened(line, -length_px * hidden * np.exp(rng.uniform(*np.log(HIDDEN_LENGTHS))))
    found = shown[[0, -1]] + rng.normal(0, length_px * STRAY * np.array([[8], [0.8]]), (2, 2))
    matrix = end_matrix(found)
    back, view = cv2.invertAffineTransform(matrix), pyramid.view(matrix, END_VIEW_PX)
    line, shown = (one @ back[:, :2].T + back[:, 2] for one in (line, shown))
    blank = cv2.inRange(view, np.full(3, GREY), np.full(3, GREY)) > 0
    if bare:
        cloth = np.median(view[round(END_PX[1]), : round(END_PX[0])], axis=0)
        draw_lines(view, [line], [], cloth + 1, END_CHORD_PX[1] * rng.uniform(3, 8), rng)
    if rng.random() < BLOWN_SHARE:
        view = np.asarray(cv2.convertScaleAbs(view, alpha=rng.uniform(1.1, 1.7)))
    kind = str(rng.choice(list(KINDS), p=list(KINDS.values())))
    if hidden or rng.random() < DECOYED_SHARE:
        reach = shown[-1] + (line[-1] - shown[-1]) * (0.3 if rng.random() < PART_SHARE else 1)
        if (cover := _fitting(kind, shown, reach if hidden else None, rng)) is None:
            return None
        view = covered(view, cover, textures, rng)
    view = photographed(view, rng)
    view[blank] = GREY
    return view, hidden


def _fitting(kind: str, shown: np.ndarray, end_px: np.ndarray | None, rng: Generator) -> Cover | None:
    """A cover from the last point of `shown` to the end; or with no end given, one that spares that point."""
    last, overruns = resample(shown, 33)[-3:], rng.random() < OVERRUN_SHARE
    for _ in range(TRIES):
        if end_px is None:
            off_px, way = rng.normal(0, END_CHORD_PX * rng.uniform(0.05, 0.3)), rng.uniform(0, 2 * np.pi)
        else:
            off_px, way = np.array([rng.uniform(*OVERRUN_PX if overruns else RIM_PX), 0]), rng.normal(0, 0.7)
        rim_px = last[-1] + off_px
        cover = cover_of(kind, END_VIEW_PX[::-1], rim_px, way, END_CHORD_PX.mean(), rng)
        if end_px is None:
            if cover.at(np.vstack([last, 1.5 * last[-1] - 0.5 * last[-2]])).max() < SPARES:
                return cover
        elif cover.at(np.linspace(rim_px, end_px, 5)[1:]).min() > HIDES and (
            overruns or cover.at(last)[0] < 1
        ):
            return cover
    return None
