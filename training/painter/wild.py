"""Pictures like those that people really take, with labels to learn from: any bearing, any gear, a fleet."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from numpy.random import Generator
from scipy.spatial.transform import Rotation

from training.example import Example, compressed
from training.painter.backdrop import paint_backdrop
from training.painter.boat import expose
from training.painter.cloth import ROWS
from training.painter.gear import sketch_gear
from training.painter.lens import Lens, axes_towards, place_lens, zenith
from training.painter.palette import cloth_colour, tape_colour, vivid
from training.painter.picture import RUN, Painted, Picture, ends_of, lines_of
from training.painter.scene import Scene, random_scene
from training.painter.shape import Sail
from training.painter.wild_cloth import Daylight, WildCloth

SIZES_PX = ((1280, 960), (960, 1280), (1088, 1088))
TAPE_M, TAPE_SPREAD, TAPE_LIMITS_M = 0.029, 0.42, (0.013, 0.095)
"""The median width, and the spread of its logarithm, with which tape comes out as thin as in real photos.
Painted broader, it teaches that a thin dark line is a seam."""
RIM = {"luff": (0 * RUN, RUN), "head": (RUN, RUN**0), "leech": (RUN**0, 1 - RUN), "foot": (1 - RUN, 0 * RUN)}
"""Each edge's shares of the girth and of the height, in order round the cloth."""
SMALL = 11 / 16
"""The size of the pictures for the network of ends, at which a stripe is about as long as it will see it."""
SEE_THROUGH, DARKEST_BEHIND = 0.45, 0.33
"""Of those, the share in which what lies behind the cloth shows through it, and by how much at most."""
FROM_LEEWARD = 0.2
"""Of those, the further share that is taken from leeward, where the jib or the belly may hide a luff."""
FOOT_SEEDS, FOOT_SEED_STEP = 2_000_000, 100
"""Far from the seeds that are scored. Among so many in a row, some picture is from the foot."""


def paint_example(seed: int, backdrops: Sequence[Path] = ()) -> Example:
    """The same seed and backdrops always give the same picture."""
    pixels, picture, aboard = _paint(seed, backdrops)
    places = picture.places.reshape(*picture.shape, 3)
    return Example.of(pixels, places, lines_of(picture, picture.sails), aboard)


def paint_foot_example(number: int, backdrops: Sequence[Path] = ()) -> Example:
    """One of those that are taken from the foot."""
    seeds = itertools.count(FOOT_SEEDS + FOOT_SEED_STEP * number)
    return paint_example(next(seed for seed in seeds if stand_of(seed) == "foot"), backdrops)


def paint_ends_example(seed: int, backdrops: Sequence[Path] = ()) -> Example:
    """A smaller picture, never from the foot, for the network of ends."""
    pixels, picture, aboard = _paint(seed, backdrops, small=True)
    return Example.of(pixels, picture.places.reshape(*picture.shape, 3), ends_of(picture), aboard)


def paint_with_truth(seed: int, backdrops: Sequence[Path] = ()) -> tuple[np.ndarray, dict[str, Any]]:
    """That picture, and what a real photo's truth file would say of it. Boats further off are ignored.

    `outlines` has each sail that lies wholly in the frame, with any edge that gear or another sail hides,
    and those of its `corners` that show. `shapes` has each sail's size, and its tapes from end to end.
    """
    pixels, picture, _ = _paint(seed, backdrops)
    truth: dict[str, Any] = {"sails": {"main": [], "jib": []}, "ignore": [], "outlines": [], "shapes": {}}
    for painted in picture.sails:
        lines, rim = lines_of(picture, [painted]), [painted.sail.point(*edge) for edge in RIM.values()]
        nearest = painted.lens is picture.lens and not painted.cloth.spinnaker
        if nearest:
            truth["shapes"][painted.sail.cut.sail] = _shape(painted)
        if nearest and picture.lens.holds(np.array(rim)).all():
            edges = [(name, picture.lens.project(edge).tolist()) for name, edge in zip(RIM, rim, strict=True)]
            corners = [corner[0].tolist() for corner in lines["corner"]]
            truth["outlines"].append({"kind": painted.sail.cut.sail, "edges": edges, "corners": corners})
        for line in lines["stripe"]:
            if painted.lens is picture.lens:
                whole = all(any((tip == end).all() for tip in lines["tip"]) for end in line[[0, -1]])
                truth["sails"][painted.sail.cut.sail].append({"points_px": line.tolist(), "whole": whole})
            else:
                truth["ignore"].append(line.tolist())
    return pixels, truth


