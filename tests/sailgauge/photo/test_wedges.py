import cv2
import numpy as np
import pytest

from sailgauge.formats.photo.image import Photo
from sailgauge.photo.pipeline import trace_photo
from sailgauge.photo.settings import Settings
from sailgauge.photo.wedges import cut_at_wedges, off_wedges, wedge_edges
from training.example import compressed
from training.painter import Scene, render
from vision.types import HorizonTrace, MastTrace, SailTrace


@pytest.fixture(scope="module")
def shot():
    return render(Scene(size_px=(800, 600), tape_m=0.05))


def rotated(pixels, angle_deg, level=0, grow=True):
    """And a function that carries points along."""
    size = np.array(pixels.shape[1::-1])
    matrix = cv2.getRotationMatrix2D((size / 2).tolist(), angle_deg, 1)
    canvas = np.abs(matrix[:, :2]) @ size if grow else size
    matrix[:, 2] += (canvas - size) / 2
    turned = cv2.warpAffine(pixels, matrix, canvas.astype(int).tolist(), borderValue=(level,) * 3)
    return compressed(turned, 85), lambda points: np.array(points) @ matrix[:, :2].T + matrix[:, 2]


@pytest.mark.parametrize("grow", [True, False])
@pytest.mark.parametrize(("angle_deg", "level"), [(4, 0), (-12, 255), (30, 0)])
def test_wedges_are_found_through_jpeg(shot, angle_deg, level, grow):
    edges = wedge_edges(rotated(shot.pixels, angle_deg, level, grow)[0])
    slants = [np.angle(complex(*(last - first)), deg=True) % 90 for first, last in edges]
    assert slants == pytest.approx([-angle_deg % 90] * 4, abs=1)


def test_blank_sky_beside_a_sail_makes_no_wedges(shot):
    sky = np.full((600, 800, 3), 255, np.uint8)
    cv2.fillPoly(sky, [np.array([(380, 0), (420, 0), (799, 379), (799, 599), (0, 599), (0, 380)])], (90,) * 3)
    for picture in sky, shot.pixels, np.zeros((1, 1, 3), np.uint8), np.zeros((90, 90, 3), np.uint8):
        assert wedge_edges(picture) == []


@pytest.mark.parametrize(("angle_deg", "level"), [(10, 0), (-15, 255)])
def test_a_stripe_that_runs_into_a_wedge_is_not_whole(shot, angle_deg, level):
    lowest = np.array(shot.truth["stripes"][0]["points_px"])
    picture, _ = rotated(shot.pixels[:, : int(np.quantile(lowest[:, 0], 0.85))], angle_deg, level)
    stripes = trace_photo(Photo("", picture), Settings()).stripes
    assert not stripes[0].whole
    assert stripes[-1].whole


def test_a_wedge_gives_no_head_and_no_horizon(shot):
    picture, moved = rotated(shot.pixels, 6)
    mast = MastTrace(moved(np.linspace([300, 500], [300, 0], 20)), 1, moved([300, 500]), moved([300, 0]))
    cut = cut_at_wedges(SailTrace("side", (), mast), picture).mast
    assert cut.head_px is None
    assert cut.tack_px is mast.tack_px
    assert len(cut.line_px) == 19
    sea, frame = (HorizonTrace(moved([[50, row], [750, row]])) for row in (450, 600))
    assert off_wedges(sea, picture) is sea
    assert off_wedges(frame, picture) is None
