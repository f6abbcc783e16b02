"""Which facts the others contradict: a wrong mark, a misread tape, stripes that are not parallel.

A fault widens the sigmas of some rows of the fit. On the linearised problem the evidence for each fault,
at each width, has a closed form, so all are tried and the likeliest is taken until none pays its charge.
Faults that would have served nearly as well are kept as rivals, and their answers widen the error bars.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from calib.pose.model import Unknowns
from calib.pose.observations import CORNERS
from calib.pose.problem import Problem, row_places
from vision.types import Floats

WIDTHS = 2.0 ** np.arange(1, 12)
WIDEST = {
    "bend": 4,
    "boom": 4,
    "fullness": 4,
    "form": 4,
    "outline": 8,
    "side": 8,
    "stance": 8,
    "edge": 16,
    "rake": 16,
}
WIDEST |= {"crop": 32, "log_focal": 32, "tilt": 32, "barrel": 64, "short": 64, "line": 128}
WIDEST |= {"pitch": 4, "roll": 8, "slope": 8, "heel": 16, "aloft": 32}
"""An assumption can be only so wrong on a real boat. A fact can be wrong by any amount."""
MOST_FAULTS = 8
# −2 ln of the odds against a fault at one particular width. The odds are our own judgement.
EVERYDAY, COMMON, USUAL, OCCASIONAL, RARE = 1.0, 3.0, 6.0, 10.0, 13.0
_RIVAL_WITHIN = 7.0


@dataclass(frozen=True)
class Fault:
    """One way in which the facts may be wrong."""

    kind: str
    stripe: int | None
    """Its index in the sightings, where the fault is one stripe's."""
    rows: tuple[int, ...]
    charge: float


@dataclass(frozen=True)
class Doubts:
    """The faults that a fit allows for."""

    widths: dict[Fault, float] = field(default_factory=dict)
    """The factor on the sigmas of each."""
    widening: Floats | float = 1.0
    """The same by row."""
    rivals: tuple[Floats, ...] = ()
    """How the unknowns would move under other explanations, each times the root of its probability."""

    @property
    def charge(self) -> float:
        return sum(fault.charge for fault in self.widths)

    def width(self, kind: str, stripe: int | None = None) -> float:
        """The factor on one fault's sigmas; 1 if it is not doubted."""
        found = (
            width for fault, width in self.widths.items() if (fault.kind, fault.stripe) == (kind, stripe)
        )
        return math.prod(found)


def _possible_faults(count: int) -> Iterator[tuple[str, int | None, np.ndarray, float]]:
    rows = row_places(count)
    prior = Unknowns(rows["prior"])
    ends = np.stack([rows["end"], rows["end_across"]], axis=-1)
    for stripe in range(count):
        for kind, (along, across) in zip(("luff end", "leech end"), ends[stripe], strict=True):
            yield kind, stripe, along, OCCASIONAL
            yield kind, stripe, np.r_[along, across], RARE
        yield "mark", stripe, rows["mark"][stripe], OCCASIONAL
        yield "height", stripe, rows["height"][stripe], RARE
        yield "girth", stripe, rows["girth"][stripe], RARE
        yield "unlisted", stripe, np.r_[rows["height"][stripe], rows["girth"][stripe]], RARE
        yield "outline", stripe, np.r_[rows["taper"][stripe], prior["angle"][stripe]], RARE
        yield "fullness", stripe, prior["fullness"][stripe], RARE
        yield "form", stripe, prior["form"][stripe], COMMON
    for corner, corner_rows in zip(CORNERS, rows["corner"], strict=True):
        yield corner, None, corner_rows, OCCASIONAL
        if corner != "clew":
            yield corner, None, corner_rows[0], USUAL + 1  # on the luff, but at the wrong height
    yield "luff", None, rows["luff"], RARE
    yield "foot", None, rows["foot"], OCCASIONAL
    yield "tape", None, np.r_[rows["height"], rows["girth"], rows["luff"], rows["foot"]], OCCASIONAL
    yield "ends", None, rows["end"], OCCASIONAL
    yield "marks", None, rows["mark"], RARE
    yield "line", None, prior["edge"], OCCASIONAL
    yield "edge", None, prior["edge"][:2], USUAL
    yield "rough line", None, rows["line"], RARE
    for stretch in np.array_split(rows["line"], 4):
        yield "stretch of line", None, stretch, RARE
    yield "stance", None, rows["stance"][:3], OCCASIONAL
    yield "aloft", None, rows["stance"][1], OCCASIONAL
    yield "roll", None, rows["stance"][3], USUAL
    yield "horizon", None, rows["horizon"], USUAL
    yield "crop", None, np.r_[prior["log_focal"], prior["centre"]], RARE
    for name in ("log_focal", "log_mark", "barrel", "bend", "side", "heel", "pitch"):
        yield name, None, prior[name], OCCASIONAL
    for name in ("tilt", "rake", "boom"):
        yield name, None, prior[name], USUAL
    yield "slope", None, prior["slope"], EVERYDAY
    yield "short", None, prior["short"][0], USUAL


