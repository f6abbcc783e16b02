"""How well the network of layout alone tells whole stripes from those with a hidden end, in side photos.

    python -m benchmarks.layout FOLDER

It is asked about each labelled stripe that lies clear of the frame and within its look.
"""

import argparse
from collections import defaultdict
from pathlib import Path

import numpy as np

from benchmarks.stripes import labelled_photos
from sailgauge.formats.photo.image import read_photo
from training.photos import stripes_of
from vision.pyramid import Pyramid
from vision.sail.segment import find_sails
from vision.stripes.occlusion import odds_of_showing
from vision.strips import inside

CLEAR_OF_FRAME = 0.01
"""Of the picture's longer side. A stripe that ends nearer is cut by the frame, which takes no network."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    right = defaultdict(list)
    for path, truth in labelled_photos(parser.parse_args().folder):
        if truth["view"] != "side" or not stripes_of(truth):
            continue
        pyramid = Pyramid(read_photo(path).pixels)
        if (sails := find_sails(pyramid)) is None or sails.layout is None:
            continue
        layout = sails.layout()
        for label in stripes_of(truth):
            line_px = np.array(label["points_px"], float)
            framed = inside(line_px, pyramid.shape, CLEAR_OF_FRAME * pyramid.size_px).all()
            if framed and inside(layout.cells_from_px(line_px), layout["cloth"].shape).all():
                whole = odds_of_showing(layout, line_px).min() > 0
                right["whole" if label["whole"] else "with a hidden end"].append(whole == label["whole"])
    for name, values in sorted(right.items()):
        print(f"{name}: {sum(values)} of {len(values)} told right")


if __name__ == "__main__":
    main()
