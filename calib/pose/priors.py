"""What is assumed of a sail and a photographer before the photo is looked at.

Most of it is far looser than what a photo shows, and only keeps the fit defined where the photo is silent.
calib/shape/withheld.py withholds any figure that is not known much better than it is assumed here. The values
are ours, from the proportions of ordinary Bermudan rigs; docs/internals/geometry.md lists those
that reach the sigmas.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis.sail.profile import FORM_SIGMAS, FULLNESS_SIGMA, USUAL_FORM, USUAL_FULLNESS
from calib.pose.model import PIVOT, Cameras, Unknowns, clew_point, zenith
from calib.pose.observations import Sightings
from vision.types import Floats, Sail

Stance = Literal["foot", "windward", "leeward"]

DEGREE = np.pi / 180
TILT_SIGMA = 0.15 * DEGREE
"""How far one stripe's plane may lie from parallel with the rest, until the photo shows more."""
SLOPE_SIGMA = 0.6 * DEGREE
"""How far all the stripes may rise or fall towards the leech, until the photo shows more, as it often does:
lofts lay them by the boom, a seam or the waterline. From the side a slope mimics another angle of view."""
JIB_FULLNESS = 0.14
"""A jib is cut about two points fuller than a main."""
JIB_TACK_DROP = 0.06
"""In luff lengths. A main's tack is at the gooseneck, and a jib's about 0.7 m lower, on the deck."""
FULLNESS_LIKENESS, FORM_LIKENESS = 0.75, 0.5
"""Correlations between the sections of neighbouring stripes."""
CHORD_SIGMA = 0.07
"""Of a chord about the sail's smooth taper, as a share."""
TWIST_DEG, TWIST_SIGMA_DEG = 14.0, 12.0
"""From foot to head."""
BEND_SIGMA = 0.009
"""Of the mast's greatest bend, or the stay's sag, in luff lengths."""
MAST_CURVE = np.array([1, 0.3, -1.1, 0, 0])
"""The usual proportions of a bend's arches. A mast carries no moment at its ends, so it straightens there as
a sine does, and it tapers, so it bends most a little above half height."""
USUAL_HEEL_DEG, ANY_HEEL_SIGMA_DEG = 13.0, 8.0
"""From upright to about 30°, at two sigma."""
TOLD_HEEL_SIGMA_DEG = 1.0
"""An inclinometer read to a degree, at about the moment of the photo."""
SIDE_BEND_SIGMAS = (0.0011, 0.0005, 0.0003)
"""A mast's bend abeam, which a side photo from off the beam cannot tell from its bend forward."""
LEEWARD_EDGE_SIGMA = 0.0005
"""Of each curved term of a main's traced luff. From leeward the belly may overlap the mast."""
ANY_TACK_ANGLE_SIGMA = 1.2 * DEGREE
"""How far a main's stripes may be from square to its luff, where no girth checks it.
From the side that passes for a view from off the beam."""
GAP_SIGMAS = np.array([1.8, 1.2])
"""The sigma of a gap at the luff and at the leech, over what was seen of it. The maps miss much of a gap
at a mast, and may take a mast of the cloth's colour for one, so a gap is allowed for and not assumed."""

# Mean and sigma of each unknown, in the units of calib/pose/model.py.
_ANY_SAIL: dict[str, tuple] = {
    "turn": (0, 3),
    "aim": (0, 3),
    "log_zoom": (0, 10),
    "log_mark": (0, 0.002),
    "short": (0, (0.0002, 0.00001)),
    "log_luff": (np.log(11), 1.0),
    "edge": (0, (0.0006, 0.0004, 0.0001, 0.00006)),
    "log_foot": (np.log(0.35), 0.25),
    "log_chord": (-1.5, 10),
    "pitch": (1 * DEGREE, 2.5 * DEGREE),
    "tilt": (0, TILT_SIGMA),
    "slope": (0, SLOPE_SIGMA),
}
_BY_SAIL: dict[Sail, dict[str, tuple]] = {
    "main": {
        "rake": (0, (0.4 * DEGREE, 0.2 * DEGREE)),
        "bend": (0.007 * MAST_CURVE, (BEND_SIGMA, 0.005, 0.004, 0.002, 0.0015)),
        "side": (0, (0.0007, 0.0005, 0.0003)),
        "boom": ((6 * DEGREE, 0), (6 * DEGREE, 1 * DEGREE)),
        "taper": (0.72, 0.2),
        "fullness": (USUAL_FULLNESS, FULLNESS_SIGMA),
    },
    "jib": {
        "rake": ((16 * DEGREE, 0), (5 * DEGREE, 0.5 * DEGREE)),
        "bend": ((-0.005, 0, 0, 0, 0), (BEND_SIGMA, 0.004, 0.006, 0.0015, 0.001)),
        "side": ((0.004, 0, 0), (0.004, 0.0015, 0.0015)),
        "boom": ((10 * DEGREE, 4 * DEGREE), (5 * DEGREE, 7 * DEGREE)),
        "taper": (0.95, 0.15),
        "fullness": (JIB_FULLNESS, FULLNESS_SIGMA),
    },
}
UNDER_THE_FOOT = np.array([0.5, -0.02, 0.0]), np.array([0.2, 0.04, 0.03])
"""Mean and sigma of the camera's place: along the foot, to leeward of it, and above the tack."""
OFF_THE_BOAT = np.array([0, -0.04, np.log(2.8)]), np.array([32 * DEGREE, 0.08, 0.8])
"""Likewise its bearing aft of the beam, its true height above a main's tack, and the log of its distance."""
ROLL_SIGMA = 5 * DEGREE
"""How level a side photo is held, whichever way up."""


