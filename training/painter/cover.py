"""Things that come between a camera and a sail: the sun's glare, a head, a flag, a finger, a drop."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.random import Generator

from training.painter.palette import neutral, vivid
from vision.strips import sample

KINDS = {"glare": 0.36, "colour": 0.22, "texture": 0.3, "finger": 0.07, "drop": 0.05}
"""With the share of each."""
RADII = (0.07, 0.55)
"""In chords. Anything much longer, lying along the edge, could not be told from a mast."""
SKIN = np.array([205, 140, 115])
GAMMA = 2.2


@dataclass(frozen=True)
class Cover:
    kind: str
    hiding: np.ndarray
    """For each pixel, from 0 to 1. Where it is 1, no tape shows."""

    def at(self, points_px: np.ndarray) -> np.ndarray:
        return sample(self.hiding, points_px[None])[0]


def cover_of(
    kind: str, shape: tuple[int, ...], rim_px: np.ndarray, way: float, chord_px: float, rng: Generator
) -> Cover:
    """One that hides tape from the point `rim_px` on, and has its middle at the angle `way` from there."""
    radius = chord_px * np.exp(rng.uniform(*np.log(RADII)))
    glare, (y, x) = kind == "glare", np.indices(shape[:2], np.float32)
    turn, stretch = np.exp(2j * np.pi * rng.random()), np.exp(rng.normal(0, 0.15 if glare else 0.4))
    power = 2 if glare else rng.choice([1.3, 2, 2, 2, 3, 12])
    waves = rng.integers(3, 24 if glare else 9, 4)
    heights = rng.normal(0, rng.choice([0.0, 0.02, 0.05]), 4) * np.exp(2j * np.pi * rng.random(4))

    def radii(offsets: np.ndarray) -> np.ndarray:
        own = offsets * turn / radius
        out = (np.abs(own.real * stretch) ** power + np.abs(own.imag / stretch) ** power) ** (1 / power)
        return out * (1 + (np.exp(1j * np.angle(own)[..., None] * waves) @ heights).real)

    towards = np.array(np.exp(1j * way))
    out = radii(x + 1j * y - complex(*rim_px) - towards / radii(-towards))
    if glare:
        halo, fall = rng.uniform(0, 0.5), rng.uniform(1.5, 5)
        hiding = (1 - halo) * np.exp(np.minimum(1 - out**2, 1) * fall / 3) + halo / (out + 1e-3) ** fall
    else:
        soft = (
            rng.uniform(0.1, 0.3) if kind in ("finger", "drop") else chord_px / radius / rng.uniform(40, 150)
        )
        hiding = 0.8 + (1 - out) / soft
    return Cover(kind, np.clip(hiding, 0, 1).astype(np.float32))


def covered(rgb: np.ndarray, cover: Cover, textures: Sequence[np.ndarray], rng: Generator) -> np.ndarray:
    """`textures` are photos of anything but sails."""
    share, (height, width) = cover.hiding[..., None], rgb.shape[:2]
    if cover.kind == "glare" and rng.random() < 0.5:  # light that adds up in the sensor
        light = (rgb / np.float32(255)) ** GAMMA + share * (1 + np.abs(rng.normal(0, 0.08, 3)))
        return (255 * np.minimum(light, 1) ** (1 / GAMMA)).astype(np.uint8)
    if cover.kind == "glare":  # or is rolled off, as a phone does
        fill = np.array([255, 255 - rng.uniform(0, 6), 255 - rng.uniform(0, 20)])
    elif cover.kind == "drop":
        fill = cv2.GaussianBlur(rgb, (0, 0), width / rng.uniform(6, 14)) + rng.uniform(-10, 30)
    elif cover.kind == "texture" and textures:
        photo = textures[int(rng.integers(len(textures)))]
        size = (np.array(photo.shape[:2]) * rng.uniform(0.08, 0.5)).astype(int)
        top, left = rng.integers(photo.shape[:2] - size)
        part = photo[top : top + size[0], left : left + size[1]]
        fill = cv2.resize(part, (width, height), interpolation=cv2.INTER_AREA)
    else:
        colour = (
            SKIN * rng.uniform(0.15, 1.1)
            if cover.kind == "finger"
            else rng.choice([vivid(rng), neutral(rng)])
        )
        shades = rng.normal(1, rng.uniform(0, 0.2), rng.integers(2, 12, 2))
        fill = colour * cv2.resize(shades, (width, height), interpolation=cv2.INTER_CUBIC)[..., None]
    return np.clip(rgb + share * (fill - rgb.astype(np.float32)), 0, 255).astype(np.uint8)
