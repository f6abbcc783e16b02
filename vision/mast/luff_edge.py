"""The long smooth edge that runs past the stripes' luff ends.

The strip along the guide is cut into blocks, and each block offers its few sharpest steps of colour. A beam
of Kalman filters, each holding one whole curve, picks a step or none in every block, from the stripes
outwards. A curve gains by how unlikely its steps are to line up by chance, so a shroud or a shadow that
leaves the luff is dropped, and a spreader or a slide is bridged.
"""

from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from vision.mast.luff_guide import Guide
from vision.pyramid import log_colour
from vision.strips import inside, resample, sample
from vision.types import Floats, Picture

BLOCKS, BLOCK_SAMPLES = 56, 12
HALF_COLUMNS = 90
WIRE_COLUMNS = 11
"""A median this wide takes out wires and seams, and leaves steps where they are."""
WIRE_DOUBT = {"side": 1.0, "foot": 0.2}
"""From the side a shroud may run along the luff. From the foot such a line is the mast's own track."""
STEPS_PER_BLOCK = 8
BEAM = 24
FAINTEST_STEP = 0.004
"""In log colour per column."""
LEAST_GAIN, LONE_GAIN = 1.2, 1.8
"""Mean log likelihood ratio, per block among the stripes, of an edge that is believed. One stripe's end
vouches for less than several."""
AMPLE_GAIN = 2.5
"""Over all blocks. No other edge can do much better."""
FAINTER_EDGE = 0.4
"""An edge through the ends is taken before one beside them, down to this share of its gain."""
STAND_OFF_CHORDS = 0.02
"""Tape often stops short of the luff, and a spar may show only its far side."""
TAPING_CHORDS = 0.005
"""How unevenly such tape stops."""
OUTLINE_POINTS, OUTLINE_SIGMA_CELLS = 5, 8.0
"""The outline's luff counts as so many points, loosely: enough to keep the curve off a shroud."""
GUIDED_SIGMA_CELLS = 2.0
"""Of a luff that rests on the outline alone, which may follow either side of the mast."""


@dataclass(frozen=True)
class Luff:
    """The curve through the stripes' ends that runs parallel to the edge."""

    guide: Guide
    weights: Floats
    covariance: Floats
    followed_px: tuple[float, float]
    """The stretch along the guide where the edge was seen."""
    sigma_px: float
    gain: float
    """Log likelihood ratio of the edge against chance."""
    apart_px: float = 0.0

    def points(self, along_px: Floats) -> Floats:
        return self.guide.points(along_px, self.guide.shapes(along_px) @ self.weights)

    def doubt_px(self, along_px: float) -> float:
        """Sigma across the curve, which grows where it is only continued."""
        shapes = self.guide.shapes(np.array(along_px))
        return float(np.sqrt(shapes @ self.covariance @ shapes))


@dataclass(frozen=True)
class _Steps:
    """Arrays are (blocks, steps[, 3]), the sharpest step first."""

    along_px: Floats
    off_px: Floats
    variance: Floats
    rarity: Floats
    """Minus the log of how many steps as sharp the block has per pixel; -inf where there is no step."""
    hue: Floats


def follow_luff(picture: Picture, guide: Guide) -> Luff | None:
    """The edge on which the stripes end, or failing that one that runs beside their ends."""
    steps = _steps(picture, guide, _belief(guide, apart=False)[0][:-1])
    on = _follow(guide, steps, apart=False)
    if on and on.gain > AMPLE_GAIN * BLOCKS:
        return on
    beside = _follow(guide, steps, apart=True)
    return on if on and (beside is None or on.gain > FAINTER_EDGE * beside.gain) else beside


def guided_luff(guide: Guide) -> Luff | None:
    """Where the pixels show no clean edge: the outline's luff, drawn through the stripes' ends."""
    if guide.outline is None:
        return None
    mean, covariance = _belief(guide, apart=True, cells=GUIDED_SIGMA_CELLS)
    sigma_px = GUIDED_SIGMA_CELLS * guide.outline.step_px
    return Luff(guide, mean[:-1], covariance[:-1, :-1], guide.span_px, sigma_px, 0.0)


def _end_sigmas(guide: Guide, apart: bool) -> Floats:
    """How far across the luff each stripe's end may lie from it."""
    sigmas = np.array([max(stripe.end_sigma_px[0], 0.5) for stripe in guide.stripes])
    sigmas *= [max(0.5, abs(one.chord_px @ guide.out) / np.hypot(*one.chord_px)) for one in guide.stripes]
    return np.hypot(sigmas, apart * TAPING_CHORDS * guide.chord_px * guide.scale(guide.ends_px[0]))