@dataclass(frozen=True)
class Optics:
    """What is known of the lens beforehand. Lengths are in picture diagonals."""

    focal: float
    focal_share: float
    """The focal length's sigma, as a share of it."""
    centre_sigma: float
    barrel_sigma: float


@dataclass(frozen=True)
class Prior:
    """A Gaussian over the unknowns: `whitening @ (unknowns − mean)` has unit variance, a row for each."""

    mean: Floats
    whitening: Floats


def prior(
    sightings: Sightings, sail: Sail, stance: Stance, optics: Optics, heel_deg: float | None, taped: bool
) -> Prior:
    """The prior for a sail with these stripes."""
    stripes = sightings.count
    mean, sigma = Unknowns.zeros(stripes), Unknowns.zeros(stripes)
    for name, (value, spread) in (_ANY_SAIL | _BY_SAIL[sail]).items():
        mean[name], sigma[name] = value, spread
    heel = (USUAL_HEEL_DEG, ANY_HEEL_SIGMA_DEG) if heel_deg is None else (heel_deg, TOLD_HEEL_SIGMA_DEG)
    mean["heel"], sigma["heel"] = np.radians(heel)
    if stance != "foot" and sail == "main":
        sigma["side"] = SIDE_BEND_SIGMAS
        if stance == "leeward":
            sigma["edge"][2:] = LEEWARD_EDGE_SIGMA
        if not taped:
            sigma["rake"][0] = ANY_TACK_ANGLE_SIGMA
    step = 1 / (stripes + 1)
    mean["log_focal"], sigma["log_focal"] = np.log(optics.focal), optics.focal_share
    sigma["centre"], sigma["barrel"] = optics.centre_sigma, optics.barrel_sigma
    mean["height"], sigma["height"] = step * np.arange(1, stripes + 1), 0.16
    gaps = GAP_SIGMAS * sightings.gaps(np.exp(mean["log_foot"]) * (1 - mean["height"]) ** mean["taper"])
    sigma["short"] = np.hypot(sigma["short"], gaps)
    sigma["edge"][0] = np.hypot(sigma["edge"][0], gaps[0])  # The luff is traced through the tapes' ends.
    mean["angle"] = mean["boom"][0] + TWIST_DEG * DEGREE * mean["height"]
    sigma["angle"] = TWIST_SIGMA_DEG * DEGREE * np.sqrt(step) * 0.75
    mean["form"], sigma["form"] = USUAL_FORM, FORM_SIGMAS

    index = Unknowns(np.arange(len(mean.vectors)))
    follows = np.eye(len(mean.vectors))
    follows[index["angle"], np.r_[index["boom"][0], index["angle"][:-1]]] = -1
    for name, likeness in (("fullness", FULLNESS_LIKENESS), ("form", FORM_LIKENESS)):
        follows[index[name][1:], index[name][:-1]] = -likeness
        sigma[name][1:] *= np.sqrt(1 - likeness**2)
    if sail == "main":
        follows[index["bend"][1:], index["bend"][0]] = -MAST_CURVE[1:]
    return Prior(mean.vectors, follows / sigma.vectors[:, None])


def usual_position(stance: Stance, sail: Unknowns, distance: float, bearing: float) -> Floats:
    """Where the camera most likely is, in the sail frame."""
    if stance == "foot":
        return np.array([UNDER_THE_FOOT[0][0] * np.exp(sail["log_foot"]), 0.0, 0.0])
    abeam = distance * np.cos(bearing) * (1 if stance == "leeward" else -1)
    heel = sail["heel"]
    return np.array([PIVOT[0] + distance * np.sin(bearing), abeam * np.cos(heel), abeam * np.sin(heel)])


def bearings(stance: Stance, position: Floats) -> Floats:
    """Of (B, 3) cameras off the boat: the angle aft of the beam."""
    return np.arctan2(position[:, 0] - PIVOT[0], position[:, 1] * (1 if stance == "leeward" else -1))


def share_along_foot(cameras: Cameras) -> Floats:
    """How far aft each camera is: 0 at the tack, and 1 at the clew."""
    return cameras.position[:, 0] / clew_point(cameras.unknowns)[:, 0]


def stance_misfit(stance: Stance, cameras: Cameras, sail: Sail = "main") -> Floats:
    """How unusual each camera's place and roll are, in sigmas: (B, 4)."""
    position = cameras.position
    if stance == "foot":
        along, clew = share_along_foot(cameras), clew_point(cameras.unknowns)
        found, (usual, sigma) = [along, position[:, 1] - along * clew[:, 1], position[:, 2]], UNDER_THE_FOOT
        roll = np.zeros(len(position))
    else:
        height = (position * zenith(cameras.unknowns)).sum(1) - JIB_TACK_DROP * (sail == "jib")
        found = [bearings(stance, position), height, np.log(np.linalg.norm(position, axis=1))]
        usual, sigma = OFF_THE_BOAT
        roll = (np.arctan2(*cameras.up[:, :2].T) + np.pi / 4) % (np.pi / 2) - np.pi / 4
    return np.column_stack([(np.stack(found, axis=1) - usual) / sigma, roll / ROLL_SIGMA])
