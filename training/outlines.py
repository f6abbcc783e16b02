"""Draft outlines for photos that lack them, from the maps of the network in vision/sail.

Without outlines, training on a photo lets the network forget what real cloth looks like. Look through the
drafts, and delete or mend those that are wrong. docs/internals/network.md describes the files.
"""

import argparse
import json
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from scipy.ndimage import uniform_filter1d
from skimage.feature import peak_local_max

from training.painter.shape import rounded_bow
from training.photos import photo_folder, photos_in, read_rgb, stripes_of, truth_of
from vision.pyramid import Pyramid
from vision.sail.layers import KINDS, PLACES
from vision.sail.network import SECOND_WEIGHTS, WEIGHTS, Maps, look
from vision.sail.segment import BOAT_LOOK_SHARE, EDGE, FIRST_LOOK_PX, Cloth, Sails
from vision.stripes.ends import end_of
from vision.stripes.occlusion import CHORD_PX, UP, verdicts_on
from vision.strips import arc_lengths, distances_to, resample
from vision.types import Floats

LOOKS_PX = (960, 800, 672, 560)
"""The picture's longer side. The maps are the mean of these looks, of which every other is mirrored and by
the second network."""
EDGES = ("luff", "leech", "foot")
SHORTEST_EDGE = 11
"""In cells. A shorter stretch of the outline takes its neighbours' name."""
CELLS_A_POINT = 10
SOME_CORNER = 0.2
"""The mean of several looks blunts a corner's peak."""
LEFT_OUT = 0.004
"""If more of the picture than this share may be cloth and is in no outline, the rest is not taught as sky."""
SECTION_HEIGHTS = (0.25, 0.5, 0.75)
"""Where stripes may be drawn, in the height that is in sight."""
HIDDEN, IN_SIGHT = 0.3, 0.7
"""Between these verdicts, the end of a cut stripe is taught neither way."""
SURE_ODDS = 3.0
"""Nor is a section's end, unless the network of ends gives it these log odds one way or the other."""
DRAFT = 0.42
"""Where a section is deepest, in its chord."""


