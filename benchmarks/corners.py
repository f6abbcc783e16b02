"""How well head, tack and clew are found in side photos, from the stripes that were found.

    python -m benchmarks.corners FOLDER OUTLINES [--set-aside [THIRD]]
    python -m benchmarks.corners BACKDROPS --painted FIRST_SEED COUNT

The files are those of docs/internals/network.md. Only sails with an outline count, and of them those on
which a whole stripe was found, since no other gives figures.
"""

import argparse
import json
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from benchmarks.stripes import labelled_photos
from benchmarks.thirds import add_set_aside, in_third
from sailgauge.formats.photo.image import read_photo
from training.painter.wild import paint_with_truth
from training.photos import photos_in
from vision.strips import distances_to
from vision.trace import trace_sail
from vision.types import Picture, SailTrace, Untraceable

REACH = 0.025
"""In the sail's size. The outlines themselves are good to about a third of this."""
MEETINGS = {
    "head": ({"luff", "leech"}, {"luff", "head"}),
    "tack": ({"luff", "foot"},),
    "clew": ({"leech", "foot"},),
}


def tally(trace: SailTrace, sails: list[dict[str, Any]]) -> Iterator[tuple[str, str]]:
    """Each corner's verdicts, against the nearest outline that holds the lowest stripe's middle."""
    middle_px = trace.stripes[0].points_px.mean(0).tolist()
    for sail in reversed(sails):
        rim_px = np.vstack([points for _, points in sail["edges"]]).astype(np.float32)
        if sail["kind"] != "other" and cv2.pointPolygonTest(rim_px, middle_px, False) > 0:
            break
    else:
        return
    joints = list(zip(sail["edges"], np.roll([name for name, _ in sail["edges"]], -1), strict=True))
    for corner, meetings in MEETINGS.items():
        true = [points[-1] for (name, points), after in joints if {name, after} in meetings]
        reach_px = REACH * np.ptp(rim_px, axis=0).max()
        shows = true and any(math.dist(true[0], one) < reach_px for one in sail.get("corners", true))
        title = corner if shows or not true else f"hidden {corner}"
        if true:
            yield title, "there"
        if trace.mast and (found := getattr(trace.mast, f"{corner}_px")) is not None:
            error_px = np.linalg.norm(found - true[0]) if true else distances_to(found[None], rim_px)[0]
            right = "found" if true else "on the outline, where it has no corner"
            yield title, right if error_px < reach_px else "wrong"
            if error_px > 3 * trace.mast.corner_sigma_px:
                yield title, "beyond 3 sigma"


def _cases(args: argparse.Namespace) -> Iterator[tuple[Picture, dict[str, Any], list[dict[str, Any]]]]:
    if args.painted:
        for seed in range(args.painted[0], sum(args.painted)):
            picture, truth = paint_with_truth(seed, photos_in(args.folder))
            for outline in truth["outlines"]:
                yield picture, {outline["kind"]: truth["sails"][outline["kind"]]}, [outline]
        return
    for path, truth in labelled_photos(args.folder):
        file = args.outlines / f"{path.stem}.outline.json"
        if file.exists() and in_third(truth, args.set_aside):
            yield read_photo(path).pixels, truth["sails"], json.loads(file.read_text())["sails"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    truths = parser.add_mutually_exclusive_group(required=True)
    truths.add_argument("outlines", type=Path, nargs="?")
    truths.add_argument("--painted", type=int, nargs=2, help="paint boats over the folder's photos instead")
    add_set_aside(parser)
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for picture, stripes, outlines in _cases(parser.parse_args()):
        for sail in (name for name in ("main", "jib") if stripes.get(name)):
            with suppress(Untraceable):
                trace = trace_sail(picture, sail=sail)
                measurable = any(stripe.whole for stripe in trace.stripes)
                if measurable and trace.view == "side" and trace.sail in (sail, None):
                    for corner, verdict in tally(trace, outlines):
                        counts[f"{sail} {corner}"][verdict] += 1
    for corner, verdicts in sorted(counts.items()):
        print(f"{corner}: " + ", ".join(f"{count} {verdict}" for verdict, count in verdicts.items()))


if __name__ == "__main__":
    main()
