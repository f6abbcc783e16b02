"""Real photos as examples: with truth files, outlines, corrections from `review`, or nothing but a folder.

docs/internals/network.md describes the files.
"""

import argparse
import hashlib
import json
from collections import defaultdict
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any, Literal

import cv2
import numpy as np
from PIL import Image, ImageOps
from scipy.interpolate import make_interp_spline

from training.example import UNKNOWN, Example
from vision.sail.layers import KINDS
from vision.strips import arc_lengths, distances_to, inside

SUFFIXES = (".jpg", ".jpeg", ".png", ".webp")
LONGEST_SIDE_PX = 2048
OUTLINE_ERROR = 0.009
"""Of the picture's longer side: how far an outline may lie from the cloth's real edge."""
NEAR_SECTION = 1.5
"""In chords. Between sections further apart, the edges are too curved to be taken for straight."""
OUTLINE_LAYERS = ("cloth", "luff", "leech", "foot", "corner")
THIRDS = (0, 1, 2)

Lines = dict[str, list[np.ndarray]]


def photos_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.suffix.lower() in SUFFIXES)


def photo_folder(argument: str) -> Path:
    """For argparse: a folder that holds some."""
    if not photos_in(folder := Path(argument)):
        raise argparse.ArgumentTypeError(f"{folder}: no photo here; give a folder of JPEG, PNG or WebP files")
    return folder


def truth_of(photo: Path) -> dict[str, Any] | None:
    """From its truth file, or else from the corrections that `sailgauge review` saved beside it."""
    if (file := photo.with_suffix(".truth.json")).exists():
        return dict(json.loads(file.read_text()))
    if not (file := photo.with_name(photo.name + ".corrections.json")).exists():
        return None
    saved = json.loads(file.read_text())
    if saved["photo_sha256"] != hashlib.sha256(photo.read_bytes()).hexdigest():
        return None
    stripes = [
        one | {"ends_seen": [one["luff_seen"], one["leech_seen"]]} for one in saved["trace"]["stripes"]
    ]
    return {"view": saved["trace"]["view"], "stripes": stripes, "one_sail": True}


def stripes_of(truth: dict[str, Any]) -> list[dict[str, Any]]:
    """The main's first."""
    return truth.get("stripes") or [one for some in truth.get("sails", {}).values() for one in some]


def read_rgb(photo: Path) -> np.ndarray:
    with Image.open(photo) as opened:
        return np.asarray(ImageOps.exif_transpose(opened).convert("RGB"))


def set_aside(truth: dict[str, Any] | None, third: int = 0) -> bool:
    """A third of the boats, chosen by their names alone."""
    boat = (truth or {}).get("boat")
    return boat is not None and hashlib.sha256(boat.encode()).digest()[0] % len(THIRDS) == third


def plain_truth(photo: Path) -> dict[str, Any]:
    """Of a photo that is known only to show no stripes. It counts as a boat of its own."""
    return {"boat": photo.stem, "sails": {"main": [], "jib": []}, "ignore": []}


def read_examples(
    folder: Path,
    outlines: Path | None,
    every_boat: bool,
    shows: Literal["labelled", "plain", "no sail"] = "labelled",
    third: int = 0,
) -> Iterator[Example]:
    """Among labelled photos, one with neither truth nor corrections is passed over."""
    for photo in photos_in(folder):
        truth = truth_of(photo) or (plain_truth(photo) if shows == "plain" else None)
        if (truth is not None or shows != "labelled") and (every_boat or not set_aside(truth, third)):
            file = outlines and outlines / f"{photo.stem}.outline.json"
            outline = json.loads(file.read_text()) if file and file.exists() else None
            yield _example(photo, truth or {}, {"sails": []} if shows == "no sail" else outline)


def _example(photo: Path, truth: dict[str, Any], outline: dict[str, Any] | None) -> Example:
    rgb = read_rgb(photo)
    scale = min(1.0, LONGEST_SIDE_PX / max(rgb.shape))
    rgb = cv2.resize(rgb, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)

    def px(points: list) -> np.ndarray:
        return (np.array(points, float) + 0.5) * scale - 0.5

    lines: Lines = defaultdict(list)
    places = np.zeros(rgb.shape, np.uint8)
    untaught = ["batten"]
    if outline is None or not outline.get("complete", True):
        places[..., 0] = UNKNOWN
    if outline is None:
        untaught += OUTLINE_LAYERS
    elif outline.get("striped"):
        untaught += ["stripe", "tip"]
    for sail in (outline or {}).get("sails", ()):
        _add_sail(places, lines, sail["kind"], [(name, px(points)) for name, points in sail["edges"]])
        sections = [_smoothed(px(points)) for points in sail.get("sections", ())]
        pairs = sail.get("sections_seen") or [_on_edges(one, lines, rgb.shape) for one in sections]
        _add_sections(lines, sections, pairs)
    if outline and "corners" in outline:
        lines["corner"] = [px([corner]) for corner in outline["corners"]]
    stripes = stripes_of(truth)
    for stripe, seen in zip_longest(stripes, (outline or {}).get("ends_seen", ())[: len(stripes)]):
        line = px(stripe["points_px"])
        lines["stripe"].append(line)
        seen = seen or stripe.get("ends_seen") or [stripe.get("whole", True) or None] * 2
        _add_ends(lines, line, seen, "tip", "doubt")
    lines["doubt"] += map(px, truth.get("ignore", ()))
    if truth.get("one_sail"):  # another sail's stripes may show, untraced
        untaught += ["stripe elsewhere"]
    from_foot = {"foot": True, "side": False}.get(truth.get("view") or "")
    return Example.of(rgb, places, lines, from_foot, tuple(untaught))


