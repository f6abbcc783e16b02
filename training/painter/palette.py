"""The colours of real cloth, tape and gear."""

import colorsys

import numpy as np
from numpy.random import Generator

LEAST_TAPE_CONTRAST, LEAST_TAPE_HUE = 88.0, 28.0
"""In 8-bit RGB distance, and the part of it that is no change of brightness. A line that is fainter in both
could not be told from a seam, and would teach the network to guess."""
FADED_SHARE = 0.17
"""Of tapes: bleached by the sun, or stuck on the far side of the cloth."""

CLOTHS = (
    (0.47, (232, 232, 230)),  # polyester
    (0.06, (228, 218, 196)),  # the same, aged
    (0.19, (160, 162, 165)),  # grey laminate
    (0.06, (105, 108, 112)),
    (0.11, (52, 55, 62)),  # carbon
    (0.05, (200, 172, 115)),  # aramid
    (0.03, (150, 112, 85)),
    (0.03, (40, 52, 92)),
)
TAPES = (
    (0.34, (22, 22, 26)),
    (0.22, (26, 36, 84)),
    (0.11, (40, 95, 195)),
    (0.15, (195, 35, 42)),
    (0.04, (245, 120, 35)),
    (0.02, (30, 130, 75)),
    (0.02, (120, 235, 70)),
    (0.03, (235, 215, 55)),
    (0.01, (235, 70, 150)),
    (0.06, (125, 128, 135)),
)
WHITE_TAPE, WHITE_SHARE, PALE_CLOTH = (240, 240, 240), 0.24, 178
"""Black and grey sails often have white tape. On paler cloth it would not show."""


def vivid(rng: Generator) -> np.ndarray:
    return 255 * np.array(colorsys.hsv_to_rgb(rng.random(), rng.uniform(0.55, 1), rng.uniform(0.35, 1)))


def neutral(rng: Generator) -> np.ndarray:
    """Of spars and fittings: carbon, bare aluminium or white paint."""
    return rng.choice([28, 40, 130, 175, 228]) + rng.normal(0, 8) + rng.normal(0, 2, 3)


def cloth_colour(rng: Generator) -> np.ndarray:
    if rng.random() < 0.03:
        return vivid(rng)
    return np.clip(_draw(rng, CLOTHS) * rng.uniform(0.88, 1.06) + rng.normal(0, 2.5, 3), 0, 250)


def tape_colour(rng: Generator, cloth: np.ndarray) -> np.ndarray:
    """One that shows on this cloth. Dark sails mostly get bright tape."""
    while True:
        if cloth.mean() < PALE_CLOTH and rng.random() < WHITE_SHARE:
            tape = np.clip(np.multiply(WHITE_TAPE, rng.uniform(0.85, 1.06)) + rng.normal(0, 3, 3), 0, 255)
        else:
            tape = np.clip(_draw(rng, TAPES) * rng.uniform(0.8, 1.1) + rng.normal(0, 7, 3), 0, 255)
        if rng.random() < FADED_SHARE:
            tape += (cloth - tape) * rng.uniform(0.3, 0.7)
        hue = tape - cloth * (tape @ cloth) / (cloth @ cloth + 1)
        pale_on_pale = tape.min() > 170 and cloth.mean() > PALE_CLOTH
        bold = np.linalg.norm(tape - cloth) > LEAST_TAPE_CONTRAST and not pale_on_pale
        if bold or np.linalg.norm(hue) > LEAST_TAPE_HUE:
            return tape


def _draw(rng: Generator, choices: tuple[tuple[float, tuple[int, int, int]], ...]) -> np.ndarray:
    return np.array(choices[rng.choice(len(choices), p=[odds for odds, _ in choices])][1], float)
