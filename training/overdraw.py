"""Stripes, battens and ropes drawn on real sails, since real striped sails are few."""

from itertools import product

import cv2
import numpy as np
from numpy.random import Generator

from training.painter.palette import tape_colour, vivid
from training.photos import Lines
from vision.strips import normals, resample

TAPE_WIDTHS, BATTEN_WIDTHS = (0.0013, 0.0075), (0.003, 0.011)
"""In the size of the sails. They overlap, so that width is no sign."""
BOWS = (0.5, 1.4)
"""Times a section's own, which is only judged by eye."""
RETAPED_SHARE = 0.35
"""Of the crops of a striped sail, those that get other tape over their own."""


def new_lines(lines: Lines, rng: Generator) -> tuple[list, list]:
    """Stripes to tape on a real sail, which join `lines`; and battens, so that newness is no sign."""
    if lines.get("stripe"):
        return [resample(line, 33) for line in lines["stripe"]] * (rng.random() < RETAPED_SHARE), []
    stripes, battens, bow = [], [], rng.uniform(*BOWS)
    taped, battened = rng.random() < 0.6, rng.random() < 0.2
    for section, beside in zip(lines.get("section", ()), lines.get("next section", ()), strict=True):
        chord = np.linspace(section[0], section[-1], len(section))
        line, step = chord + bow * (section - chord), beside - section
        if taped and rng.random() < 0.85:
            stripes.append(line + step * rng.uniform(0, 0.2))
            for name, end in product(("tip", "doubt"), (0, -1)):
                if any((point == section[end]).all() for point in lines.get(f"section {name}", ())):
                    lines.setdefault(name, []).append(stripes[-1][[end]])
        if battened and (step.any() or not taped):
            battens.append((line + step * rng.uniform(0.3, 0.5))[rng.choice([0, 0, 20]) :])
    lines.setdefault("stripe", []).extend(stripes)
    return stripes, battens


def draw_lines(
    crop: np.ndarray, stripes: list, battens: list, cloth: np.ndarray, sail_px: float, rng: Generator
) -> None:
    width, softness = sail_px * np.exp(rng.uniform(*np.log(TAPE_WIDTHS))), rng.uniform(0.35, 0.85)
    lit = cloth * max(1.0, 215 / cloth.max()) if cloth.mean() > 105 else cloth
    if stripes:
        light = cv2.blur(crop, (9, 9)) / np.float32(lit + 1)
        twin, ticked = rng.random(2) < (0.2, 0.3)
        width *= 0.65 if twin else 1
        apart, tick = width * rng.uniform(0.5, 1.15) * twin, rng.integers(11, 18)
        for offset in {apart, -apart}:
            ink = tape_colour(rng, lit) * np.clip(light, 0, 1.25)
            shifted = [line + offset * normals(line) for line in stripes]
            reach = np.array([[-1], [rng.integers(2)]]) * (0.006 * sail_px + width)
            shifted += [line[tick] + reach * normals(line)[tick] for line in shifted] * int(ticked)
            _ink(crop, shifted, width, ink, rng.uniform(0.8, 1), softness)
    if battens:
        ink = crop * rng.uniform(0.6, 0.92) if cloth.mean() > 130 else crop + rng.uniform(8, 30)
        _ink(crop, battens, sail_px * rng.uniform(*BATTEN_WIDTHS), ink, 1.0, softness + 0.3)
    if rng.random() < 0.15:  # a sheet or halyard across the picture
        run, (start, bow, end) = np.linspace(0, 1, 33)[:, None], rng.normal(0, 1, (3, 2))
        reach = len(crop) * (end - start) / np.hypot(*(end - start))
        rope = len(crop) / 2 + 70 * start + (2 * run - 1) * reach + run * (1 - run) * bow * 50
        _ink(crop, [rope], rng.uniform(0.6, 3), vivid(rng) * rng.random(), 1.0, softness)


def _ink(
    crop: np.ndarray, lines: list, width_px: float, ink: np.ndarray, cover: float, softness: float
) -> None:
    mask = np.zeros((2 * len(crop), 2 * crop.shape[1]), np.uint8)
    for line in lines:
        half = normals(line) * max(width_px - 0.5, 0.05) / 2
        outline = np.vstack([line + half, (line - half)[::-1]])
        cv2.fillPoly(mask, [np.rint((2 * outline + 0.5) * 16).astype(np.int32)], 255, cv2.LINE_8, 4)
    alpha: np.ndarray = cv2.resize(mask, crop.shape[1::-1], interpolation=cv2.INTER_AREA) * np.float32(
        cover / 255
    )
    alpha = cv2.GaussianBlur(alpha, (0, 0), softness)
    where = alpha > 0.01
    old, new = crop[where], ink[where] if ink.ndim == 3 else ink
    crop[where] = np.clip(old + (new - old) * alpha[where][:, None], 0, 255)
