import numpy as np
import pytest

from benchmarks.covered import with_object, with_sun
from training.painter import Scene, render
from vision.pyramid import Pyramid
from vision.stripes.occlusion import END_PX, end_matrix, uncovered
from vision.trace import trace_sail

VIEWS = {"foot": {}, "side": {"view": "windward", "size_px": (1200, 1600)}}


def with_flag(picture, line_px, rng):
    return with_object(picture, line_px, rng, np.full((4, 4, 3), (170, 40, 50), np.uint8))


@pytest.fixture(scope="module", params=VIEWS)
def shot(request):
    return render(Scene(**VIEWS[request.param]))


def test_the_view_of_an_end_has_it_in_place_and_the_line_to_its_left():
    picture = np.zeros((300, 300, 3), np.uint8)
    picture[100:200, 149:152] = 255
    view = Pyramid(picture).view(end_matrix(np.array([[150.0, 199], [150, 99.5]])), (64, 96))[..., 0]
    rows, columns = np.nonzero(view > 100)
    assert (rows.mean(), columns.min(), columns.max() + 0.5) == (END_PX[1], 0, END_PX[0])


def test_bare_ends_are_plainly_uncovered(shot):
    for stripe in shot.truth["stripes"]:
        assert uncovered(Pyramid(shot.pixels), np.array(stripe["points_px"])).min() > 0.98


@pytest.mark.parametrize("way", [1, -1], ids=["leech", "luff"])
@pytest.mark.parametrize("cover", [with_sun, with_flag])
def test_a_stripe_is_not_whole_under_a_cover_and_one_clear_of_it_is(shot, cover, way):
    lowest = np.array(shot.truth["stripes"][0]["points_px"])
    stripes = trace_sail(cover(shot.pixels, lowest[::way], np.random.default_rng(1))).stripes
    assert len(stripes) == 3 and stripes[-1].whole
    assert (stripes[0].luff_seen, stripes[0].leech_seen) == (way > 0, way < 0)


@pytest.mark.parametrize("cover", [with_sun, with_flag])
def test_a_covered_head_is_not_given(cover):
    shot = render(Scene(**VIEWS["side"]))
    tack, head = (np.array(shot.truth["mast"][name]) for name in ("tack_px", "head_px"))
    top_px = np.array([0.25 * tack + 0.75 * head, head])
    mast = trace_sail(cover(shot.pixels, top_px, np.random.default_rng(1))).mast
    assert mast.head_px is None and mast.tack_px == pytest.approx(tack, abs=8)
