"""Blots and gaps along one stripe that are shaped like a scale mark.

Every mark covers the stripe's centre line, so its ink is the colour found there: the tape's for a tick, the
cloth's for a gap, its own for a patch. What has turned to that colour is a blot, which leaves out lettering,
battens and shadows of other colours.
"""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from vision.marks.straighten import MIDDLE, ROWS_PER_WIDTH, STEP_RATIO, Strip, distance
from vision.strips import sample
from vision.types import Floats

SHARES = (0.028, 0.6)  # of the stripe, from the leech: 30 cm on girths from 10 m down to 50 cm
NEARBY = (0.85, 1.18)  # times the expected distance; a blot's heaviest sample may lie on one wing
TRIES = 4  # places examined: a mark, a telltale, a shadow and a letter
LEAST_KEPT = 0.6  # of a blot that is freed of what touches it; a letter loses more
QUARTER_SHARE = 0.2  # quarter ticks lie further out in any perspective; they must be seen to be ruled out
HALF_WINDOW = 56  # samples to each side of a blot's peak; a tick slanted by a foot view spans up to 75
NEAR, AROUND = 6, 15  # rows to each side: those that most marks fill, and those searched for other ink
HALF_TICK = 6  # samples: half the length of a 3 cm tick
SLANT = 12  # samples by which a foot view may set one wing of a tick past the other
LEAST_MASS = 0.5  # rows of the tape's contrast; a gap in a hairline has about one
GRAIN = 2  # times the noise: a smaller change is the cloth's grain, and an ink needs twice as much
LEVEL = 0.45  # a blot's outline, as a share of its contrast: just under half, to hold blurred wings together
INKED = (0.15, 0.85)  # shares of the contrast outside which a sample is plain cloth or plain ink
LEAST_ROOM = 0.5  # of the contrast; where the stripe is already nearer the ink, a change counts for less
SAME_HUE = 0.9  # cosine between two colours: JPEG and shade turn one tape by up to 25 degrees
CLUTTER = 0.06  # share of a blot's surroundings under other ink; one stroke of a sail number covers more
UNEVEN_ROWS = 2.5  # a stripe that is a tape's width broader on one side of a blot runs into lettering there
LEAST_SIGMA_PX, SIGMA_STEPS = 0.2, 0.15  # the scatter of clean painted marks: in pixels, and in samples

# Each grade runs from 0 at its first value to 1 at its second. A blot's quality is their product.
SYMMETRY = (0.45, 0.9)  # correlation with itself turned half round, which holds in any perspective
SOLIDITY = (0.6, 0.88)  # area over that of a parallelogram of the same spread; letters are hollow
OFF_CENTRE = (0.6, 0.25)  # from the centre line, over the tape's width plus a quarter of its own height
TOO_LONG = (0.9, 0.6)  # length over distance from the leech; a 12 cm patch has 0.4
TOO_SHORT = {False: (0.02, 0.05), True: (0.05, 0.1)}  # a shroud leaves less, as a tick or (True) as a gap
BOLDNESS = {False: (0.3, 0.55), True: (0.5, 0.75)}  # contrast over the tape's; seams and shadows are faint
REACH = (0.5, 2.5)  # rows that a tick stands out on both sides, times its boldness, which blur trades
GAP_HEIGHT = (9, 6)  # rows: a gap takes away the tape and no more


@dataclass(frozen=True)
class Candidate:
    from_leech_px: float
    share: float  # the same distance over the stripe's length
    sigma_px: float
    length_px: float  # along the stripe
    radius_px: float  # how far along the stripe it is felt, with its slant and blur
    gap: bool
    hue: Floats  # unit vector of its colour against the cloth; of the missing tape, for a gap
    contrast: float  # the size of that colour
    tape_coloured: bool
    winged: bool  # it stands a tape's width out to each side, as tape that a wrinkle darkens does not
    crowded: bool  # it lies among lettering or on a longer line, and may be a part of that
    quality: float  # from 0 to 1


def candidates(strip: Strip, expected_px: float | None = None) -> list[Candidate]:
    """What lies at the few places on a stripe that most look like a mark.

    Where other marks say how far from the leech to expect one, a blot there is freed of what touches it.
    """
    shares = SHARES if expected_px is None else np.multiply(NEARBY, expected_px / strip.length_px)
    first, stop = np.searchsorted(strip.along_px, strip.length_px * np.clip(shares, *SHARES))
    if first >= stop:
        return []
    mass, found = np.zeros(len(strip.along_px)), []
    mass[first:stop] = _mass(strip, slice(first, stop))
    crests = mass >= np.maximum(cv2.dilate(mass, np.ones((2 * HALF_TICK + 1, 1))).ravel(), LEAST_MASS)
    for _ in range(TRIES):
        peak = int((crests * mass / strip.along_px).argmax())  # marks lie nearer the leech than lettering
        if not crests[peak]:
            break
        crests[peak] = False
        if (mark := _examine(strip, peak, trim=expected_px is not None)) is not None:
            crests &= np.abs(strip.along_px - mark.from_leech_px) > mark.radius_px
            found.append(mark)
    return found


