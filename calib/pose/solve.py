"""Gauss-Newton on the pose problem, in plain numpy because importing scipy costs more than many fits."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from calib.pose.model import OWN_COUNT, SHARED_COUNT, Cameras, Unknowns
from calib.pose.observations import straying
from calib.pose.outliers import Doubts, covariance_root, find_doubts
from calib.pose.problem import Anchors, Problem
from calib.pose.start import Guess, first_guess, heights_on_luff
from vision.types import Floats

BLURS = (0.015, 0.002, 0.0003)
"""From a first guess the sightings are blurred by this many diagonals, so that the prior steers at first."""
DAMPINGS = (0, 0.1, 0.3, 1, 2, 4, 10, 30)
"""Of each later step, in units of the prior's stiffness, so only what the photo leaves loose is slowed."""
MOST_ROUNDS = 3
"""Of doubting facts and fitting again."""
WORTH_A_ROUND = 2.0
"""The fall in χ² that other doubts must promise."""
SETTLED = 2.0
"""A step that promises less than this, in χ², is the last."""
LONGEST_STEP, SHORT_STEP = 0.5, 0.08
"""In radians, luff lengths or logarithms."""

LOST = 0.12
"""In diagonals: a corner found this far from the model's."""
CHANCE_MISFIT, CHANCE_MISFIT_EACH, STRAIN_POWER = 13.0, 6.0, 1.5
"""A photo whose errors are all as stated seldom passes this χ², with so much more for each stripe. The fit
absorbs most of a fault, so past that the errors of painted photos grow by this power, and not by its root."""
MOST_STRAIN = 3.0
"""Beyond this they hardly grow further."""

_SHARP_ENOUGH_FOR_LINE = 0.002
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
    """Of each row, as used: wider than stated where it is doubted."""
    doubts: Doubts
    promise: float
    """The fall in χ² that the last step promised."""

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

    @property
    def strain(self) -> float:
        """The factor on its errors: many small misfits show a fault that has no name."""
        misfit = self.misfits @ self.misfits + self.doubts.charge / 2  # A named fault is half allowed for.
        chance = CHANCE_MISFIT + CHANCE_MISFIT_EACH * self.problem.sightings.count
        return float(np.clip((misfit / chance) ** STRAIN_POWER, 1, MOST_STRAIN))


def _linearised(problem: Problem, guess: Guess, anchors: Anchors) -> tuple[Floats, Floats]:
    count, prior = problem.sightings.count, problem.prior
    nudged = guess.vector + np.hstack([_SHARED_NUDGES, np.tile(_OWN_NUDGES, count)])
    misfits = problem.misfits(Cameras.of(Unknowns(nudged), guess.start_from_sail), anchors)
    slopes = (misfits[1:] - misfits[0]).T / _NUDGE
    own = (problem.owners[..., None] * slopes[:, None, SHARED_COUNT:]).reshape(len(slopes), -1)
    jacobian = np.vstack([np.hstack([slopes[:, :SHARED_COUNT], own]), prior.whitening])
    return np.concatenate([misfits[0], prior.whitening @ (guess.vector - prior.mean)]), jacobian


def _length(step: Floats) -> float:
    """The largest move of any unknown that the picture depends on strongly and not linearly."""
    sizes = Unknowns(np.abs(step))
    sizes["form"] = sizes["taper"] = sizes["log_luff"] = 0
    return float(sizes.vectors.max())


def _solved(fit: Fit, damping: float) -> Fit:
    """The fit one step on, by its own linearisation."""
    whitening = fit.problem.prior.whitening
    normal, downhill = fit.jacobian.T @ fit.jacobian, -fit.jacobian.T @ fit.misfits
    normal += np.diag(1e-13 * normal.diagonal()) + (damping and damping * whitening.T @ whitening)
    step = np.linalg.solve(normal, downhill)
    promise = float(step @ downhill)
    step *= LONGEST_STEP / max(_length(step), LONGEST_STEP)
    guess = replace(fit.guess, vector=fit.guess.vector + step)
    return replace(fit, guess=guess, misfits=fit.misfits + fit.jacobian @ step, promise=promise)


