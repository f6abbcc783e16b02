"""How well stripes are found in real photos of many boats, and refused where there are none.

    python -m benchmarks.boats FOLDER [--plain FOLDER] [--set-aside [THIRD]] [--verbose]
    python -m benchmarks.boats NO_SAIL_PHOTOS --painted FIRST_SEED COUNT [--foot]

The truth files are those of docs/internals/network.md. Each photo is traced with no option, and for its jib
too if that is striped. docs/internals/stripes.md defines the figures.
"""

import argparse
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.stripes import labelled_photos
from benchmarks.thirds import add_set_aside, in_third
from sailgauge.formats.photo.image import Photo, read_photo
from sailgauge.photo.pipeline import trace_photo
from sailgauge.photo.settings import Settings
from training.matching import lies_on, overlap, tip_reach_px
from training.painter.wild import paint_with_truth, stand_of
from training.photos import photos_in, plain_truth
from vision.strips import arc_lengths
from vision.types import Floats, Picture, Sail, StripeTrace, Untraceable

Tally = Iterator[tuple[str, bool]]
FAULTS = ("false", "wrong ends")


def _ends_agree(label: dict[str, Any], stripe: StripeTrace) -> bool:
    miss_px = np.linalg.norm(label["line"][[0, -1]] - stripe.points_px[[0, -1]], axis=1).max()
    return bool(label["whole"] and stripe.whole and miss_px <= tip_reach_px(label["line"]))


def _traced(picture: Picture, sail: Sail | None) -> tuple[StripeTrace, ...]:
    try:
        return trace_photo(Photo("", picture), Settings(sail=sail)).stripes
    except Untraceable:
        return ()


def tally(picture: Picture, truth: dict[str, Any]) -> Tally:
    sails = {
        name: [label | {"line": np.array(label["points_px"])} for label in labels]
        for name, labels in truth["sails"].items()
    }
    labels, doubtful = sails["main"] + sails["jib"], [np.array(line) for line in truth["ignore"]]
    if not labels and not doubtful:
        yield "stripeless refused", not _traced(picture, None)
        return
    shortest_px = max(60, 0.04 * max(picture.shape))
    for name, own in sails.items():
        wanted = [label for label in own if arc_lengths(label["line"])[-1] >= shortest_px]
        stripes = _traced(picture, None) if name == "main" else _traced(picture, "jib") if wanted else ()
        for label in wanted:
            on_it = [stripe for stripe in stripes if lies_on(label["line"], stripe.points_px, 0.01)]
            if label["whole"]:
                yield "whole found", any(_ends_agree(label, stripe) for stripe in on_it)
            else:
                yield "cut found", bool(on_it)
        for stripe in stripes:
            yield from _reported(stripe, labels, doubtful)


def _reported(stripe: StripeTrace, labels: list[dict[str, Any]], doubtful: list[Floats]) -> Tally:
    line = stripe.points_px
    mine = [one for one in labels if overlap(line, one["line"])]
    if mine or not any(lies_on(line, other, 0.05) for other in doubtful):
        yield "false", not mine
        yield "wrong ends", bool(mine) and stripe.whole and not any(_ends_agree(one, stripe) for one in mine)


def _cases(args: argparse.Namespace) -> Iterator[tuple[str, Picture, dict[str, Any]]]:
    if args.painted:
        for seed in range(args.painted[0], sum(args.painted)):
            if not args.foot or stand_of(seed) == "foot":
                yield f"seed {seed}", *paint_with_truth(seed, photos_in(args.folder))
        return
    plain = [(path, plain_truth(path)) for folder in args.plain for path in photos_in(folder)]
    for path, truth in (*labelled_photos(args.folder), *plain):
        if in_third(truth, args.set_aside):
            yield path.name, read_photo(path).pixels, truth


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--plain", type=Path, nargs="*", default=[], help="folders of sails with no stripes")
    add_set_aside(parser)
    parser.add_argument("--verbose", action="store_true", help="name each fault")
    parser.add_argument("--painted", type=int, nargs=2, help="paint boats over the folder's photos instead")
    parser.add_argument("--foot", action="store_true", help="of those, only the ones taken from the foot")
    args = parser.parse_args()
    figures = defaultdict(list)
    for title, picture, truth in _cases(args):
        for name, value in tally(picture, truth):
            figures[name].append(value)
            if args.verbose and value == (name in FAULTS):
                print(f"{title}: {name if value else 'not ' + name}")
    for name, values in sorted(figures.items()):
        print(f"{name}: {sum(values)} of {len(values)}, {np.mean(values):.0%}")


if __name__ == "__main__":
    main()
