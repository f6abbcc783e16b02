"""Paint pictures, train the network on them and on real photos, and export it.

Run it again with the same folder to go on from where it stopped. docs/internals/network.md has the recipe.
"""

import argparse
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import cv2

from training.example import Example
from training.painter.trim import paint_trim_example
from training.painter.wild import paint_ends_example, paint_example, paint_foot_example
from training.photos import THIRDS, photo_folder, photos_in, read_examples
from training.views import lines_in

SHARES = {"painted": 0.36, "trim": 0.11, "striped": 0.19, "plain": 0.3, "no sail": 0.04}
"""Of the crops. Striped photos are few, and more of them would be learnt by heart."""
FOOT_SHARES = SHARES | {"painted": 0.19, "painted, foot": 0.33, "striped": 0.11, "striped, foot": 0.08}
FOOT_SHARES |= {"trim": 0.1, "plain": 0.18, "no sail": 0.02}
"""The few real photos from aboard have a share of their own: left out, they are soon traced worse."""
ENDS_SHARES = {"painted": 0.76, "striped": 0.07, "plain": 0.07, "striped, cut": 0.05, "plain, cut": 0.05}
"""A photo with a hidden end counts as cut too. Drawn no more often, they would teach that real ends show."""


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    add = parser.add_argument
    add("work", type=Path, help="folder for the pictures, the checkpoint and network.onnx")
    add(
        "--photos",
        type=photo_folder,
        nargs="*",
        default=[],
        help="folders of photos with truth files or corrections",
    )
    add(
        "--no-sail",
        type=photo_folder,
        nargs="*",
        default=[],
        help="folders of photos with no sail; also the backdrops",
    )
    add(
        "--plain", type=photo_folder, nargs="*", default=[], help="folders of photos of sails with no stripes"
    )
    add("--outlines", type=Path, help="folder of NAME.outline.json for the photos")
    add("--start", type=Path, help="a network.onnx to go on from, such as the shipped one")
    add("--ends", action="store_true", help="train ends.onnx, which looks along one stripe, instead")
    add("--foot", action="store_true", help="take half of the crops from the foot, as for second.onnx")
    add("--compact", action="store_true", help="store the weights as bytes, as in second.onnx")
    add("--every-boat", action="store_true", help="learn from the boats that are set aside for scoring too")
    add("--third", type=int, choices=THIRDS, default=0, help="which third of the boats is set aside")
    add("--pictures", type=int, default=4200, help="how many to paint")
    add("--steps", type=int, default=35600)
    add("--seed", type=int, default=0)
    add("--threads", type=int, default=1)
    add("--float32", action="store_true", help="quicker on a processor without bfloat16")
    args = parser.parse_args(arguments)
    if args.start and not args.start.is_file():
        parser.error(f"{args.start}: no such file; give a network.onnx, such as the one in vision/sail")
    if args.foot and args.ends:
        parser.error("the network of ends sees no photo from the foot; give --foot or --ends")

    from training.fit import ENDS, MAPS, Source, Training
    from training.weights import export

    cv2.setNumThreads(1)
    backdrops = [photo for folder in args.no_sail for photo in photos_in(folder)]
    read = partial(read_examples, outlines=args.outlines, every_boat=args.every_boat, third=args.third)
    photos = [one for folder in args.photos for one in read(folder)]
    photos += [one for folder in args.plain for one in read(folder, shows="plain")]
    if args.ends:
        paint = partial(paint_ends_example, backdrops=backdrops)
        task, shares, weights = ENDS, ENDS_SHARES, args.work / "ends.onnx"
        painted = painted_examples(args.work / "ends", args.pictures, args.seed, paint)
        real = [one for one in photos if not one.from_foot and lines_in(one)]
        examples = {"painted": list(filter(lines_in, painted)), **by_stripes(real)}
        cut = by_stripes([one for one in real if one.hides_an_end])
        examples |= {f"{name}, cut": some for name, some in cut.items()}
    else:
        paint = partial(paint_example, backdrops=backdrops)
        task, shares, weights = MAPS, SHARES, args.work / "network.onnx"
        examples = {
            "painted": painted_examples(args.work / "painted", args.pictures, args.seed, paint),
            "trim": painted_examples(args.work / "trim", args.pictures // 13, args.seed, paint_trim_example),
            **by_stripes(photos),
            "no sail": [
                one for folder in args.no_sail for one in read(folder, outlines=None, shows="no sail")
            ],
        }
        if args.foot:
            shares, paint = FOOT_SHARES, partial(paint_foot_example, backdrops=backdrops)
            examples["painted, foot"] = painted_examples(args.work / "foot", args.pictures, args.seed, paint)
            examples["striped, foot"] = [one for one in examples["striped"] if one.from_foot]
            examples["striped"] = [one for one in examples["striped"] if not one.from_foot]
    print("; ".join(f"{len(some)} {name}" for name, some in examples.items()), flush=True)
    sources = [
        Source(shares[name], some, real=not name.startswith(("painted", "trim")))
        for name, some in examples.items()
    ]
    training = Training(sources, args.steps, args.seed, args.work / "checkpoint.pt", args.start, task)
    export(training.run(args.threads, not args.float32), weights, args.compact or args.ends)
    print(weights)


def by_stripes(photos: Sequence[Example]) -> dict[str, list[Example]]:
    return {
        "striped": [one for one in photos if one.lines.get("stripe")],
        "plain": [one for one in photos if not one.lines.get("stripe")],
    }


def painted_examples(folder: Path, count: int, seed: int, paint: Callable[[int], Example]) -> list[Example]:
    """Paints those that the folder lacks."""
    folder.mkdir(parents=True, exist_ok=True)
    stems = {number: folder / f"{number:06}" for number in range(seed * count, (seed + 1) * count)}
    for number, stem in stems.items():
        if not stem.with_suffix(".json").exists():
            paint(number).save(stem)
    return [Example.load(stem) for stem in stems.values()]


if __name__ == "__main__":
    main()
