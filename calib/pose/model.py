"""A sail and a camera as one vector of unknowns, and the picture that they make.

The sail frame has its origin at the tack, x aft along the centreline, y to leeward and z along the normal
of the stripes' planes. Its unit is the straight distance from tack to head, so only `log_luff` is metric.
Every function takes a batch of vectors, (B, P), which makes Jacobians and error draws single calls.
"""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from analysis.sail.profile import TERMS, arches
from vision.types import Floats

BEND_TERMS = 5
SIDE_TERMS = 3
EDGE_TERMS = 4

_SHARED = {
    "turn": 3,  # rotation vector, after the starting rotation
    "aim": 2,  # where PIVOT falls in the picture, in picture diagonals
    "log_zoom": 1,  # diagonals per luff length, at PIVOT
    "log_focal": 1,  # in diagonals
    "centre": 2,  # the principal point's error, in diagonals
    "barrel": 1,  # radial distortion that no camera file has removed
    "log_luff": 1,  # tack to head, in metres
    "log_mark": 1,  # the marks' true distance from the leech, over the stated one
    "short": 2,  # how far the stripes stop before the luff, and before the leech
    "rake": 2,  # the luff's lean aft and to leeward, in radians
    "slope": 1,  # how far all the stripes rise towards the leech, in radians
    "bend": BEND_TERMS,  # weights of arches, forward
    "side": SIDE_TERMS,  # the same, to leeward
    "edge": EDGE_TERMS,  # how far the traced edge of the spar lies beside the luff: Legendre terms in height
    "log_foot": 1,
    "boom": 2,  # the foot's angle to leeward and upwards, in radians
    "heel": 1,  # the sail frame against the zenith, in radians: to leeward,
    "pitch": 1,  # and aft, which is the mast's rake and the hull's trim together
    "taper": 1,  # chord ≈ foot · (1 − height) ** taper
}
_OWN = {
    "height": 1,  # along the line from tack to head
    "log_chord": 1,
    "angle": 1,  # the chord against the centreline, to leeward, in radians
    "tilt": 2,  # the stripe's plane against z = const: slope along the chord, and across it
    "fullness": 1,  # the weight of the first arch: nearly the camber
    "form": TERMS - 1,  # the other arches' weights, over that
}
SHARED_COUNT, OWN_COUNT = sum(_SHARED.values()), sum(_OWN.values())
PIVOT = np.array([0.12, 0.03, 0.4])
"""Near the middle of the sail. Turning the camera about it keeps the unknowns nearly independent."""


def _places(sizes: dict[str, int]) -> dict[str, int | slice]:
    ends = accumulate(sizes.values())
    return {
        name: end - 1 if size == 1 else slice(end - size, end)
        for (name, size), end in zip(sizes.items(), ends, strict=True)
    }


_SHARED_PLACES, _OWN_PLACES = _places(_SHARED), _places(_OWN)


class Unknowns:
    """Named, writable views into vectors of unknowns. A stripe's own have an axis for the stripes."""

    def __init__(self, vectors: np.ndarray) -> None:
        self.vectors = vectors
        self._own = vectors[..., SHARED_COUNT:].reshape(*vectors.shape[:-1], -1, OWN_COUNT)

    @classmethod
    def zeros(cls, stripes: int) -> "Unknowns":
        return cls(np.zeros(SHARED_COUNT + stripes * OWN_COUNT))

    def __getitem__(self, name: str) -> np.ndarray:
        if name in _SHARED_PLACES:
            return self.vectors[..., _SHARED_PLACES[name]]
        return self._own[..., _OWN_PLACES[name]]

    def __setitem__(self, name: str, value: object) -> None:
        self[name][...] = value

    @property
    def sections(self) -> Floats:
        """The weights of each stripe's arches, (..., stripes, TERMS).

        Were these the unknowns, their prior would favour whatever pose made the sail flattest.
        """
        fullness = self["fullness"][..., None]
        return np.concatenate([fullness, fullness * self["form"]], axis=-1)


def luff_axes(unknowns: Unknowns) -> Floats:
    """Unit vectors up the luff, forward of it and to leeward of it: (B, 3, 3)."""
    aft, lee = unknowns["rake"].T
    axes = np.zeros((len(aft), 3, 3))
    sin_aft, cos_aft, sin_lee, cos_lee = np.sin(aft), np.cos(aft), np.sin(lee), np.cos(lee)
    axes[:, 0, 0], axes[:, 0, 1], axes[:, 0, 2] = sin_aft * cos_lee, sin_lee, cos_aft * cos_lee
    axes[:, 1, 0], axes[:, 1, 2] = -cos_aft, sin_aft
    axes[:, 2, 0], axes[:, 2, 1], axes[:, 2, 2] = -sin_aft * sin_lee, cos_lee, -cos_aft * sin_lee
    return axes


