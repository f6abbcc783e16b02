"""Whether the error bars hold from pixels to figures, on whole painted boats from any bearing.

    python -m benchmarks.snapshots BACKDROPS FIRST_SEED COUNT [--foot] [--rig] [--verbose]

Each striped sail is measured given its kind, luff and foot, with no EXIF. Tapes may slope or stop short, and
the camera may be high up. A photo is left out if the tracer says that it found the other sail.
"""

import argparse
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from calib.rig import Rig, RigStripe
from sailgauge.formats.photo.image import Photo
from sailgauge.photo.pipeline import measure_trace, trace_photo
from sailgauge.photo.settings import Settings
from training.painter.wild import paint_with_truth, stand_of
from training.photos import photos_in
from vision.strips import distances_to
from vision.types import Picture, Sail, Untraceable

FIGURES = ("chord_m", "camber_pct", "draft_pct")


def settings_for(sail: Sail, shape: dict[str, Any], with_rig: bool) -> Settings:
    if not with_rig:
        return Settings(sail=sail, luff_m=shape["luff_m"], foot_m=shape["foot_m"])
    stripes = tuple(RigStripe(one["height_m"], one["girth_m"]) for one in shape["stripes"])
    return Settings(sail=sail, rig=Rig(None, sail, shape["luff_m"], shape["foot_m"], stripes=stripes))


def misses(picture: Picture, settings: Settings, shape: dict[str, Any]) -> Iterator[tuple[str, float, bool]]:
    """Each figure's title, its error in sigmas against the nearest tape, and whether the trace is doubted."""
    photo = Photo("", picture)
    try:
        trace = trace_photo(photo, settings)
    except Untraceable:
        return
    if trace.sail not in (settings.sail, None):
        return
    result = measure_trace(photo, trace, settings)
    for stripe in result.stripes:
        line_px = np.array(stripe.points_px)
        true = min(shape["stripes"], key=lambda one: distances_to(line_px, np.array(one["points_px"])).mean())
        for name in FIGURES:
            if figure := getattr(stripe, name):
                yield (
                    f"{trace.view} {name}",
                    abs(figure.value - true[name]) / figure.sigma,
                    bool(result.doubts),
                )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("backdrops", type=Path, help="photos with no sail")
    parser.add_argument("first_seed", type=int)
    parser.add_argument("count", type=int)
    parser.add_argument("--foot", action="store_true", help="only the seeds that are taken from the foot")
    parser.add_argument("--rig", action="store_true", help="give an exact rig file too")
    parser.add_argument("--verbose", action="store_true", help="name each figure beyond 3 sigma")
    args = parser.parse_args()
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for seed in range(args.first_seed, args.first_seed + args.count):
        if args.foot and stand_of(seed) != "foot":
            continue
        picture, truth = paint_with_truth(seed, photos_in(args.backdrops))
        for sail in (name for name in truth["shapes"] if truth["sails"][name]):
            shape = truth["shapes"][sail]
            for title, sigmas, doubted in misses(picture, settings_for(sail, shape, args.rig), shape):
                counts[title].update({"given": 1, "within 2 sigma": sigmas <= 2, "beyond 3": sigmas > 3})
                counts[title]["of them with no warning of the trace"] += sigmas > 3 and not doubted
                if args.verbose and sigmas > 3:
                    print(f"seed {seed}, {sail}: {title} {sigmas:.1f} sigma off", flush=True)
    for title, verdicts in sorted(counts.items()):
        print(f"{title}: " + ", ".join(f"{count:d} {verdict}" for verdict, count in verdicts.items()))


if __name__ == "__main__":
    main()
