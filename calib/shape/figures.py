"""The figures of a fitted sail, each with the deviations that make up its error."""

from dataclasses import dataclass

import numpy as np

from analysis.sail.circulation import DEFAULT_ANGLE_DEG, joukowski_gamma, loading
from analysis.sail.profile import TERMS, arches, deepest, girth_over_chord, section_figures
from calib.pose.candidates import Pose
from calib.pose.model import BEND_TERMS, Unknowns
from calib.shape.sections import SharpSail
from vision.types import Floats

EIGHTHS = np.arange(1, 8) / 8
UNMODELLED = {
    "camber_pct": (0.01, 0.0),
    "draft_pct": (0.2, 0.085),
    "front_pct": (0.25, 0.1),
    "back_pct": (0.25, 0.06),
    "entry_deg": (0.3, 0.0),
    "exit_deg": (0.3, 0.0),
    "entry10_deg": (0.1, 0.0),
    "exit10_deg": (0.1, 0.0),
}
"""What a curve of TERMS arches misses of a section whose curvature changes sharply at the draft: a sigma,
and one more for each point that the draft lies from the middle."""
METRIC = (
    "height_m",
    "chord_m",
    "girth_m",
    "depth_m",
    "mast_bend_m",
    "gamma_cm",
    "twisted_gamma_cm",
    "luff_m",
    "bend_m",
    "max_bend_m",
)


@dataclass(frozen=True)
class Uncertain:
    """Values, and along a first axis their response to each independent error of one sigma.

    Figures of one photo share that axis, so what is derived from several keeps their correlations.
    """

    value: Floats
    deviations: Floats
    floor: Floats | float = 0.0
    """A further sigma, which no other figure shares."""

    @property
    def sigma(self) -> Floats:
        return np.sqrt((self.deviations**2).sum(0) + np.square(self.floor))

    def less(self, index: int) -> "Uncertain":
        """Each value less one of them."""
        floor = np.broadcast_to(self.floor, self.value.shape)
        floor = np.hypot(floor, floor[index]) * (np.arange(len(floor)) != index)
        return Uncertain(self.value - self.value[index], self.deviations - self.deviations[:, [index]], floor)


def _figures(sails: Unknowns) -> dict[str, Floats]:
    """Every figure of a batch of sails. The first sail says where the bend is greatest."""
    luff_m = np.exp(sails["log_luff"])
    figures = section_figures(sails.sections)
    chord_m = luff_m[:, None] * np.exp(sails["log_chord"])
    depth_m = chord_m * figures["camber_pct"] / 100
    bend_m = luff_m[:, None] * sails["bend"]
    twist_deg = np.degrees(sails["angle"] - sails["angle"][:, :1])
    greatest = deepest(np.pad(sails["bend"][0], (0, TERMS - BEND_TERMS)))
    return figures | {
        "height_m": luff_m[:, None] * sails["height"],
        "chord_m": chord_m,
        "girth_m": chord_m * girth_over_chord(sails.sections),
        "depth_m": depth_m,
        "twist_deg": twist_deg,
        "mast_bend_m": (arches(sails["height"])[..., :BEND_TERMS] * bend_m[:, None]).sum(-1),
        "gamma_cm": 100 * joukowski_gamma(chord_m, depth_m),
        "twisted_gamma_cm": 100 * joukowski_gamma(chord_m, depth_m, DEFAULT_ANGLE_DEG - twist_deg),
        "luff_m": luff_m,
        "bend_m": bend_m @ arches(EIGHTHS)[:, :BEND_TERMS].T,
        "max_bend_m": bend_m @ arches(greatest)[:BEND_TERMS],
        "focal": np.exp(sails["log_focal"]),
    }


def _propagated(sail: SharpSail) -> dict[str, tuple[Floats, Floats]]:
    """Each figure and its deviations, by central differences half a sigma either way."""
    figures = _figures(Unknowns(sail.vector + np.vstack([0 * sail.vector, sail.moves, -sail.moves]) / 2))
    return {name: (found[0], np.subtract(*np.split(found[1:], 2))) for name, found in figures.items()}


def figures_of(pose: Pose, sail: SharpSail, scale_sigma: float) -> dict[str, Uncertain]:
    """The figures of the likeliest fit's sail. Where another fit disagrees, its probability widens the error.

    `scale_sigma` is a further error common to all lengths, as a share.
    """
    fitted = _figures(Unknowns(np.array([fit.guess.vector for fit in pose.fits])))
    found, figures = _propagated(sail), {}
    skew = np.abs(found["draft_pct"][0] - 50)
    for name, (value, deviations) in found.items():
        rivals = ((fitted[name] - fitted[name][0]).T * np.sqrt(pose.shares)).T
        scaled = scale_sigma * (name in METRIC) * value[None]
        floor = np.hypot(UNMODELLED[name][0], UNMODELLED[name][1] * skew) if name in UNMODELLED else 0.0
        figures[name] = Uncertain(value, np.concatenate([deviations, rivals, scaled]), floor)
    return figures


def loading_sums(gamma: Uncertain, heights: Uncertain, head: Uncertain) -> dict[str, Uncertain]:
    """`lift_cm`, `elliptic_cm` and, where there is one, `xi_pct`. Raises ValueError as `loading` does."""
    count = len(gamma.value)
    base = loading(gamma.value, heights.value, head.value.item())

    def sums(inputs: Floats, peak: int) -> Floats:
        found = loading(inputs[:count], inputs[count:-1], inputs[-1], peak)
        return np.array([found.lift, found.elliptic, 100 * found.lift / found.elliptic])

    inputs = np.r_[gamma.value, heights.value, head.value]
    values, nudge = sums(inputs, base.peak), 1e-6
    slopes = (
        np.array([sums(inputs + step, base.peak) - values for step in nudge * np.eye(len(inputs))]) / nudge
    )
    deviations = np.column_stack([gamma.deviations, heights.deviations, head.deviations]) @ slopes
    floors = np.concatenate(
        [np.broadcast_to(part.floor, part.value.shape).ravel() for part in (gamma, heights, head)]
    )
    variance = floors**2 @ slopes**2
    # The sums start at the greatest Γ, so they jump if another stripe may be the greatest.
    behind = gamma.less(base.peak)
    for other in np.flatnonzero(-behind.value < 3 * behind.sigma):
        chance = 1 / (1 + np.exp(-1.7 * behind.value[other] / behind.sigma[other]))
        variance += chance * (sums(inputs, int(other)) - values) ** 2
    names = ("lift_cm", "elliptic_cm", "xi_pct")[: 2 if base.xi_pct is None else 3]
    return {
        name: Uncertain(values[at], deviations[:, at], np.sqrt(variance[at])) for at, name in enumerate(names)
    }