def looked_again(problem: Problem, guess: Guess, doubts: Doubts, blur: float = 0.0) -> Fit:
    """The problem linearised at a guess. While it is blurred, single facts far off hardly count."""
    anchors = problem.anchored(guess.vector, guess.start_from_sail, guess.x, guess.heights, blur < BLURS[0])
    misfits, jacobian = _linearised(problem, guess, anchors)
    sigmas, rows = problem.sigmas(anchors, blur) * doubts.widening, problem.rows
    if blur:
        facts = slice(rows["corner"][0, 0], rows["taper"][0])
        for single in (rows["mark"], facts):
            sigmas[single] *= straying(misfits[single] / sigmas[single])
    else:
        # A corner that is nowhere near may even be behind the camera, where its slopes mean nothing.
        lost = rows["corner"][np.hypot(*misfits[rows["corner"]].T) > LOST]
        misfits[lost], jacobian[lost] = LOST, 0
    guess = replace(guess, x=anchors.x, heights=anchors.heights)
    return Fit(problem, guess, misfits / sigmas, jacobian / sigmas[:, None], sigmas, doubts, np.inf)


def _approached(problem: Problem, guess: Guess, blur: float) -> Fit:
    """Steps at one blur, until they are short enough to trust the linearisation at the next."""
    for damping in DAMPINGS[:4]:
        if blur == _SHARP_ENOUGH_FOR_LINE:
            guess = replace(guess, heights=heights_on_luff(problem, guess.vector, guess.start_from_sail))
        fit = _solved(looked_again(problem, guess, Doubts(), blur), damping)
        length, guess = _length(fit.guess.vector - guess.vector), fit.guess
        if length < SHORT_STEP * np.sqrt(max(blur / _SHARP_ENOUGH_FOR_LINE, 1)):
            break
    return fit


def rough_fit(problem: Problem) -> Fit:
    """A few steps from a first guess, on blurred sightings."""
    guess = first_guess(problem)
    for blur in BLURS[:-1]:
        fit = _approached(problem, guess, blur)
        guess = fit.guess
    return fit


def _doubted(fit: Fit) -> Fit:
    """The same linearisation, weighted by the doubts that it raises, whatever was doubted before."""
    before = np.broadcast_to(fit.doubts.widening, fit.misfits.shape)
    doubts = find_doubts(fit.problem, fit.misfits * before, fit.jacobian * before[:, None])
    change = doubts.widening / before
    misfits, jacobian = fit.misfits / change, fit.jacobian / change[:, None]
    return replace(fit, misfits=misfits, jacobian=jacobian, sigmas=fit.sigmas * change, doubts=doubts)


def _descended(fit: Fit) -> Fit:
    for damping in DAMPINGS:
        if fit.promise < SETTLED:
            break
        fit = _solved(looked_again(fit.problem, fit.guess, fit.doubts), damping)
    return fit


def finished(rough: Fit, bar: float) -> Fit | None:
    """The best fit near a rough one, with less weight on whatever the rest contradicts.

    None if it does not settle, or will clearly cost more than `bar`.
    """
    problem = rough.problem
    settled: list[Fit] = []
    guess = _approached(problem, rough.guess, BLURS[-1]).guess
    start = _doubted(looked_again(problem, guess, Doubts()))
    for _ in range(MOST_ROUNDS):
        first = _solved(start, 0)
        if first.cost > min((fit.cost - WORTH_A_ROUND for fit in settled), default=bar):
            break
        fit = _descended(first)
        if not fit.promise < 5 * SETTLED:
            break
        start = start if fit is first else _doubted(fit)
        settled.append(replace(fit, doubts=replace(fit.doubts, rivals=start.doubts.rivals)))
        if np.allclose(np.log2(start.sigmas), np.log2(fit.sigmas), atol=1.1):
            break
    return min(settled, key=lambda fit: fit.cost, default=None)
