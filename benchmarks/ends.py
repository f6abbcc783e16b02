"""How well the network of ends alone tells whole stripes from those with a hidden end, in side photos.

    python -m benchmarks.ends FOLDER [--set-aside [THIRD]]

It is asked about each labelled stripe that lies clear of the frame, and told which sail that is on.
"""

import argparse
from collections import defaultdict
from pathlib import Path

import numpy as np

from benchmarks.stripes import labelled_photos
from benchmarks.thirds import add_set_aside, in_third
from sailgauge.formats.photo.image import read_photo
from training.photos import stripes_of
from vision.pyramid import Pyramid
from vision.sail.network import likelihood
from vision.stripes.occlusion import IN_SIGHT, UP, verdicts_on
from vision.strips import inside

CLEAR_OF_FRAME = 0.01
"""Of the picture's longer side. A stripe that ends nearer is cut by the frame, which takes no network."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    add_set_aside(parser)
    args, right = parser.parse_args(), defaultdict(list)
    for path, truth in labelled_photos(args.folder):
        if not in_third(truth, args.set_aside) or truth["view"] != "side" or not stripes_of(truth):
            continue
        pyramid = Pyramid(read_photo(path).pixels)
        for sail, label in ((sail, one) for sail, some in truth["sails"].items() for one in some):
            line_px = np.array(label["points_px"], float)
            if inside(line_px, pyramid.shape, CLEAR_OF_FRAME * pyramid.size_px).all():
                odds, _ = verdicts_on(pyramid, line_px, UP, sail == "main")
                whole = (likelihood(odds) > IN_SIGHT).all()
                right["whole" if label["whole"] else "with a hidden end"].append(whole == label["whole"])
    for name, values in sorted(right.items()):
        print(f"{name}: {sum(values)} of {len(values)} told right")


if __name__ == "__main__":
    main()
