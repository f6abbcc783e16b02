"""Gauss-Newton on the pose problem, in plain numpy because importing scipy costs more than many fits."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from calib.doubt import Doubts, covariance_root, find_doubts
from calib.model import OWN_COUNT, SHARED_COUNT, Cameras, Unknowns
from calib.problem import Anchors, Problem
from calib.start import Guess, first_guess, heights_on_luff
from vision.types import Floats

BLURS = (0.03, 0.008, 0.002)
"""From a first guess the sightings are blurred by this many diagonals, so that the prior steers at first."""
MOST_STEPS = 10
MOST_ROUNDS = 4
"""Of doubting facts and fitting again."""
SETTLED = 0.3
"""A step that promises less than this, in χ², is the last."""
LONGEST_STEP = 0.5
"""In any unknown: half a radian, or a factor of 1.6."""
STRAY_SIGMAS = 3.0
"""A point this far off counts half."""

_NUDGE = 1e-7
# No misfit depends on two stripes, so one nudge serves the same unknown of every stripe.
_SHARED_NUDGES = np.eye(SHARED_COUNT + OWN_COUNT + 1, SHARED_COUNT, -1) * _NUDGE
_OWN_NUDGES = np.eye(SHARED_COUNT + OWN_COUNT + 1, OWN_COUNT, -1 - SHARED_COUNT) * _NUDGE


@dataclass(frozen=True)
class Fit:
    """A sail and a camera, with the misfits there and their Jacobian, both in units of `sigmas`."""

    problem: Problem
    guess: Guess
    misfits: Floats
    jacobian: Floats
    sigmas: Floats
    """Of each row, as used: wider than stated where it is doubted or lies in a rough line."""
    doubts: Doubts
    promise: float
    """The fall in χ² that the last step promised."""

    @property
    def settled(self) -> bool:
        return self.promise < 10 * SETTLED

    @property
    def unknowns(self) -> Unknowns:
        return Unknowns(self.guess.vector)

    @property
    def cameras(self) -> Cameras:
        """A batch of one."""
        return Cameras.of(Unknowns(self.guess.vector[None]), self.guess.start_from_sail)

    @cached_property
    def root(self) -> Floats:
        """A triangular matrix whose product with its own transpose is the covariance of the unknowns."""
        return covariance_root(self.jacobian)

    @cached_property
    def cost(self) -> float:
        """−2 ln of the evidence (Laplace's approximation), so that fits of the same sightings compare."""
        volumes = (self.sigmas[np.isfinite(self.sigmas)], 1 / self.root.diagonal())
        prior_volume = np.log(self.problem.prior.whitening.diagonal()).sum()
        log_volume = sum(np.log(volume).sum() for volume in volumes) - prior_volume
        return float(self.misfits @ self.misfits + 2 * log_volume + self.doubts.charge)


def _linearised(problem: Problem, guess: Guess, anchors: Anchors) -> tuple[Floats, Floats]:
    count, prior = problem.sightings.count, problem.prior
    nudged = guess.vector + np.hstack([_SHARED_NUDGES, np.tile(_OWN_NUDGES, count)])
    misfits = problem.misfits(Cameras.of(Unknowns(nudged), guess.start_from_sail), anchors)
    slopes = (misfits[1:] - misfits[0]).T / _NUDGE
    own = (problem.owners[..., None] * slopes[:, None, SHARED_COUNT:]).reshape(len(slopes), -1)
    jacobian = np.vstack([np.hstack([slopes[:, :SHARED_COUNT], own]), prior.whitening])
    return np.concatenate([misfits[0], prior.whitening @ (guess.vector - prior.mean)]), jacobian


def _straying(misfits: Floats) -> Floats:
    return np.sqrt(1 + (misfits / STRAY_SIGMAS) ** 4)


def _roughness(misfits: Floats) -> Floats:
    """By how much to widen the sigmas of lines, (..., points), that scatter more than was stated."""
    size = np.abs(misfits)
    scatter = np.maximum(1.0, 1.48 * np.sort(size, axis=-1)[..., size.shape[-1] // 2, None])
    return scatter * _straying(size / scatter)


def _stepped(problem: Problem, guess: Guess, doubts: Doubts, blur: float = 0.0, stride: float = 1.0) -> Fit:
    """One step. While the sightings are blurred, marks and corners that are far off hardly count."""
    anchors = problem.anchored(guess.vector, guess.start_from_sail, guess.x, guess.heights, blur < BLURS[0])
    misfits, jacobian = _linearised(problem, guess, anchors)
    sigmas, rows = problem.sigmas(anchors, blur) * doubts.widening, problem.rows
    for line in (rows["curve"], rows["line"]):
        sigmas[line] *= _roughness(misfits[line] / sigmas[line])
    if blur:
        for spots in (rows["mark"], rows["corner"]):
            sigmas[spots] *= _straying(misfits[spots] / sigmas[spots])
    if blur > BLURS[-1]:
        sigmas[rows["line"]] = np.inf
    misfits, jacobian = misfits / sigmas, jacobian / sigmas[:, None]
    normal, downhill = jacobian.T @ jacobian, -jacobian.T @ misfits
    step = np.linalg.solve(normal + np.diag(1e-13 * normal.diagonal()), downhill)
    promise = float(step @ downhill)
    step *= min(stride, LONGEST_STEP / max(np.abs(step).max(), 1e-12))
    guess = Guess(guess.vector + step, guess.start_from_sail, anchors.x, anchors.heights)
    return Fit(problem, guess, misfits + jacobian @ step, jacobian, sigmas, doubts, promise)


def rough_fit(problem: Problem) -> Fit:
    """A few steps from a first guess, on blurred sightings."""
    guess = first_guess(problem)
    for blur in BLURS:
        if blur == BLURS[-1]:
            guess = replace(guess, heights=heights_on_luff(problem, guess.vector, guess.start_from_sail))
        fit = _stepped(problem, guess, Doubts(), blur)
        guess = fit.guess
    return fit


def _descended(fit: Fit, doubts: Doubts) -> Fit:
    stride, before = 1.0, np.inf
    for _ in range(MOST_STEPS):
        fit = _stepped(fit.problem, fit.guess, doubts, stride=stride)
        if fit.promise < SETTLED:
            break
        stride = max(stride / 2, 0.2) if fit.promise > before else min(1.0, stride * 1.5)
        before = fit.promise
    return fit


def _doubts(fit: Fit) -> Doubts:
    """The doubts that this fit's linearisation raises, whatever was doubted before."""
    widening = np.broadcast_to(fit.doubts.widening, fit.misfits.shape)
    return find_doubts(fit.problem, fit.misfits * widening, fit.jacobian * widening[:, None])


def finished(rough: Fit) -> Fit:
    """The best fit near a rough one, with less weight on whatever the rest contradicts."""
    fit = _stepped(rough.problem, rough.guess, Doubts(), stride=0.0)
    doubts = _doubts(fit)
    for _ in range(MOST_ROUNDS):
        fit = _descended(fit, doubts)
        doubts = _doubts(fit)
        if np.allclose(np.log2(doubts.widening), np.log2(fit.doubts.widening), atol=1.1):
            return replace(fit, doubts=replace(fit.doubts, rivals=doubts.rivals))
    return fit