def _shape(painted: Painted) -> dict[str, Any]:
    """Lengths are of a tape continued to both edges; the rest, of the level section at its middle."""
    sail, stripes = painted.sail, []
    for aft, up in painted.cloth.stripes:
        ups = np.polyval(np.polyfit(aft, up, 1), RUN)
        points = sail.point(RUN, ups)
        tape = {
            "points_px": painted.lens.project(sail.point(aft, up)).tolist(),
            "height_m": float(ups[0] * sail.cut.luff_m),
            "chord_m": float(np.linalg.norm(points[-1] - points[0])),
            "girth_m": float(np.linalg.norm(np.diff(points, axis=0), axis=1).sum()),
        }
        stripes.append(sail.figures(float(up.mean())) | tape)
    return {"luff_m": sail.cut.luff_m, "foot_m": sail.cut.foot_m, "stripes": stripes}


def stand_of(seed: int) -> str:
    """Where `paint_with_truth` takes this picture from: "afar", "foot" or "deck"."""
    return _start(seed, small=False)[1]


def _start(seed: int, small: bool) -> tuple[Generator, str]:
    rng = np.random.default_rng([seed, 7 if small else 3])
    return rng, str(rng.choice(["afar", "foot", "deck"], p=[0.93, 0, 0.07] if small else [0.76, 0.12, 0.12]))


def _paint(seed: int, backdrops: Sequence[Path], small: bool = False) -> tuple[np.ndarray, Picture, bool]:
    """The photo, what it shows, and whether it was taken aboard."""
    rng, stand = _start(seed, small)
    scale = SMALL if small else 1
    size_px = tuple(round(scale * side) for side in SIZES_PX[rng.integers(3)])
    scene = random_scene(seed, view="foot" if stand == "foot" else "windward", size_px=size_px)
    scene = replace(
        scene, standoff=rng.uniform(0.03, 0.3), heel_deg=rng.uniform(0, 26), roll_deg=rng.normal(0, 3)
    )
    sails = _sails(rng, close_hauled=stand == "foot")
    if small:
        sails = [_retrimmed(sail, rng) for sail in sails]
    lens = _lens(stand, scene, sails, rng, small)
    picture = Picture(_backdrop(scene, lens, backdrops, rng), lens)
    sun = rng.normal(size=3) * (1, 1, 0.6)
    daylight = Daylight(sun / np.linalg.norm(sun), rng.uniform(0, 0.6), lens.position)
    tint = rng.choice([1.2, 1.15, 1.1, 1.0, 1.0, 0.85, 0.6]) * (
        1 + rng.normal(0, 0.05) * np.array([1, 0, -1.2])
    )
    boats = [(sails, lens)]
    if stand == "afar" and rng.random() < 0.35:
        for _ in range(rng.integers(1, 2 if small else 4)):
            boats.append((_sails(rng), _another_boat(scene, lens, sails[0].cut.luff_m, rng)))
    for (main, jib, *kite), own_lens in boats[::-1]:
        hoisted = [main] * (rng.random() < 0.96 or stand == "foot") + [jib] * (
            rng.random() < 0.9 or stand == "foot"
        )
        for sail in hoisted + kite:
            light = replace(daylight, eye=own_lens.position)
            cloth = WildCloth(sail, rng, light, any(sail is k for k in kite), round(scale * ROWS))
            picture.add_sail(sail, cloth, own_lens, tint.astype(np.float32), stand != "afar")
        for layer, hides in zip(sketch_gear(main, jib, own_lens, rng), (True, False), strict=True):
            picture.add_gear(layer, tint, hides)
    if small and rng.random() < SEE_THROUGH:
        picture.show_through(rng.uniform(0, DARKEST_BEHIND), rng.uniform(0.6, 3))
    scene = replace(scene, hazards=("glare",) * (rng.random() < 0.15), noise=rng.uniform(0, 2))
    pixels = expose(
        picture.rgb.reshape(*picture.shape, 3), replace(scene, blur_px=rng.uniform(0.25, 0.55)), rng
    )
    return compressed(pixels, int(rng.integers(75, 96))), picture, stand != "afar"


