"""A trace as the pose fit wants it: through an ideal lens, in picture diagonals, a fixed number of points.

Working in diagonals makes a photo and its shrunken copy the same problem. What was not seen has an
infinite sigma, so that it needs no case of its own.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.legendre import legvander

from analysis.sail.profile import TERMS
from calib.pose.model import BEND_TERMS
from vision.strips import arc_lengths, points_at
from vision.types import Floats, MastTrace, SailTrace, StripeTrace, View

STRIPE_POINTS = 28
LINE_POINTS = 20
"""Neighbouring points of a trace share their errors, so more points would not say more."""
LEAST_SIGMA_PX = 0.05
CLOTH_SIGMA = 0.00015
"""In chords: cloth and tape are no fairer than this, however sharp the photo."""
END_ACROSS = 2.0
"""An end is one point, with cloth on one side only, so it is this much less sure across its line."""
STRAY_SIGMAS = 3.0
"""A point this far off counts half."""
LOWEST_GAPS = 3
"""Of so many stripes, the gaps between tape and edge are believed."""
WIDEST_APART, APART_SHARE = 0.03, 0.6
"""Of the longest stripe. An edge further ahead of the tapes' ends is more likely the mast's far side. A
nearer one shows the whole gap, where the maps see this share of one."""
CORNERS = ("head", "tack", "clew")
_UNSEEN = np.zeros(2), np.inf

Flatten = Callable[[Floats], Floats]
"""From (N, 2) pixels to an ideal pinhole picture, in diagonals from its principal point."""


@dataclass(frozen=True)
class Sightings:
    """Positions, (..., 2), and their sigmas, all in diagonals. The first axis is the stripe, lowest first."""

    view: View
    curves: Floats
    """(stripes, STRIPE_POINTS + 2, 2), from the luff end to the leech end."""
    curve_sigmas: Floats
    end_sigmas: Floats
    """(stripes, 2), along the stripe."""
    marks: Floats
    mark_sigmas: Floats
    line: Floats
    """(LINE_POINTS, 2), up the luff."""
    line_sigma: float
    corners: Floats
    """(3, 2), in the order of CORNERS."""
    corner_sigmas: Floats
    shortfalls: Floats
    """(stripes, 2): the shares of its length by which each tape stops short of the luff and the leech."""
    horizon: Floats
    """(2, 2), its ends."""
    horizon_sigma: float
    luff_gap: float = 0.0
    """The first of `shortfalls` on the longest stripe, as the luff's own edge shows it."""

    @property
    def whole(self) -> np.ndarray:
        return np.isfinite(self.end_sigmas.sum(1))

    @property
    def chords(self) -> Floats:
        """From end to end of each stripe, in the picture."""
        return np.hypot(*(self.curves[:, -1] - self.curves[:, 0]).T)

    @property
    def count(self) -> int:
        return len(self.curves)

    def gaps(self, chords: Floats) -> Floats:
        """How far the tapes stop short of the luff and of the leech, in the unit of their true `chords`.

        A sail's tapes stop short alike, so the middle one of the lowest decides. Aloft a gap is too small to
        see, and one that shows on one stripe alone comes and goes with the picture's colours.
        """
        ends = zip(self.shortfalls.T * chords, np.isfinite(self.end_sigmas.T), strict=True)
        usual = [np.median(gaps[seen][:LOWEST_GAPS]) if seen.any() else 0.0 for gaps, seen in ends]
        return np.maximum(usual, (self.luff_gap * chords.max(), 0.0))

    def saw(self, corner: str) -> bool:
        return bool(np.isfinite(self.corner_sigmas[CORNERS.index(corner)]))

    def stripes_alone(self) -> "Sightings":
        no_marks, no_corners = np.full(self.count, np.inf), np.full(len(CORNERS), np.inf)
        return replace(
            self, mark_sigmas=no_marks, line_sigma=np.inf, corner_sigmas=no_corners, horizon_sigma=np.inf
        )


def thinned(line: Floats, count: int) -> Floats:
    """`count` points between the ends of a polyline, each standing for the traced points around it."""
    along = arc_lengths(line)
    wanted = (np.arange(count) + 0.5) / count * along[-1]
    if len(line) < 2 * count:
        # Picking points keeps them on the curve, where interpolating would cut its corners.
        if len(line) >= count:
            return line[np.abs(along - wanted[:, None]).argmin(1)]
        return points_at(line, wanted)
    offset = (along - wanted[:, None]) / (along[-1] / count)
    design = np.stack([np.ones_like(offset), offset, offset**2], axis=1)
    weighted = design * np.exp(-(offset**2))[:, None]
    normal = weighted @ design.transpose(0, 2, 1) + np.diag([1e-12, 1e-6, 1e-6])
    return np.linalg.solve(normal, weighted @ line)[:, 0]


def straying(misfits: Floats) -> Floats:
    """The factor on the sigmas of points that are so many sigmas off: a heavy tail."""
    return np.sqrt(1 + (misfits / STRAY_SIGMAS) ** 4)