@lru_cache
def _faults(count: int) -> tuple[list[Fault], np.ndarray, list[tuple[np.ndarray, np.ndarray]]]:
    """Every fault; the rows that any touches; and for each size of fault, which they are and their places."""
    faults = [
        Fault(kind, stripe, tuple(np.ravel(rows).tolist()), charge)
        for kind, stripe, rows, charge in _possible_faults(count)
    ]
    touched = np.unique(np.concatenate([fault.rows for fault in faults]))
    sizes = np.array([len(fault.rows) for fault in faults])
    alike = [np.flatnonzero(sizes == size) for size in sorted(set(sizes))]
    return faults, touched, [(ids, np.searchsorted(touched, [faults[i].rows for i in ids])) for ids in alike]


def covariance_root(jacobian: Floats) -> Floats:
    """An upper triangular R for which R Rᵀ is the inverse of JᵀJ."""
    scale = np.sqrt((jacobian**2).sum(0))
    scaled = jacobian / scale
    lower = np.linalg.cholesky(scaled.T @ scaled + 1e-13 * np.eye(len(scale)))
    return np.linalg.inv(lower).T / scale[:, None]


def _gains(count: int, left: Floats, freedom: Floats) -> Floats:
    """The fall in −2 ln evidence, (faults, WIDTHS), from the misfits left by the fit and their covariance."""
    faults, _, batches = _faults(count)
    gains, extra = np.empty((len(faults), len(WIDTHS))), WIDTHS[:, None] ** 2 - 1
    for ids, places in batches:
        variances, axes = np.linalg.eigh(freedom[places[:, :, None], places[:, None]])
        spread = 1 + extra * np.maximum(variances, 0)[:, None]
        gains[ids] = (extra * (left[places][:, None] @ axes) ** 2 / spread - np.log(spread)).sum(-1)
    return gains - np.array([fault.charge for fault in faults])[:, None]


def find_doubts(problem: Problem, misfits: Floats, jacobian: Floats) -> Doubts:
    """The likeliest faults of a linearised fit whose rows are in their stated sigmas."""
    count = problem.sightings.count
    faults, touched, _ = _faults(count)
    widths: dict[Fault, float] = {}
    widening, rivals = np.ones(len(misfits)), []
    for _ in range(MOST_FAULTS):
        root = covariance_root(jacobian / widening[:, None])
        basis, weighted = jacobian / widening[:, None] @ root, misfits / widening
        left = (weighted - basis @ (weighted @ basis))[touched]
        basis = basis[touched]
        freedom = np.eye(len(touched)) - basis @ basis.T
        room = np.array([WIDEST.get(fault.kind, np.inf) / widths.get(fault, 1.0) for fault in faults])
        gains = np.where(room[:, None] >= WIDTHS, _gains(count, left, freedom), -np.inf)
        gain, width = gains.max(1), WIDTHS[gains.argmax(1)].tolist()
        best = int(gain.argmax())
        if gain[best] <= 0:
            break
        near = np.flatnonzero(gain > gain[best] - _RIVAL_WITHIN).tolist()
        moves = {}
        for index in near:
            at = np.searchsorted(touched, faults[index].rows)
            stiffness = freedom[np.ix_(at, at)] + np.eye(len(at)) / (width[index] ** 2 - 1)
            moves[index] = root @ (np.linalg.solve(stiffness, left[at]) @ basis[at])
        odds = np.exp((gain[near] - gain[best]) / 2)
        shares = dict(zip(near, odds / odds.sum(), strict=True))
        rivals += [np.sqrt(shares[index]) * (moves[index] - moves[best]) for index in near if index != best]
        widths[faults[best]] = widths.get(faults[best], 1.0) * width[best]
        widening[list(faults[best].rows)] *= width[best]
    return Doubts(widths, widening, tuple(rivals))
