"""The pose fit as least squares: every fact, and how far a sail and a camera are from agreeing with it."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.polynomial.legendre import legvander

from analysis.sail.profile import arches, girth_over_chord, place_from_leech
from calib.pose import model
from calib.pose.model import Cameras, Unknowns
from calib.pose.observations import CORNERS, LINE_POINTS, STRIPE_POINTS, Sightings
from calib.pose.priors import CHORD_SIGMA, Optics, Prior, Stance, prior, stance_misfit
from vision.types import Floats, Sail

TAPE_SIGMA_M, TAPE_SIGMA_SHARE = 0.004, 0.0007
"""A tape measure on cloth: reading it, and the stretch of both."""
FOOT_SIGMA_SHARE = 0.005
"""The outhaul moves the clew."""
MARK_SIGMA_M = 0.0015
END_SIGMA = 0.0007
"""In chords: how nearly a tape ends at the edge of the cloth."""
POSE_BLUR = 0.004
"""In chords. The pose is fitted to stripes this blurred, so that a crease cannot turn the camera."""
TOLD_SHARES = (0.005, 0.01)
"""Of a luff and a foot from memory or a certificate: halyard and outhaul are seldom right at the bands."""
HORIZON_DIP, HORIZON_SIGMA = np.radians([0.2, 0.2])
"""From 2 m up, open sea ends 0.05° below the horizontal, and a shore 400 m off lies 0.3° below it."""
_FAIRED_END = 1.4  # A faired curve is less sure at its ends.
_OFF_LUFF_SIGMA = 0.05
_NUDGE = 1e-6


@lru_cache
def row_places(count: int) -> dict[str, np.ndarray]:
    """Where each kind of misfit stands among all of them, for so many stripes. The prior's rows come last."""
    shapes = {
        "curve": (count, STRIPE_POINTS),
        "end_across": (count, 2),
        "end": (count, 2),
        "mark": (count,),
        "line": (LINE_POINTS,),
        "corner": (len(CORNERS), 2),
        "height": (count,),
        "girth": (count,),
        "luff": (1,),
        "foot": (1,),
        "taper": (count,),
        "stance": (4,),
        "horizon": (2,),
        "prior": Unknowns.zeros(count).vectors.shape,
    }
    rows, start = {}, 0
    for name, shape in shapes.items():
        rows[name] = start + np.arange(np.prod(shape)).reshape(shape)
        start += rows[name].size
    return rows


@dataclass(frozen=True)
class Tape:
    """Lengths in metres, NaN where unknown. The arrays have an entry for each traced stripe."""

    heights_m: Floats
    girths_m: Floats
    luff_m: float = np.nan
    foot_m: float = np.nan
    told: tuple[bool, bool] = (False, False)
    """Whether the luff and the foot were typed, and not taped."""

    @classmethod
    def blank(cls, stripes: int) -> "Tape":
        return cls(np.full(stripes, np.nan), np.full(stripes, np.nan))

    @property
    def has_girths(self) -> bool:
        return bool(np.isfinite(self.girths_m).any())

    @cached_property
    def lengths_m(self) -> Floats:
        return np.r_[self.heights_m, self.girths_m, self.luff_m, self.foot_m]

    @cached_property
    def shares(self) -> Floats:
        """The sigma of each length, as a share of it."""
        shares = np.hypot(TAPE_SIGMA_M / self.lengths_m, TAPE_SIGMA_SHARE)
        shares[-1] = np.hypot(shares[-1], FOOT_SIGMA_SHARE)
        shares[-2:] = np.hypot(shares[-2:], np.multiply(TOLD_SHARES, self.told))
        return np.where(np.isnan(shares), np.inf, shares)


@dataclass(frozen=True)
class Anchors:
    """Which point of the model each sighting belongs to, and the model's direction there in the picture."""

    x: Floats
    """(stripes, STRIPE_POINTS + 2), along each chord."""
    heights: Floats
    """(LINE_POINTS,), up the luff."""
    tangents: Floats
    """(2, all points), unit vectors in the order of `Problem.seen`."""
    mark_blur: Floats
    """MARK_SIGMA_M as it appears in the picture."""