def faired(points: Floats, sigma: float, degree: int) -> tuple[Floats, float]:
    """Points moved onto a polynomial over their chord, and their sigma, widened if they scatter more.

    Wrinkles and stray points that the model cannot follow would otherwise pull at the pose.
    """
    chord = points[-1] - points[0]
    across = np.array([-chord[1], chord[0]]) / np.hypot(*chord)
    x, y = (points - points[0]) @ chord / (chord @ chord), (points - points[0]) @ across
    design = legvander(2 * x - 1, degree)
    stated = np.r_[END_ACROSS, np.ones(len(x) - 2), END_ACROSS]
    widening: Floats = stated
    for _ in range(4):
        weighted = design.T / widening**2
        off = y - design @ np.linalg.solve(weighted @ design + 1e-9 * np.eye(degree + 1), weighted @ y)
        # The fit takes up some of the scatter, and a median is 0.675 of a sigma.
        scatter = np.sort(np.abs(off))[len(x) // 2] / 0.675 / np.sqrt(1 - (degree + 1) / len(x))
        widening = stated * straying(off / stated / max(sigma, scatter))
    return points - off[:, None] * across, float(max(sigma, scatter))


def _flat_sigma(flatten: Flatten, point_px: Floats, sigma_px: float) -> float:
    """A sigma in pixels, as the lens scales it at that point."""
    here, right, below = flatten(point_px + np.array([[0.0, 0], [1, 0], [0, 1]]))
    scale = np.sqrt((((right - here) ** 2).sum() + ((below - here) ** 2).sum()) / 2)
    return float(max(sigma_px, LEAST_SIGMA_PX) * scale)


def _spot(flatten: Flatten, point_px: Floats | None, sigma_px: float) -> tuple[Floats, float]:
    if point_px is None:
        return _UNSEEN
    point_px = np.asarray(point_px, float)
    point, sigma = flatten(point_px[None])[0], _flat_sigma(flatten, point_px, sigma_px)
    return (point, sigma) if np.isfinite([*point, sigma]).all() else _UNSEEN


def _stripe(flatten: Flatten, stripe: StripeTrace) -> tuple:
    points_px = np.asarray(stripe.points_px, float)
    points = flatten(points_px)
    curve = np.vstack([points[0], thinned(points, STRIPE_POINTS), points[-1]])
    sparse = np.sqrt(max(1.0, STRIPE_POINTS / len(points)))
    sigma = _flat_sigma(flatten, points_px[len(points) // 2], stripe.sigma_px) * sparse
    curve, sigma = faired(curve, sigma, TERMS + 1)
    sigma = max(sigma, CLOTH_SIGMA * float(np.hypot(*(curve[-1] - curve[0]))))
    ends = [
        _flat_sigma(flatten, points_px[index], end_sigma) if seen else np.inf
        for index, end_sigma, seen in zip(
            (0, -1), stripe.end_sigma_px, (stripe.luff_seen, stripe.leech_seen), strict=True
        )
    ]
    return (
        curve,
        sigma,
        ends,
        *_spot(flatten, stripe.mark_px if stripe.leech_seen else None, stripe.mark_sigma_px),
    )


def _line(flatten: Flatten, mast: MastTrace) -> tuple[Floats, float]:
    line_px = np.asarray(mast.line_px, float).reshape(-1, 2)
    if len(line_px) < 2 or not is_line(line := flatten(line_px)):
        return np.zeros((LINE_POINTS, 2)), np.inf
    sparse = np.sqrt(max(1.0, LINE_POINTS / len(line)))
    sigma = _flat_sigma(flatten, line_px[len(line) // 2], mast.sigma_px) * sparse
    return faired(thinned(line, LINE_POINTS), sigma, BEND_TERMS + 1)


def is_line(points: Floats) -> bool:
    """Whether flattened points are finite and their ends are apart."""
    return bool(len(points) >= 2 and np.isfinite(points).all() and np.hypot(*(points[-1] - points[0])) > 1e-3)


def sight(trace: SailTrace, flatten: Flatten) -> Sightings:
    """The sightings of a trace whose stripes all pass `is_line`."""
    mast = trace.mast or MastTrace(np.empty((0, 2)))
    columns = zip(*(_stripe(flatten, stripe) for stripe in trace.stripes), strict=True)
    curves, curve_sigmas, end_sigmas, marks, mark_sigmas = (np.array(column) for column in columns)
    spots = [_spot(flatten, getattr(mast, f"{corner}_px"), mast.corner_sigma_px) for corner in CORNERS]
    corners, corner_sigmas = (np.array(column) for column in zip(*spots, strict=True))
    line, line_sigma = _line(flatten, mast)
    horizon = trace.horizon if trace.view == "side" else None
    ends = [_spot(flatten, end, horizon.sigma_px) for end in horizon.ends_px] if horizon else [_UNSEEN] * 2
    lengths_px = np.array([arc_lengths(np.asarray(one.points_px))[-1] for one in trace.stripes])
    apart = mast.apart_px / lengths_px.max()
    return Sightings(
        trace.view,
        curves,
        curve_sigmas,
        end_sigmas,
        marks,
        mark_sigmas,
        line,
        line_sigma,
        corners,
        corner_sigmas,
        np.array([one.gaps_px for one in trace.stripes]) / lengths_px[:, None],
        np.array([end for end, _ in ends]),
        max(sigma for _, sigma in ends),
        APART_SHARE * apart if apart < WIDEST_APART else 0.0,
    )