def _belief(guide: Guide, apart: bool, cells: float = OUTLINE_SIGMA_CELLS) -> tuple[Floats, Floats]:
    """Mean and covariance of the weights of the guide's shapes and the edge's stand-off, given the ends."""
    (along, off), sigmas = guide.ends_px, _end_sigmas(guide, apart)
    if guide.outline:
        along, off = np.hstack([guide.ends_px, guide.places(resample(guide.outline.luff_px, OUTLINE_POINTS))])
        sigmas = np.r_[sigmas, np.full(OUTLINE_POINTS, cells * guide.outline.step_px)]
    rows = np.column_stack([guide.shapes(along), np.zeros_like(along)]) / sigmas[:, None]
    covariance = np.linalg.inv(np.eye(rows.shape[1]) + rows.T @ rows)
    return covariance @ rows.T @ (off / sigmas), covariance


def _steps(picture: Picture, guide: Guide, weights: Floats) -> _Steps:
    column_px = max(0.7, guide.length_px / 2400)
    count = BLOCKS * BLOCK_SAMPLES
    along = guide.span_px[0] + guide.length_px * (np.arange(count) + 0.5) / count
    centre = guide.shapes(along) @ weights
    profiles, shown = _profiles(picture, guide.points(along, centre), column_px * guide.out)
    noise = max(FAINTEST_STEP / 2, float(np.median(np.linalg.norm(_slopes(profiles), axis=2))))
    padded = np.pad(profiles, ((0, 0), (WIRE_COLUMNS // 2,) * 2, (0, 0)), "edge")
    plain = np.sort(sliding_window_view(padded, WIRE_COLUMNS, axis=1))[..., WIRE_COLUMNS // 2]
    wires = cv2.dilate(np.linalg.norm(profiles - plain, axis=2), np.ones((1, WIRE_COLUMNS)))
    slopes = _slopes(plain)
    columns, fraction, height = _peaks(np.linalg.norm(slopes, axis=2) * shown)
    chosen = np.arange(BLOCKS)[:, None], columns
    wired = WIRE_DOUBT[guide.view] * np.clip((wires[chosen] - 10 * noise) / (3 * height) - 0.3, 0, 1)
    along, centre = (values.reshape(BLOCKS, -1).mean(1) for values in (along, centre))
    rarity = np.log(2 * HALF_COLUMNS * column_px / (2 + np.arange(STEPS_PER_BLOCK)))
    return _Steps(
        along,
        centre[:, None] + column_px * (columns + fraction - HALF_COLUMNS),
        column_px**2 * (0.3**2 + (1.5 * noise / height) ** 2 + (1.5 * wired) ** 2),
        np.where(height > 1.5 * noise, rarity - 3 * wired, -np.inf),
        slopes[chosen] / np.maximum(height, noise)[..., None] * (height > noise)[..., None],
    )


def _profiles(picture: Picture, line_px: Floats, column_px: Floats) -> tuple[Floats, np.ndarray]:
    """Each block's mean log colour across the line, (blocks, columns, 3), and which of it is in the frame."""
    across = (np.arange(-HALF_COLUMNS, HALF_COLUMNS + 1)[:, None] * column_px).astype(np.float32)
    planes = [line_px[:, [axis]].astype(np.float32) + across[:, axis] for axis in (0, 1)]
    grid = np.asarray(cv2.merge(planes), np.float32)
    blocks = (BLOCKS, BLOCK_SAMPLES, len(across), -1)
    shown = inside(grid.reshape(blocks)[:, [0, -1]], picture.shape).min(1)
    return log_colour(sample(picture, grid).reshape(blocks).mean(1)), shown


def _peaks(strength: Floats) -> tuple[np.ndarray, Floats, Floats]:
    """Column, fraction of a column and height of each block's highest peaks. A missing one has no height."""
    before, here, after = strength[:, :-2], strength[:, 1:-1], strength[:, 2:]
    peaks = np.where((here > before) & (here >= after), here, 1e-6)
    chosen = np.arange(BLOCKS)[:, None], np.argsort(-peaks, axis=1)[:, :STEPS_PER_BLOCK]
    before, here, after = before[chosen], peaks[chosen], after[chosen]
    fraction = np.clip((after - before) / np.maximum(4 * here - 2 * before - 2 * after, 1e-6), -0.5, 0.5)
    return chosen[1] + 1, fraction, here


def _slopes(profiles: Floats) -> Floats:
    kernel = np.array([[-1, -2, 0, 2, 1]]) / 8
    return np.asarray(cv2.filter2D(profiles, -1, kernel, borderType=cv2.BORDER_REPLICATE), profiles.dtype)


def _follow(guide: Guide, steps: _Steps, apart: bool) -> Luff | None:
    stand_off = (STAND_OFF_CHORDS * guide.chord_px if apart else 0.5) * guide.scale(steps.along_px)
    rows = np.column_stack([guide.shapes(steps.along_px), stand_off])
    ends = guide.ends_px[0]
    order = np.argsort(np.abs(steps.along_px - ends.mean()))
    among = max(BLOCKS // 3, round(BLOCKS * np.ptp(ends) / guide.length_px))
    beam = _Beam.of(*_belief(guide, apart)).through(steps, rows, order[:among], order[0])
    if beam.gains[0].sum() < among * (LEAST_GAIN if len(ends) > 1 else LONE_GAIN):
        return None
    beam = beam.through(steps, rows, order[among:], order[0])
    weights, covariance, picks, gains = beam.means[0], beam.covariances[0], beam.picks[0], beam.gains[0]
    seen = _unbroken(picks >= 0, order[0])
    if len(seen) < BLOCKS // 4:
        return None
    misses = guide.shapes(ends) @ weights[:-1] - guide.ends_px[1]
    if np.median(np.abs(misses) / _end_sigmas(guide, apart)) > 2.5 or abs(weights[-1]) > 3.5:
        return None
    scatter = np.sqrt(np.mean((steps.off_px[seen, picks[seen]] - rows[seen] @ weights) ** 2))
    # An edge that stands off is parallel to the luff only as far as the spar does not taper.
    taper = 0.15 * weights[-1] * stand_off[seen].mean()
    sigma = np.linalg.norm([0.25, 0.0003 * guide.chord_px, scatter, taper, apart * np.abs(misses).mean()])
    followed = steps.along_px[seen[0]], steps.along_px[seen[-1]]
    gain, apart_px = gains[seen].sum(), apart * max(float(weights[-1]), 0) * STAND_OFF_CHORDS * guide.chord_px
    return Luff(guide, weights[:-1], covariance[:-1, :-1], followed, float(sigma), gain, float(apart_px))


class _Beam(NamedTuple):
    """Rival curves along the first axis, the best first."""

    means: Floats
    covariances: Floats
    hues: Floats
    """The latest change of colour across the edge, below the first block and above it."""
    picks: np.ndarray
    """The step taken in each block, -1 for none."""
    gains: Floats
    lately: np.ndarray
    """The last two picks as one number."""

    @classmethod
    def of(cls, mean: Floats, covariance: Floats) -> "_Beam":
        picks, gains = np.full((1, BLOCKS), -1), np.zeros((1, BLOCKS))
        return cls(mean[None], covariance[None], np.zeros((1, 2, 3)), picks, gains, np.zeros(1, int))

    def through(self, steps: _Steps, rows: Floats, blocks: np.ndarray, first: int) -> "_Beam":
        beam = self
        for block in blocks:
            beam = beam._after(steps, rows[block], block, int(block > first))
        return beam

    def _after(self, steps: _Steps, row: Floats, block: int, side: int) -> "_Beam":
        choices = STEPS_PER_BLOCK + 1
        pull = self.covariances @ row
        spread = (pull @ row)[:, None] + steps.variance[block]
        miss = steps.off_px[block] - (self.means @ row)[:, None]
        gain = np.zeros((len(miss), choices))
        gain[:, :-1] = steps.rarity[block] - (miss**2 / spread + np.log(2 * np.pi * spread)) / 2
        gain[:, :-1] += self.hues[:, side] @ steps.hue[block].T - 0.5
        ranked = np.argsort(-gain - self.gains.sum(1, keepdims=True), axis=None)[: np.isfinite(gain).sum()]
        # Curves that took the same steps lately are one curve: keep the best, and leave room for rivals.
        kinds = (choices * self.lately[:, None] + np.arange(choices)).ravel()
        best = ranked[np.sort(np.unique(kinds[ranked], return_index=True)[1])[:BEAM]]
        parent, pick = np.divmod(best, choices)
        hit, step = pick < STEPS_PER_BLOCK, pick % STEPS_PER_BLOCK
        means, covariances, hues, picks, gains, _ = (values[parent] for values in self)
        kalman = pull[parent] * (hit / spread[parent, step])[:, None]
        means += kalman * miss[parent, step, None]
        covariances -= kalman[:, :, None] * pull[parent, None]
        hues[:, side] += 0.4 * hit[:, None] * (steps.hue[block, step] - hues[:, side])
        picks[:, block], gains[:, block] = np.where(hit, pick, -1), gain[parent, pick]
        return _Beam(means, covariances, hues, picks, gains, kinds[best] % choices**2)


def _unbroken(hit: np.ndarray, start: int) -> np.ndarray:
    """The blocks with a step, less the stray ones beyond the stretch where most have one."""
    worth = np.where(hit, 1.0, -0.7)
    last = start + np.cumsum(worth[start:]).argmax()
    first = start - np.cumsum(worth[start::-1]).argmax()
    return first + np.flatnonzero(hit[first : last + 1])