def luff_points(unknowns: Unknowns, heights: Floats) -> Floats:
    """Points of the luff at (B, N) shares of the way from tack to head: (B, 3, N)."""
    shapes = arches(np.clip(heights, -0.1, 1.1))
    local = np.empty((len(heights), 3, heights.shape[1]))
    local[:, 0] = heights
    local[:, 1] = (shapes[..., :BEND_TERMS] @ unknowns["bend"][..., None])[..., 0]
    local[:, 2] = (shapes[..., :SIDE_TERMS] @ unknowns["side"][..., None])[..., 0]
    return luff_axes(unknowns).transpose(0, 2, 1) @ local


def stripe_points(unknowns: Unknowns, luff_ends: Floats, x: Floats, depth: Floats) -> Floats:
    """Points at (B, stripes, N) places in the stripes' sections, given in chords: (B, 3, stripes, N)."""
    chord, angle, tilt = np.exp(unknowns["log_chord"]), unknowns["angle"], unknowns["tilt"]
    cos, sin, rise = chord * np.cos(angle), chord * np.sin(angle), tilt[..., 0] + unknowns["slope"][:, None]
    along = np.stack([cos * np.cos(rise), sin * np.cos(rise), chord * np.sin(rise)], axis=1)
    across = np.stack([-sin, cos, chord * tilt[..., 1]], axis=1)
    return luff_ends[..., None] + along[..., None] * x[:, None] + across[..., None] * depth[:, None]


def clew_point(unknowns: Unknowns) -> Floats:
    """(B, 3)."""
    angle, rise = unknowns["boom"].T
    direction = np.stack([np.cos(angle) * np.cos(rise), np.sin(angle) * np.cos(rise), np.sin(rise)], axis=1)
    return np.exp(unknowns["log_foot"])[:, None] * direction


def zenith(unknowns: Unknowns) -> Floats:
    """Straight up, in the sail frame: (B, 3)."""
    heel, pitch = unknowns["heel"], unknowns["pitch"]
    return np.stack([-np.sin(pitch), -np.sin(heel) * np.cos(pitch), np.cos(heel) * np.cos(pitch)], axis=1)


_CROSS = np.cross(np.eye(3)[:, None], np.eye(3)).transpose(0, 2, 1).reshape(3, 9)


def rotations(turn: Floats) -> Floats:
    """Rodrigues' formula: (B, 3) rotation vectors to (B, 3, 3)."""
    angle = np.sqrt((turn**2).sum(1) + 1e-20)[:, None, None]
    cross = (turn @ _CROSS).reshape(-1, 3, 3) / angle
    return np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * (cross @ cross)


@dataclass(frozen=True)
class Cameras:
    """A batch of cameras. The camera frame has x to the right, y down and z ahead."""

    unknowns: Unknowns
    cam_from_sail: Floats
    """(B, 3, 3). A reflection on one of the two tacks, so that leeward is always +y."""
    pivot_in_cam: Floats

    @classmethod
    def of(cls, unknowns: Unknowns, start_from_sail: Floats) -> "Cameras":
        pivot = np.column_stack([unknowns["aim"], np.exp(unknowns["log_focal"])])
        pivot /= np.exp(unknowns["log_zoom"])[:, None]
        return cls(unknowns, rotations(unknowns["turn"]) @ start_from_sail, pivot)

    @property
    def position(self) -> Floats:
        """(B, 3), in the sail frame."""
        return PIVOT - (self.pivot_in_cam[:, None] @ self.cam_from_sail)[:, 0]

    @property
    def up(self) -> Floats:
        """(B, 3): the zenith in the camera frame."""
        return (self.cam_from_sail @ zenith(self.unknowns)[..., None])[..., 0]

    def altitudes(self, points: Floats) -> Floats:
        """The sine of the angle above the horizontal of (N, 2) points of the picture: (B, N)."""
        flat = points - self.unknowns["centre"][:, None]
        flat = flat * (1 - self.unknowns["barrel"][:, None] * (flat**2).sum(-1))[..., None]
        focal, up = np.exp(self.unknowns["log_focal"])[:, None], self.up
        return ((flat @ up[:, :2, None])[..., 0] + focal * up[:, 2:]) / np.sqrt((flat**2).sum(-1) + focal**2)

    def project(self, points: Floats) -> tuple[Floats, Floats]:
        """(B, 3, N) points as (B, 2, N) in diagonals from the picture's centre, and their distance ahead."""
        in_cam = self.cam_from_sail @ (points - PIVOT[:, None]) + self.pivot_in_cam[..., None]
        ahead = np.maximum(in_cam[:, 2], 0.01)
        flat = in_cam[:, :2] * (np.exp(self.unknowns["log_focal"])[:, None] / ahead)[:, None]
        radius_squared = np.minimum(flat[:, 0] ** 2 + flat[:, 1] ** 2, 1.0)
        stretch = 1 + self.unknowns["barrel"][:, None] * radius_squared
        return flat * stretch[:, None] + self.unknowns["centre"][..., None], ahead