def _smoothed(line: np.ndarray) -> np.ndarray:
    curve = np.polynomial.polynomial.polyfit(np.linspace(0, 1, len(line)), line, min(3, len(line) - 1))
    return np.polynomial.polynomial.polyval(np.linspace(0, 1, 33), curve).T


def _on_edges(section: np.ndarray, lines: Lines, shape: tuple[int, ...]) -> list[bool]:
    return [
        bool(inside(end, shape, 4).all())
        and any(distances_to(end, edge)[0] < OUTLINE_ERROR * max(shape) for edge in lines.get(name, ()))
        for end, name in ((section[:1], "luff"), (section[-1:], "leech"))
    ]


def _add_sections(lines: Lines, sections: list[np.ndarray], seen: list) -> None:
    """Of one sail. A stripe may slide towards the next section only if that leaves its ends as they are."""
    for number, (section, ends_seen) in enumerate(zip(sections, seen, strict=True)):
        beside = number - 1 if number else min(1, len(sections) - 1)
        near = np.abs(sections[beside] - section).max() < NEAR_SECTION * arc_lengths(section)[-1]
        lines["section"].append(section)
        lines["next section"].append(sections[beside] if near and seen[beside] == ends_seen else section)
        _add_ends(lines, section, ends_seen, "section tip", "section doubt")


def _add_ends(lines: Lines, line: np.ndarray, seen: list, tips: str, doubts: str) -> None:
    """An end in sight goes under `tips`, one left open under `doubts`, and a hidden one under neither."""
    for end, in_sight in zip((line[:1], line[-1:]), seen, strict=True):
        if in_sight is not False:
            lines[tips if in_sight else doubts].append(end)


def _add_sail(places: np.ndarray, lines: Lines, kind: str, edges: list[tuple[str, np.ndarray]]) -> None:
    edges = [(name, line if name == "cut" else _rounded(line)) for name, line in edges if len(line) > 1]
    mask = np.zeros(places.shape[:2], np.uint8)
    cv2.fillPoly(mask, [np.rint(np.vstack([line for _, line in edges])).astype(np.int32)], 1)
    mine = mask > 0
    places[mine] = 1 + KINDS.index(kind), 0, 0
    if kind == "other":
        return
    named = {name: [line for other, line in edges if other == name] for name in ("luff", "leech", "foot")}
    for name, some in named.items():
        lines[name] += some
    for (name, line), (after, _) in zip(edges, edges[1:] + edges[:1], strict=True):
        if name != after and "cut" not in (name, after) and (name, after) != ("head", "leech"):
            lines["corner"].append(line[-1:])
    if named["luff"] and named["leech"]:
        from_luff, from_leech = (_distance(named[name], mask.shape)[mine] for name in ("luff", "leech"))
        places[mine, 1] = 1 + 254 * from_luff / (from_luff + from_leech + 1e-3)
    if len(named["luff"]) == 1 and named["foot"] and all(name != "cut" for name, _ in edges):
        from_foot = _distance(named["foot"], mask.shape)[mine]
        from_head = _distance([named["luff"][0][[-1, -1]]], mask.shape)[mine]
        places[mine, 2] = 1 + 254 * from_foot / (from_foot + from_head + 1e-3)


def _rounded(line: np.ndarray) -> np.ndarray:
    line = line[np.r_[True, np.diff(arc_lengths(line)) > 0]]
    if len(line) < 3:
        return line[[0, -1]]
    along = arc_lengths(line)
    return np.asarray(make_interp_spline(along, line, k=2)(np.linspace(0, along[-1], 40)))


def _distance(lines: list[np.ndarray], shape: tuple[int, ...]) -> np.ndarray:
    clear = np.ones(shape, np.uint8)
    top = np.array(shape[::-1]) - 1
    cv2.polylines(clear, [np.clip(np.rint(line), 0, top).astype(np.int32) for line in lines], False, 0)
    return cv2.distanceTransform(clear, cv2.DIST_L2, 3)