def _sails(rng: Generator, close_hauled: bool = False) -> list[Sail]:
    """Main, jib and perhaps a spinnaker, with the main's tack at the origin."""
    luff, eased = rng.uniform(7, 16), 0.0 if close_hauled or rng.random() < 0.65 else rng.uniform(5, 45)
    main = _dressed(random_scene(int(rng.integers(2**31)), sail="main"), rng)
    main = replace(
        main,
        luff_m=luff,
        foot_m=luff * rng.uniform(0.28, 0.43),
        head_m=luff * (0.012 if rng.random() < 0.75 else rng.uniform(0.04, 0.14)),
        roach=rng.uniform(0, 0.22),
        bend_m=luff * rng.uniform(0, 0.016),
        sheet_deg=main.sheet_deg + eased,
    )
    jib = _dressed(random_scene(int(rng.integers(2**31)), sail="jib"), rng)
    if rng.random() < 0.6:
        jib = replace(jib, cloth_rgb=main.cloth_rgb, tape_rgb=main.tape_rgb, tape_m=main.tape_m)
    drop, rake = luff * rng.uniform(0.04, 0.1), np.radians(jib.rake_deg)
    hoist = luff * rng.uniform(0.72, 0.97) + drop
    overlap = rng.uniform(0.8, 1.08) if rng.random() < 0.6 else rng.uniform(1.1, 1.55)
    base = hoist * np.tan(rake)
    jib = replace(
        jib,
        luff_m=hoist / np.cos(rake),
        foot_m=base * overlap,
        sheet_deg=jib.sheet_deg + 0.6 * eased + 2,
        camber_pct=tuple(np.add(jib.camber_pct, rng.uniform(0, 6))),
    )
    tack = np.array([-base - 0.025 * luff, 0, -drop])
    sails = [Sail(main, np.zeros(3)), Sail(jib, tack)]
    if eased > 15 and rng.random() < 0.55:
        red, green, blue = vivid(rng) if rng.random() < 0.7 else (235, 235, 235)
        kite = replace(jib, luff_m=1.15 * luff, foot_m=0.6 * luff, cloth_rgb=(red, green, blue), heights=())
        kite = replace(kite, camber_pct=(22, 28), roach=0.45, bend_m=-0.15 * luff, sheet_deg=eased + 15)
        sails.append(Sail(kite, tack - (0.1 * luff, 0, 0)))
    return sails


def _retrimmed(sail: Sail, rng: Generator) -> Sail:
    """As cruisers and tired sails set: deeper, more twisted, and with a high clew."""
    cut, slack = sail.cut, rng.random() * (rng.random() < 0.5)
    lift = rng.uniform(0, 0.16) * (rng.random() < 0.55) if cut.sail == "jib" else rng.uniform(-0.01, 0.04)
    cut = replace(
        cut,
        clew_lift=lift,
        twist_deg=cut.twist_deg + slack * rng.uniform(0, 18),
        camber_pct=tuple(np.add(cut.camber_pct, slack * rng.uniform(0, 5))),
        draft_pct=tuple(np.subtract(cut.draft_pct, rng.uniform(0, 6))),
        roach=cut.roach + (rng.uniform(-0.06, 0.08) if cut.sail == "jib" else 0),
    )
    return replace(sail, cut=cut)


def _dressed(scene: Scene, rng: Generator) -> Scene:
    cloth, count = cloth_colour(rng), rng.choice(7, p=[0.24, 0.13, 0.17, 0.34, 0.08, 0.02, 0.02])
    heights = (np.arange(count) + 1) / (count + 1) + rng.normal(0, 0.05 / max(count, 1) ** 0.7, count)
    heights += rng.uniform(-0.2, 0.04) * (1 - heights) * (rng.random() < 0.3)
    return replace(
        scene,
        cloth_rgb=tuple(cloth.astype(int).tolist()),
        tape_rgb=tuple(tape_colour(rng, cloth).astype(int).tolist()),
        tape_m=float(np.clip(rng.lognormal(np.log(TAPE_M), TAPE_SPREAD), *TAPE_LIMITS_M)),
        heights=tuple(np.clip(np.sort(heights), 0.04, 0.88).tolist()),
        mark=str(rng.choice(["none", "mid", "tick", "gap", "patch"], p=[0.7, 0.12, 0.1, 0.04, 0.04])),
    )


