import cv2
import numpy as np
import pytest

from sailgauge.formats.photo.image import Photo
from sailgauge.photo.border import Inner
from sailgauge.photo.pipeline import measure_photo, trace_photo
from sailgauge.photo.settings import Settings
from training.example import compressed
from training.painter import Scene, render


@pytest.fixture(scope="module")
def shot():
    return render(Scene(size_px=(800, 600), tape_m=0.05))


def mounted(pixels, level, rows=(0, 0), columns=(0, 0)):
    return cv2.copyMakeBorder(
        pixels, *rows, *columns, cv2.BORDER_CONSTANT, value=np.resize(level, 3).tolist()
    )


@pytest.mark.parametrize("level", [0, 16, 255, (20, 40, 110), (240, 225, 190)], ids=str)
@pytest.mark.parametrize(
    ("rows", "columns"), [((90, 90), (0, 0)), ((0, 0), (301, 301)), ((21, 99), (21, 21))]
)
def test_bars_and_mounts_are_found_through_jpeg(shot, level, rows, columns):
    inner = Inner.of(compressed(mounted(shot.pixels, level, rows, columns), 80))
    assert inner.origin_px == pytest.approx([columns[0], rows[0]], abs=2)
    assert inner.pixels.shape == pytest.approx(shot.pixels.shape, abs=4)


def test_the_blurred_bars_beside_an_upright_clip_are_found(shot):
    clip = shot.pixels[:, 230:570]
    frame = cv2.GaussianBlur(cv2.resize(clip, (1066, 600)), (0, 0), 20) // 4 * 3
    frame[:, 363:703] = clip
    inner = Inner.of(compressed(frame, 80))
    assert inner.origin_px == pytest.approx([363, 0], abs=2)
    assert inner.pixels.shape == pytest.approx(clip.shape, abs=4)
    assert Inner.of(frame[:, 100:]).origin_px.tolist() == [0, 0]


def test_a_bar_may_bear_a_caption(shot):
    picture = mounted(shot.pixels, 0, (200, 200))
    cv2.putText(picture, "Yesterday 14:05, upwind", (20, 70), cv2.FONT_HERSHEY_SIMPLEX, 1.5, (255,) * 3, 4)
    assert Inner.of(picture).origin_px.tolist() == [0, 201]


def test_a_coloured_band_with_none_like_it_opposite_may_be_sky(shot):
    sky = mounted(shot.pixels, (110, 150, 220), (200, 0))
    for picture in sky, mounted(sky, (40, 70, 90), (0, 100)):
        assert Inner.of(picture).pixels.shape == picture.shape


def test_a_blank_sky_or_blank_cloth_is_no_bar(shot):
    sky, cloth = np.full((2, 600, 800, 3), 250, np.uint8)
    sky[280:] = 40, 70, 90
    cv2.fillPoly(sky, [np.array([(400, 60), (400, 270), (500, 270)])], (200, 200, 200))
    sky[270:280, 398:403] = 30
    cloth[200:206] = 30
    for picture in sky, cloth, shot.pixels, np.zeros((1, 1, 3), np.uint8), np.zeros((9, 9, 3), np.uint8):
        assert Inner.of(picture).pixels.shape == picture.shape


@pytest.mark.parametrize("level", [0, 255, (20, 40, 110)], ids=str)
def test_a_stripe_that_runs_into_a_bar_is_not_whole(shot, level):
    lowest = np.array(shot.truth["stripes"][0]["points_px"])
    cut = shot.pixels[:, : int(np.quantile(lowest[:, 0], 0.85))]
    stripes = trace_photo(Photo("", mounted(cut, level, columns=(200, 200))), Settings()).stripes
    assert not stripes[0].whole and stripes[-1].whole


def test_bars_move_the_trace_and_leave_the_figures(shot):
    barred = mounted(shot.pixels, 0, (50, 150), (400, 400))
    bare, within = (measure_photo(Photo("", one), Settings()) for one in (shot.pixels[1:-1, 1:-1], barred))
    assert len(bare.stripes) == 3
    for one, other in zip(bare.stripes, within.stripes, strict=True):
        assert np.subtract(other.points_px, one.points_px) == pytest.approx(
            np.tile([401, 51], (len(one.points_px), 1)), abs=0.02
        )
        assert other.camber_pct.value == pytest.approx(one.camber_pct.value, abs=0.01)
        assert other.chord_m.value == pytest.approx(one.chord_m.value, abs=0.002)
