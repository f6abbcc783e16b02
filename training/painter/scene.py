"""What a picture shows, as plain values, and seeded random choices of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
from numpy.random import Generator

T = TypeVar("T")

HAZARDS = (
    "lettering",  # sail numbers across a stripe
    "battens",  # strong battens, some on a stripe's end
    "seams",  # dark seams from luff to leech
    "window",
    "shadows",  # of rigging, and of the other sail
    "wrinkles",
    "telltales",
    "glare",
    "second_stripes",  # the other sail is striped too
    "shore",
    "short_stripes",  # the tape stops 2 cm before the luff
)
MARKS = ("tick", "gap", "patch", "mid", "none")

WHITE, BLACK, NAVY = (235, 235, 232), (25, 25, 28), (28, 40, 105)
RED, ORANGE, GREEN, YELLOW = (185, 35, 40), (245, 135, 40), (25, 115, 70), (235, 215, 60)
CLOTHS_AND_TAPES = (
    ((228, 228, 226), (NAVY, RED, BLACK, GREEN, ORANGE)),
    ((205, 212, 220), (NAVY, RED, BLACK, (50, 100, 190))),
    ((160, 163, 168), (BLACK, RED, NAVY)),
    ((215, 195, 135), (BLACK, RED, NAVY)),
    ((62, 65, 74), (WHITE, ORANGE, YELLOW, (130, 190, 235), (225, 60, 60))),
)


@dataclass(frozen=True)
class Scene:
    """One picture. The defaults are a clean mainsail seen from the foot."""

    seed: int = 0
    """Decides everything that has no field: clouds, lettering, light, noise."""
    view: str = "foot"
    """"foot", "windward" or "leeward"."""
    sail: str = "main"
    mirrored: bool = False
    """The other tack."""
    size_px: tuple[int, int] = (1600, 1200)
    """Width and height."""

    luff_m: float = 11.0
    foot_m: float = 3.9
    head_m: float = 0.14
    """Width of the head."""
    roach: float = 0.08
    """Round of the leech over the foot's length."""
    clew_lift: float = 0.0
    """Of the clew above the tack, over the sail's height. Sections then have no metric truth."""
    rake_deg: float = 17.0
    """Of the jib's luff against the mast."""
    bend_m: float = 0.1
    """Greatest mast bend, or greatest sag of a jib's luff."""
    sheet_deg: float = 4.0
    twist_deg: float = 13.0
    """From foot to head."""
    camber_pct: tuple[float, float] = (10.0, 13.0)
    draft_pct: tuple[float, float] = (39.0, 44.0)
    """At a quarter and at three quarters of the height."""
    knuckle: float = 0.5
    """0 makes a section of two parabolas, 1 a curve with a rounder entry and a straighter exit."""

    heights: tuple[float, ...] = (0.25, 0.5, 0.75)
    """Of the stripes, as shares of the luff."""
    tape_m: float = 0.04
    mark: str = "tick"
    mark_m: float = 0.3
    mark_slant: float = 0.0
    """0 sets a mark square to its stripe, 1 parallel to the leech."""
    cloth_rgb: tuple[int, int, int] = CLOTHS_AND_TAPES[0][0]
    tape_rgb: tuple[int, int, int] = NAVY
    patch_rgb: tuple[int, int, int] | None = None
    """Colour of a patch mark, if it is not the tape's."""
    mast_rgb: tuple[int, int, int] = (60, 60, 64)
    hazards: tuple[str, ...] = ()

    standoff: float = 0.25
    """Foot view: from the cloth to the camera, over the foot's length. Under 0.15 is grazing."""
    range_luffs: float = 2.3
    bearing_deg: float = 12.0
    """Side views: the camera's distance, and its angle aft of abeam."""
    heel_deg: float = 15.0
    roll_deg: float = 0.0
    k1: float = 0.0
    """Radial distortion in OpenCV's model; barrel is negative."""
    cut: bool = False
    """An end of the lowest stripe is out of the frame."""
    blur_px: float = 0.6
    noise: float = 2.0
    """In grey levels."""
    jpeg_quality: int = 90


