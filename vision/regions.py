"""Where a family's missing members, and the next sail's stripes, can lie."""

import cv2
import numpy as np
from numpy.typing import NDArray

from vision.family import Family
from vision.lines import Line
from vision.seeds import Seeds
from vision.types import Floats

PARALLEL = 0.85  # cosine


def cloth_around(family: Family, upper_only: bool = False) -> Floats:
    """A convex outline of the cloth on which a family's members can lie."""
    lines = [line.points_px for line in family.lines]
    if len(lines) == 1:
        chord = family.lines[0].chord
        lines = [lines[0] + shift * np.array([-chord[1], chord[0]]) for shift in (-0.6, 0.6)]
    above = lines[-1] + 1.5 * (lines[-1] - lines[-2])
    below = lines[0] + (3.0 if family.view == "foot" else 2.2) * (lines[0] - lines[1])
    points = np.concatenate([lines[-1], above] if upper_only else [below, *lines, above])
    return cv2.convexHull(points.astype(np.float32))[:, 0].astype(float)


def encloses(outline: Floats, points_px: Floats, margin_px: float = 0.0) -> NDArray[np.bool_]:
    """Which points lie within a convex outline, or within a margin of it."""
    step = np.roll(outline, -1, axis=0) - outline
    inward = step[:, ::-1] * [-1, 1] / np.maximum(np.hypot(*step.T), 1e-6)[:, None]
    return (points_px @ inward.T - (outline * inward).sum(1)).min(1) > -margin_px


def favour_within(seeds: Seeds, family: Family) -> Floats:
    """High for seeds on a family's sail that have its colour and run its way."""
    middle = family.lines[len(family.lines) // 2]
    wanted = np.maximum(middle.tape.contrast * middle.polarity, 0) * middle.polarity
    size, sizes = np.linalg.norm(wanted) + 1e-6, np.linalg.norm(seeds.hint, axis=1) + 1e-6
    alike = np.exp(25 * (seeds.hint @ wanted / (size * sizes) - 1)) * np.minimum(3 * sizes / size, 1) ** 2
    least_cosine = PARALLEL if family.view == "side" else 0.6
    along = np.abs(seeds.direction @ middle.chord) / middle.chord_px > least_cosine
    within = encloses(cloth_around(family), seeds.centre_px, 0.1 * family.lines[-1].chord_px)
    return alike * (along & within & (alike > 0.1)) / np.sqrt(seeds.promise + 1e-6)


def _across(points_px: Floats, family: Family) -> tuple[Floats, Floats]:
    """Where points lie: chords outside the family's nearer edge (negative within), and lowest chords up."""
    lowest = family.lines[0]
    x, y = lowest.frame @ (points_px - lowest.points_px[0]).T
    edges = []
    for side in (0, -1):
        edge_x, edge_y = lowest.frame @ (family.ends(side) - lowest.points_px[0]).T
        edges.append(np.polyval(np.polyfit(edge_y, edge_x, 1), y) if np.ptp(edge_y) > 0.05 else edge_x[0])
    return np.maximum(edges[0] - x, x - edges[1]), y


def _near(outside: Floats, up: Floats, family: Family) -> NDArray[np.bool_]:
    top = _across(family.lines[-1].points_px[:1], family)[1][0]
    return (outside > 0) & (outside < 1.6) & (up > -1.8) & (up < top + 1.8)


def favour_beside(seeds: Seeds, family: Family) -> Floats:
    """High for seeds that run a family's way just outside its sail."""
    lowest = family.lines[0]
    outside, up = _across(seeds.centre_px, family)
    along = np.abs(seeds.direction @ lowest.chord) / lowest.chord_px > PARALLEL
    return (_near(outside, up, family) & along) / (1 + 2 * np.abs(outside))


def lies_beside(line: Line, family: Family) -> bool:
    """Whether a line could be a stripe of the sail next to a family's."""
    outside, up = _across(line.points_px[[0, len(line.points_px) // 2, -1]], family)
    parallel = abs(line.chord @ family.lines[0].chord) > PARALLEL * line.chord_px * family.lines[0].chord_px
    return bool(parallel and _near(outside, up, family)[1] and outside.min() < 0.7)