def _lens(stand: str, scene: Scene, sails: list[Sail], rng: Generator, for_ends: bool) -> Lens:
    subject, luff, upward = sails[int(rng.random() < 0.35)], sails[0].cut.luff_m, zenith(scene)
    if stand == "foot":
        lens = place_lens(
            replace(scene, foot_m=subject.cut.foot_m, heights=subject.cut.heights), subject, rng
        )
        if rng.random() < 0.4:  # the tracer's closer look at the head
            axes = axes_towards(
                subject.point(0.5, 0.6) - lens.position, -lens.axes[1], replace(scene, mirrored=False)
            )
            return replace(lens, axes=axes, focal_35mm=int(rng.integers(45, 90)))
        return replace(lens, focal_35mm=max(13, min(lens.focal_35mm, int(rng.integers(13, 45)))))
    if stand == "deck":
        position = luff * np.array(
            [rng.uniform(-0.25, 0.45), rng.uniform(-0.13, 0.04), rng.uniform(-0.04, 0.03)]
        )
        aim = subject.point(0.4, rng.uniform(0.1, 0.45)) - position
        return Lens(position, axes_towards(aim, upward, scene), int(rng.integers(14, 32)), scene.size_px, 0.0)
    bearing = (
        rng.uniform(-np.pi, np.pi)
        if rng.random() < 0.55
        else rng.normal(0, 0.7) + np.pi * (rng.random() < 0.45)
    )
    if for_ends and rng.random() < FROM_LEEWARD:
        bearing = rng.normal(np.pi - 0.2, 0.65)
    away = np.sin(bearing) * np.array([1, 0, 0]) - np.cos(bearing) * np.cross(upward, [1, 0, 0])
    distance, rise = luff * np.exp(rng.uniform(0.3, 2)), rng.uniform(0.1, 0.7) * (rng.random() < 0.1)
    position = distance * (away + rise * upward) + upward * rng.uniform(-0.5, 1.5)
    # The share of the luff that the picture's height spans: the whole boat, or only a part of it.
    span = rng.uniform(1.1, 1.45) if rng.random() < 0.5 else rng.uniform(0.4, 1.1)
    lowest = rng.uniform(-0.24, -0.08) + rng.uniform(0, max(1.1 - span, 0)) * (rng.random() < 0.3)
    aim = luff * np.array([rng.normal(0.03, 0.05), 0.03, lowest + span / 2]) - position
    focal_px = scene.size_px[1] * np.linalg.norm(aim) / (span * luff)
    focal_35mm = round(focal_px * np.hypot(36, 24) / np.hypot(*scene.size_px))
    return Lens(position, axes_towards(aim, upward, scene), focal_35mm, scene.size_px, 0.0)


def _another_boat(scene: Scene, lens: Lens, luff_m: float, rng: Generator) -> Lens:
    """The same camera in the axes of a boat further off."""
    upward = zenith(scene)
    ahead = -lens.position + upward * (lens.position @ upward)
    further = rng.uniform(0.15, 1) if rng.random() < 0.6 else rng.uniform(1, 5)
    place = ahead * further + lens.axes[0] * luff_m * rng.uniform(-0.7, 0.7) * (1 + further)
    turn = Rotation.from_rotvec(upward * rng.normal(0, rng.choice([0.1, 1.5]))).as_matrix()
    return replace(lens, position=(lens.position - place) @ turn, axes=lens.axes @ turn)


def _backdrop(scene: Scene, lens: Lens, backdrops: Sequence[Path], rng: Generator) -> np.ndarray:
    looking_up = lens.axes[2] @ zenith(scene) > 0.45
    if not backdrops or rng.random() < (0.45 if looking_up else 0.15):
        return paint_backdrop(replace(scene, view="foot" if looking_up else "windward"), lens, rng)
    photo = cv2.imread(str(backdrops[int(rng.integers(len(backdrops)))]), cv2.IMREAD_COLOR_RGB)
    assert photo is not None
    share = rng.uniform(0.2, 0.5) if looking_up else rng.uniform(0.5, 1)
    width, height = np.array(scene.size_px) * share * min(np.array(photo.shape[1::-1]) / scene.size_px)
    left, top = int(rng.uniform(0, photo.shape[1] - width)), int(rng.uniform(0, photo.shape[0] - height) / 3)
    part = photo[top * (not looking_up) :][: int(height), left : left + int(width)]
    return cv2.resize(part, scene.size_px, interpolation=cv2.INTER_CUBIC).astype(np.float32)