@dataclass(frozen=True)
class Problem:
    """All that is known or assumed about one photo."""

    sightings: Sightings
    tape: Tape
    mark_m: float
    sail: Sail
    stance: Stance
    optics: Optics
    heel_deg: float | None = None
    start_bearing: float = 0.0
    """Where the search for a side photo's camera starts, in radians aft of the beam."""

    @property
    def rests_on_heel(self) -> bool:
        """From the side with no girth, only the angle of view gives depth."""
        return self.stance != "foot" and not self.tape.has_girths

    @cached_property
    def prior(self) -> Prior:
        return prior(self.sightings, self.sail, self.stance, self.optics, self.heel_deg, self.tape.has_girths)

    @cached_property
    def seen(self) -> Floats:
        """(2, all points): each stripe's curve and mark, then the luff line, then the corners."""
        sightings = self.sightings
        stripes = np.concatenate([sightings.curves, sightings.marks[:, None]], axis=1)
        return np.vstack([stripes.reshape(-1, 2), sightings.line, sightings.corners]).T

    @property
    def rows(self) -> dict[str, np.ndarray]:
        return row_places(self.sightings.count)

    @cached_property
    def owners(self) -> np.ndarray:
        """(rows before the prior's, stripes): whether a misfit depends on a stripe's own unknowns."""
        owners = np.zeros((self.rows["prior"][0], self.sightings.count), bool)
        for name in ("curve", "end_across", "end", "mark", "height", "girth", "taper"):
            for stripe, rows in enumerate(self.rows[name]):
                owners[rows, stripe] = True
        return owners

    def sigmas(self, anchors: Anchors, blur: float = 0.0) -> Floats:
        """The sigma of every row, with `blur` diagonals more on all that was seen."""
        sightings, rows = self.sightings, self.rows
        sigmas = np.ones(rows["prior"][-1] + 1)
        sigmas[rows["curve"]] = np.maximum(sightings.curve_sigmas, POSE_BLUR * sightings.chords)[:, None]
        sigmas[rows["end_across"]] = np.hypot(
            _FAIRED_END * sightings.curve_sigmas[:, None], 0.05 * sightings.end_sigmas
        )
        sigmas[rows["end"]] = np.hypot(sightings.end_sigmas, END_SIGMA * sightings.chords[:, None])
        sigmas[rows["mark"]] = np.hypot(sightings.mark_sigmas, anchors.mark_blur)
        on_luff = (anchors.heights > -0.02) & (anchors.heights < 1.02)
        sigmas[rows["line"]] = np.where(
            on_luff, sightings.line_sigma, max(sightings.line_sigma, _OFF_LUFF_SIGMA)
        )
        sigmas[rows["corner"]] = sightings.corner_sigmas[:, None]
        sigmas[rows["height"][0] : rows["taper"][0]] = self.tape.shares
        sigmas[: rows["taper"][0]] = np.hypot(sigmas[: rows["taper"][0]], blur)
        sigmas[rows["taper"]] = CHORD_SIGMA
        sigmas[rows["horizon"]] = np.hypot(
            np.hypot(sightings.horizon_sigma, blur) / self.optics.focal, HORIZON_SIGMA
        )
        return sigmas

    def picture(self, cameras: Cameras, x: Floats, heights: Floats, slide: Floats | None = None) -> tuple:
        """The model's points in the order of `seen`, (B, 2, all points), and their distances ahead.

        `slide`, (B,), moves all points along their curves.
        """
        unknowns = cameras.unknowns
        batch, count = unknowns["height"].shape
        section = unknowns.sections
        shift = np.zeros((batch, 1)) if slide is None else slide[:, None]
        log_cloth = (unknowns["log_mark"] - unknowns["log_luff"])[:, None] - unknowns["log_chord"]
        mark_x = place_from_leech(section, self.mark_m * np.exp(log_cloth))
        all_x = np.concatenate([np.broadcast_to(x, (batch, *x.shape)), mark_x[..., None]], axis=2)
        short = unknowns["short"][:, None] / np.exp(unknowns["log_chord"])[..., None]
        all_x[..., 0], all_x[..., -2] = short[..., 0], 1 - short[..., 1]
        all_x += shift[..., None]
        if slide is None:
            depth = np.empty_like(all_x)
            depth[..., :-1] = (section.transpose(1, 0, 2) @ arches(x).transpose(0, 2, 1)).transpose(1, 0, 2)
            depth[..., [0, -2, -1]] = (arches(all_x[..., [0, -2, -1]]) @ section[..., None])[..., 0]
        else:
            depth = (arches(all_x) @ section[..., None])[..., 0]
        up_luff = np.hstack([unknowns["height"], np.r_[heights, 1.0, 0.0] + shift])
        luff = model.luff_points(unknowns, up_luff)
        stripes = model.stripe_points(unknowns, luff[..., :count], all_x, depth).reshape(batch, 3, -1)
        clew = model.clew_point(unknowns)[..., None]
        return cameras.project(np.concatenate([stripes, luff[..., count:], clew], axis=2))

    def misfits(self, cameras: Cameras, anchors: Anchors) -> Floats:
        """Model less fact for every row but the prior's, (B, rows), before division by the sigmas."""
        unknowns = cameras.unknowns
        batch, count = unknowns["height"].shape
        flat, ahead = self.picture(cameras, anchors.x, anchors.heights)
        off, (tx, ty) = flat - self.seen, anchors.tangents
        along, across = off[:, 0] * tx + off[:, 1] * ty, off[:, 1] * tx - off[:, 0] * ty
        on_line = slice(-LINE_POINTS - len(CORNERS), -len(CORNERS))
        stripe_along = along[:, : on_line.start].reshape(batch, count, -1)
        stripe_across = across[:, : on_line.start].reshape(batch, count, -1)
        beside = unknowns["edge"] @ legvander(2 * anchors.heights - 1, model.EDGE_TERMS - 1).T
        blocks = [
            stripe_across[..., 1:-2],
            stripe_across[..., [0, -2]],
            stripe_along[..., [0, -2]],
            stripe_along[..., -1],
            across[:, on_line] + beside * np.exp(unknowns["log_focal"])[:, None] / ahead[:, on_line],
            np.stack([along[:, on_line.stop :], across[:, on_line.stop :]], axis=2),
            log_lengths_m(unknowns) - np.nan_to_num(np.log(self.tape.lengths_m)),
            unknowns["log_chord"] - usual_log_chords(unknowns),
            stance_misfit(self.stance, cameras, self.sail),
            cameras.altitudes(self.sightings.horizon) + HORIZON_DIP,
        ]
        return np.hstack([block.reshape(batch, -1) for block in blocks])

    def anchored(
        self, vector: Floats, start_from_sail: Floats, x: Floats, heights: Floats, slide: bool
    ) -> Anchors:
        """The anchors at these places. With `slide`, each moves a Newton step nearer to its sighting."""
        unknowns = Unknowns(np.tile(vector, (2, 1)))
        cameras, on_stripes = Cameras.of(unknowns, start_from_sail), x.size + len(x)
        (here, further), _ = self.picture(cameras, x, heights, np.array([0, _NUDGE]))
        velocity = (further - here) / _NUDGE
        velocity[:, -1] = 1, 0  # The clew lies on no curve.
        speed = np.maximum(np.hypot(*velocity), 1e-9)
        if slide:
            step = np.clip(((self.seen - here) * velocity).sum(0) / speed**2, -0.15, 0.15)
            x = np.clip(x + step[:on_stripes].reshape(len(x), -1)[:, :-1], -0.03, 1.03)
            x[:, 0], x[:, -1] = 0, 1
            heights = np.clip(heights + step[on_stripes : -len(CORNERS)], -0.1, 1.1)
        chord_m = np.exp(unknowns["log_luff"][0] + unknowns["log_chord"][0])
        mark_speed = speed[:on_stripes].reshape(len(x), -1)[:, -1]
        return Anchors(x, heights, velocity / speed, MARK_SIGMA_M * mark_speed / chord_m)


def log_lengths_m(unknowns: Unknowns) -> Floats:
    """What a tape would read on the model, in the order of `Tape.lengths_m`, as logarithms."""
    heights = np.log(np.maximum(unknowns["height"], 1e-3))
    girths = unknowns["log_chord"] + np.log(girth_over_chord(unknowns.sections))
    foot = unknowns["log_foot"][:, None]
    return np.hstack([heights, girths, np.zeros_like(foot), foot]) + unknowns["log_luff"][:, None]


def usual_log_chords(unknowns: Unknowns) -> Floats:
    """The chords of a smoothly tapered sail at the stripes' heights."""
    below_head = np.log(np.maximum(1 - unknowns["height"], 0.02))
    return unknowns["log_foot"][..., None] + unknowns["taper"][..., None] * below_head