def random_scene(seed: int, *, hard: bool = True, **fixed: Any) -> Scene:
    """A varied scene. `hard` adds hazards, thin tape and grazing views; keywords fix fields of `Scene`."""
    rng = np.random.default_rng([seed, 1])
    view = fixed.get("view", _pick(rng, ["foot", "windward", "leeward"], [0.62, 0.28, 0.1]))
    sail = fixed.get("sail", _pick(rng, ["main", "jib"], [0.7, 0.3] if view == "foot" else [0.9, 0.1]))
    fields = _shape(rng, sail) | _looks(rng, hard) | _camera(rng, view, hard)
    return replace(Scene(seed=seed, view=view, sail=sail, **fields), **fixed)


def _pick(rng: Generator, options: Sequence[T], odds: Sequence[float] | None = None) -> T:
    return options[rng.choice(len(options), p=odds)]


def _shape(rng: Generator, sail: str) -> dict[str, Any]:
    luff, rake = rng.uniform(6, 16), rng.uniform(14, 20)
    camber, draft = rng.uniform(8, 14), rng.uniform(34, 46)
    main = sail == "main"
    count = _pick(rng, range(1, 9), [0.05, 0.09, 0.54, 0.16, 0.07, 0.04, 0.025, 0.025])
    heights = np.linspace(0.22, 0.8, count) if count > 4 else np.arange(1, count + 1) / (count + 1)
    return {
        "luff_m": round(luff, 2),
        "foot_m": luff
        * (rng.uniform(0.32, 0.4) if main else np.sin(np.radians(rake)) * rng.uniform(0.95, 1.1)),
        "head_m": luff * (_pick(rng, [0.012, 0.06], [0.85, 0.15]) if main else 0.006),
        "roach": rng.uniform(0.02, 0.15) if main else rng.uniform(-0.02, 0.04),
        "rake_deg": rake,
        "bend_m": luff * rng.uniform(0.002, 0.016 if main else 0.009),
        "sheet_deg": rng.uniform(1, 8) if main else rng.uniform(7, 12),
        "twist_deg": rng.uniform(7, 20),
        "camber_pct": (camber, camber + rng.uniform(-1, 4)),
        "draft_pct": (draft, draft + rng.uniform(-1, 6)),
        "knuckle": rng.uniform(0, 1),
        "heights": tuple((heights + rng.uniform(-0.012, 0.012, count)).tolist()),
    }


def _looks(rng: Generator, hard: bool) -> dict[str, Any]:
    cloth, tapes = _pick(rng, CLOTHS_AND_TAPES, [0.35, 0.15, 0.15, 0.12, 0.23])
    return {
        "cloth_rgb": cloth,
        "tape_rgb": _pick(rng, tapes),
        "patch_rgb": _pick(rng, [None, _pick(rng, tapes)]),
        "mast_rgb": _pick(rng, [(35, 35, 38), (238, 238, 238), (150, 153, 158), cloth]),
        "tape_m": rng.uniform(0.025, 0.055) if hard else rng.uniform(0.035, 0.06),
        "mark": _pick(rng, MARKS, [0.36, 0.17, 0.17, 0.15, 0.15]),
        "mark_slant": _pick(rng, [0.0, 1.0]),
        "hazards": tuple(name for name in HAZARDS if rng.random() < 0.5 and hard),
    }


def _camera(rng: Generator, view: str, hard: bool) -> dict[str, Any]:
    quarter_turns = _pick(
        rng, range(4), [0.55, 0.15, 0.15, 0.15] if view == "foot" else [0.85, 0.05, 0.05, 0.05]
    )
    upright = (view != "foot") != (quarter_turns % 2 == 1)
    return {
        "mirrored": bool(rng.integers(2)),
        "size_px": (1200, 1600) if upright else (1600, 1200),
        "standoff": rng.uniform(0.1, 0.26) if hard else rng.uniform(0.2, 0.32),
        "range_luffs": rng.uniform(1.7, 3.2),
        "bearing_deg": rng.uniform(-12, 28),
        "heel_deg": rng.uniform(8, 22),
        "roll_deg": 90 * quarter_turns + rng.normal(0, 18 if view == "foot" else 3),
        "cut": bool(rng.random() < 0.15 and hard and view == "foot"),
        "blur_px": rng.uniform(0.45, 0.9),
        "noise": rng.uniform(1, 4 if hard else 2.5),
        "jpeg_quality": int(rng.integers(70 if hard else 88, 95)),
    }