def _mass(strip: Strip, span: slice) -> Floats:
    """How much has turned to the centre line's colour at each sample, on both sides of the stripe alike."""
    part, ink = np.s_[span, MIDDLE - NEAR : MIDDLE + NEAR + 1], strip.colours[span, MIDDLE, None]
    gain = distance(strip.usual[part], ink) - distance(strip.colours[part], ink)
    gain = np.maximum(gain - GRAIN * strip.noise, 0)
    sides = np.stack([gain[:, :NEAR].sum(1), gain[:, NEAR + 1 :].sum(1)], 1)
    both = np.minimum(sides, cv2.dilate(sides, np.ones((2 * SLANT + 1, 1)))[:, ::-1]).sum(1) + gain[:, NEAR]
    tape = distance(strip.usual[span, MIDDLE], strip.cloth[span])
    return cv2.blur(both / (tape + GRAIN * strip.noise), (1, HALF_TICK - 1)).ravel()


def _examine(strip: Strip, peak: int, trim: bool) -> Candidate | None:
    cloth, tape = strip.cloth[peak], strip.usual[peak, MIDDLE]
    close = strip.colours[peak - HALF_TICK // 2 : peak + HALF_TICK // 2 + 1, MIDDLE]
    ink, tape_contrast = close[distance(close, tape).argmax()], max(float(distance(tape, cloth)), strip.noise)
    gap = bool(distance(ink, cloth) < tape_contrast / 2)
    colour = tape - ink if gap else ink - cloth
    contrast = float(np.linalg.norm(colour))
    if contrast < 2 * GRAIN * strip.noise:
        return None
    window = slice(max(0, peak - HALF_WINDOW), peak + HALF_WINDOW + 1)
    along, step_px = strip.along_px[window], strip.along_px[peak] * (STEP_RATIO - 1)
    room, left = distance(strip.usual[window], ink), distance(strip.colours[window], ink)
    cover = (room - left) / np.maximum(room, LEAST_ROOM * contrast)
    whole = _outline(cover > LEVEL, peak - window.start)
    body = _symmetric_part(whole) if trim else whole
    if body.sum() <= LEAST_KEPT * whole.sum() or body[[0, -1]].any() or body[:, [0, -1]].any():
        return None
    halo = cv2.dilate(body, np.ones((2 * int(1 / step_px) + 3, 3), np.uint8))  # a pixel of blur all round
    centre_px, centre_row, symmetry = _centre((np.clip(cover, *INKED) - INKED[0]) * halo, along)
    lengths, (top, _, height, span) = body.sum(0), cv2.boundingRect(body)
    length_px, boldness = float(lengths @ lengths / lengths.sum() * step_px), contrast / tape_contrast
    reach = min(MIDDLE - top, top + height - 1 - MIDDLE)
    grades = [
        _grade(symmetry, SYMMETRY),
        _grade(_solidity(body), SOLIDITY),
        _grade(abs(centre_row - MIDDLE) / (ROWS_PER_WIDTH + height / 4), OFF_CENTRE),
        _grade(length_px / centre_px, TOO_LONG),
        _grade(length_px / min(centre_px, QUARTER_SHARE * strip.length_px), TOO_SHORT[gap]),
        _grade(boldness, BOLDNESS[gap]),
        _grade(height - 1, GAP_HEIGHT) if gap else _grade(reach * max(1, boldness), REACH),
    ]
    quality = float(np.prod(grades))
    doubt_px = max(1 - symmetry, (1 - quality) ** 2) * length_px / 2  # a part may be missing, or not its own
    return Candidate(
        from_leech_px=centre_px,
        share=centre_px / strip.length_px,
        sigma_px=float(np.hypot(LEAST_SIGMA_PX + SIGMA_STEPS * step_px, doubt_px)),
        length_px=length_px,
        radius_px=(span * step_px + length_px) / 2 + 1,
        gap=gap,
        hue=colour / contrast,
        contrast=contrast,
        tape_coloured=bool(not gap and colour @ (tape - cloth) > SAME_HUE * tape_contrast * contrast),
        winged=reach >= ROWS_PER_WIDTH,
        crowded=_cluttered(cover, halo, peak - window.start)
        or (not gap and _uneven(left < contrast / 2, halo)),
        quality=quality,
    )


def _outline(mask: NDArray[np.bool_], peak: int) -> NDArray[np.uint8]:
    """The blot at `peak`. Where it has the tape's colour it shows as two wings, one to each side."""
    count, labels = cv2.connectedComponents(mask.view(np.uint8), connectivity=4)
    near, chosen = ROWS_PER_WIDTH + 1, np.zeros(count, np.uint8)
    nearness = np.exp(-np.abs(np.arange(len(mask)) - peak) / HALF_TICK).repeat(near)
    for side in (labels[:, MIDDLE - near : MIDDLE], labels[:, MIDDLE + 1 : MIDDLE + near + 1]):
        votes = np.bincount(side.ravel(), nearness)
        votes[0] = np.exp(-SLANT / HALF_TICK)  # no wing, rather than one that lies too far along
        chosen[votes.argmax()] = votes.argmax() > 0
    return chosen[np.asarray(labels, int)]


def _symmetric_part(body: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """What a blot has in common with itself turned half round, about the best point of the centre line."""
    padded = np.pad(body.astype(np.float32), ((len(body), len(body)), (0, 0)))
    turned = body[::-1, ::-1].copy()
    shift = cv2.matchTemplate(padded, turned.astype(np.float32), cv2.TM_CCORR).argmax() - len(body)
    return body * (cv2.dilate(np.roll(turned, shift, axis=0), np.ones((3, 3), np.uint8)) > 0)


def _centre(inked: Floats, along_px: Floats) -> tuple[float, float, float]:
    """Where a blot's axis crosses the centre line, the row of its centroid, and its symmetry about that."""
    weight, rows = inked * along_px[:, None], np.arange(inked.shape[1])  # longer steps hold more cloth
    centre_px, row = weight.sum(1) @ along_px / weight.sum(), weight.sum(0) @ rows / weight.sum()
    samples = np.interp(2 * centre_px - along_px, along_px, np.arange(len(along_px)))
    turned = sample(inked, np.dstack(np.meshgrid(2 * row - rows, samples)))
    symmetry = 2 * np.vdot(inked, turned) / (np.vdot(inked, inked) + np.vdot(turned, turned))
    slant_px = (along_px - centre_px) @ weight @ (rows - row) / (weight.sum(0) @ (rows - row) ** 2 + 1e-9)
    return centre_px + slant_px * (MIDDLE - row), row, symmetry  # from the foot, the near wing looks longer


def _solidity(body: NDArray[np.uint8]) -> float:
    """Of the blot with the part that lies on the tape filled in, from the rows next to the tape."""
    filled = body.copy()
    core = filled[:, MIDDLE - ROWS_PER_WIDTH : MIDDLE + ROWS_PER_WIDTH + 1]
    if core.any():
        core[:] = cv2.fillConvexPoly(core.copy(), cv2.convexHull(cv2.findNonZero(core)), 1)
    spread = cv2.moments(filled, binaryImage=True)
    along, across = (spread[name] / spread["m00"] + 1 / 12 for name in ("mu02", "mu20"))
    return spread["m00"] / (12 * np.sqrt(along * across - (spread["mu11"] / spread["m00"]) ** 2))


def _cluttered(cover: Floats, halo: NDArray, peak: int) -> bool:
    """Other ink lies about, or a fainter line runs on to both sides, as where a shadow crosses thin tape."""
    others = ((np.abs(cover) > LEVEL) > halo)[:, MIDDLE - AROUND : MIDDLE + AROUND + 1]
    beyond = _outline(cover > INKED[0], peak).any(0) > halo.any(0)
    return bool(others.mean() > CLUTTER or min(beyond[:MIDDLE].sum(), beyond[MIDDLE:].sum()) > 1)


def _uneven(inky: NDArray[np.bool_], halo: NDArray) -> bool:
    """Dense lettering gets into the running median, and shows only as more ink on one side of a blot."""
    rows, taken = inky[:, MIDDLE - NEAR : MIDDLE + NEAR + 1].sum(1), np.flatnonzero(halo.any(1))
    return bool(abs(rows[: taken[0] + 1].mean() - rows[taken[-1] :].mean()) > UNEVEN_ROWS)


def _grade(value: float, ramp: tuple[float, float]) -> float:
    return min(1.0, max(0.0, (value - ramp[0]) / (ramp[1] - ramp[0])))
