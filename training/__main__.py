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
from training.painter.wild import paint_example
from training.photos import THIRDS, photos_in, read_examples

SHARES = {"painted": 0.36, "trim": 0.11, "striped": 0.19, "plain": 0.3, "no sail": 0.04}
"""Of the crops. Striped photos are few, and more of them would be learnt by heart."""


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    add = parser.add_argument
    add("work", type=Path, help="folder for the pictures, the checkpoint and network.onnx")
    add(
        "--photos",
        type=Path,
        nargs="*",
        default=[],
        help="folders of photos with truth files or corrections",
    )
    add(
        "--no-sail",
        type=Path,
        nargs="*",
        default=[],
        help="folders of photos with no sail; also the backdrops",
    )
    add("--plain", type=Path, nargs="*", default=[], help="folders of photos of sails with no stripes")
    add("--outlines", type=Path, help="folder of NAME.outline.json for the photos")
    add("--start", type=Path, help="a network.onnx to go on from, such as the shipped one")
    add("--every-boat", action="store_true", help="learn from the boats that are set aside for scoring too")
    add("--third", type=int, choices=THIRDS, default=0, help="which third of the boats is set aside")
    add("--pictures", type=int, default=4200, help="how many to paint")
    add("--steps", type=int, default=35600)
    add("--seed", type=int, default=0)
    add("--threads", type=int, default=1)
    add("--float32", action="store_true", help="quicker on a processor without bfloat16")
    args = parser.parse_args(arguments)
    for folder in (*args.photos, *args.plain, *args.no_sail):
        if not photos_in(folder):
            parser.error(f"{folder}: no photo here; give a folder of JPEG, PNG or WebP files")
    if args.start and not args.start.is_file():
        parser.error(f"{args.start}: no such file; give a network.onnx, such as the one in vision/sail")

    from training.fit import Source, Training, export

    cv2.setNumThreads(1)
    backdrops = [photo for folder in args.no_sail for photo in photos_in(folder)]
    paint = partial(paint_example, backdrops=backdrops)
    painted = painted_examples(args.work / "painted", args.pictures, args.seed, paint)
    # For `training.judge` alone. On pictures that it has learnt, the network is surer than it should be.
    painted_examples(args.work / "unseen", args.pictures // 2, 2 * args.seed + 2, paint)
    trim = painted_examples(args.work / "trim", args.pictures // 13, args.seed, paint_trim_example)
    read = partial(read_examples, outlines=args.outlines, every_boat=args.every_boat, third=args.third)
    photos = [one for folder in args.photos for one in read(folder)]
    photos += [one for folder in args.plain for one in read(folder, shows="plain")]
    empty = [one for folder in args.no_sail for one in read(folder, outlines=None, shows="no sail")]
    sources = [
        Source(SHARES["painted"], painted, real=False),
        Source(SHARES["trim"], trim, real=False),
        Source(SHARES["striped"], [one for one in photos if one.lines.get("stripe")]),
        Source(SHARES["plain"], [one for one in photos if not one.lines.get("stripe")]),
        Source(SHARES["no sail"], empty),
    ]
    print(
        ", ".join(f"{len(one.examples)} {name}" for name, one in zip(SHARES, sources, strict=True)),
        flush=True,
    )
    training = Training(sources, args.steps, args.seed, args.work / "checkpoint.pt", args.start)
    network = training.run(args.threads, not args.float32)
    export(network, args.work / "network.onnx")
    print(args.work / "network.onnx")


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