def draft_outline(rgb: np.ndarray, stripes: Sequence[dict[str, Any]] = ()) -> dict[str, Any]:
    pyramid = Pyramid(rgb)
    frame_px = np.array([[0, 0], pyramid.shape[::-1]], float)
    networks = (False, WEIGHTS), (True, SECOND_WEIGHTS)
    maps, *others, whole = (
        look(pyramid, frame_px, size_px / pyramid.size_px, 0, *networks[number % 2])
        for number, size_px in enumerate((*LOOKS_PX, FIRST_LOOK_PX))
    )
    for count, other in enumerate(others, 2):
        maps = maps.blended(other, 1 / count)
    sails = Sails.of(maps.blended(whole, BOAT_LOOK_SHARE, PLACES))
    outlined = cv2.dilate(sails.labels, np.ones((7, 7))) > 0
    corners = peak_local_max(maps["corner"], SHORTEST_EDGE // 2, SOME_CORNER)
    return {
        "sails": [_sail(rgb, sails, cloth) for cloth in sails.cloths.values()],
        "corners": maps.px_from_cells(corners[:, ::-1]).round(1).tolist(),
        "complete": bool(((maps["cloth"] > EDGE) & ~outlined).mean() < LEFT_OUT),
        "ends_seen": [_ends_seen(maps, stripe, pyramid.shape) for stripe in stripes],
    }


def _sail(rgb: np.ndarray, sails: Sails, cloth: Cloth) -> dict[str, Any]:
    mask = (sails.labels == cloth.label).astype(np.uint8)
    cells = max(cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0], key=len)[:, 0]
    kind, edges = KINDS[int(cloth.kinds.argmax())], list(_edges(sails.maps, cells))
    rim_px = sails.maps.px_from_cells(cells.astype(float))
    sections = [] if kind == "other" else list(_sections(sails, cloth, rim_px))  # nobody stripes a spinnaker
    return {
        "kind": kind,
        "edges": [(name, _listed(line, len(line) // CELLS_A_POINT + 2)) for name, line in edges],
        "sections": [_listed(line, 9) for line in sections],
        "sections_seen": [_section_seen(rgb, line, cloth, edges) for line in sections],
    }


def _edges(maps: Maps, cells: np.ndarray) -> Iterator[tuple[str, Floats]]:
    """In order round the cloth, the luff upwards."""
    strengths = [cv2.dilate(maps[name], np.ones((5, 5)))[cells[:, 1], cells[:, 0]] for name in EDGES]
    names = np.argmax([*strengths, np.full(len(cells), EDGE)], 0)
    for _ in range(2):
        votes = uniform_filter1d(np.eye(len(EDGES) + 1)[names], 2 * SHORTEST_EDGE + 1, 0, mode="wrap")
        names = votes.argmax(1)
    start = int((names != np.roll(names, 1)).argmax())
    names, points_px = np.roll(names, -start), maps.px_from_cells(np.roll(cells, -start, 0).astype(float))
    rises = np.diff(maps.at("up", points_px), append=0)[:-1]
    if rises @ ((names == 0).astype(int) - (names == 1))[:-1] < 0:
        names, points_px = names[::-1], points_px[::-1]
    for name, run in groupby(range(len(names)), names.__getitem__):
        indices = list(run)
        yield (*EDGES, "cut")[name], points_px.take([*indices, indices[-1] + 1], 0, mode="wrap")


def _sections(sails: Sails, cloth: Cloth, rim_px: Floats) -> Iterator[Floats]:
    """Across what shows of the cloth at one height, luff first, and bowed as the map of height is."""
    maps, run = sails.maps, np.linspace(0, 1, 33)[:, None]
    heights, aft = maps.at("up", rim_px), maps.at("aft", rim_px)
    for height in np.interp(SECTION_HEIGHTS, [0, 1], np.quantile(heights, [0.01, 0.99])):
        crossings = np.flatnonzero((heights > height) != np.roll(heights > height, 1))
        if not len(crossings):
            continue
        luff_px, leech_px = rim_px[crossings[[aft[crossings].argmin(), aft[crossings].argmax()]]]
        chord_px = leech_px - luff_px
        bow_px = rounded_bow(run, DRAFT) * chord_px[::-1] * [-1, 1]
        lines = [luff_px + run * chord_px + depth * bow_px for depth in np.linspace(-0.14, 0.14, 14)]
        line = min(lines, key=lambda one: np.abs(maps.at("up", one) - height).mean())
        long = np.hypot(*chord_px) > SHORTEST_EDGE * maps.step_px
        if long and (sails.labels_at(line[2:-2]) == cloth.label).all():
            yield line


def _section_seen(
    rgb: np.ndarray, line_px: Floats, cloth: Cloth, edges: list[tuple[str, Floats]]
) -> list[bool | None]:
    """As the network of ends judges it once it is taped. An end in sight must also lie on its own edge."""
    width_px = int(np.ceil(arc_lengths(line_px)[-1] / CHORD_PX))
    taped = cv2.polylines(rgb.copy(), [np.rint(line_px).astype(np.int32)], False, (200, 30, 30), width_px)
    odds, _ = verdicts_on(Pyramid(np.asarray(taped)), line_px, UP, cloth.kinds[0])
    nearest = np.argmin([distances_to(line_px[[0, -1]], edge) for _, edge in edges], 0)
    return [
        False if one < -SURE_ODDS else True if one > SURE_ODDS and edges[index][0] == own else None
        for one, index, own in zip(odds, nearest, ("luff", "leech"), strict=True)
    ]


def _ends_seen(maps: Maps, stripe: dict[str, Any], shape: tuple[int, ...]) -> list[bool | None] | None:
    """Only where the truth file leaves it open. One end at least is hidden."""
    if stripe.get("whole", True) or "ends_seen" in stripe:
        return None
    line_px = np.array(stripe["points_px"], float)
    line_px = resample(line_px, max(3, round(arc_lengths(line_px)[-1] / maps.step_px)))
    verdicts = [end.in_sight * end.framed for end in (end_of(maps, line_px[::way], shape) for way in (-1, 1))]
    if min(verdicts) > IN_SIGHT:
        return None
    return [
        True if one > IN_SIGHT else False if one < HIDDEN or one == min(verdicts) else None
        for one in verdicts
    ]


def _listed(line_px: Floats, count: int) -> list[list[float]]:
    return list(resample(line_px, count).round(1).tolist())


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m training.outlines", description=__doc__)
    parser.add_argument("outlines", type=Path, help="folder to write to; outlines that it holds are kept")
    parser.add_argument("photos", type=photo_folder, nargs="+", help="folders of photos")
    args = parser.parse_args(arguments)
    args.outlines.mkdir(parents=True, exist_ok=True)
    for photo in (photo for folder in args.photos for photo in photos_in(folder)):
        if not (file := args.outlines / f"{photo.stem}.outline.json").exists():
            outline = draft_outline(read_rgb(photo), stripes_of(truth_of(photo) or {}))
            file.with_suffix(".part").write_text(json.dumps(outline))
            file.with_suffix(".part").replace(file)
            print(file)


if __name__ == "__main__":
    main()
