from dataclasses import replace

import cv2
import numpy as np
import pytest

from sailgauge.formats.photo.image import Photo
from sailgauge.photo.blur import BLURRED, allow_for_blur, blur_px
from sailgauge.photo.pipeline import measure_photo, trace_photo
from sailgauge.photo.settings import Settings
from training.example import shaken
from training.painter import Scene, render
from vision.types import SailTrace, StripeTrace

LINE = np.linspace([200, 300], [400, 300], 20)


@pytest.fixture(scope="module")
def sail():
    picture = np.full((600, 600, 3), (90, 130, 200), np.uint8)
    cv2.fillPoly(picture, [np.array([(200, 20), (200, 580), (600, 580)])], (230, 230, 225), cv2.LINE_AA)
    return cv2.line(picture, (200, 300), (400, 300), (30, 30, 90), 5)


@pytest.mark.parametrize("angle", [0, 0.8, np.pi / 2, 2.4])
def test_a_shake_is_seen_whichever_way_it_runs(sail, angle):
    sharp, slight, heavy = (blur_px(shaken(sail, length_px, angle), LINE) for length_px in (1, 6, 14))
    assert sharp == 0
    assert 0.5 < slight < heavy < 14 / 2


@pytest.mark.parametrize("times", [1, 4])
def test_poor_focus_is_measured_in_the_photos_own_pixels(sail, times):
    light = (cv2.resize(sail, None, fx=times, fy=times) / 255) ** 2.2
    soft = (255 * cv2.GaussianBlur(light, (0, 0), 3 * times) ** (1 / 2.2)).astype(np.uint8)
    assert blur_px(soft, LINE * times) == pytest.approx(3 * times, rel=0.25)


@pytest.mark.parametrize("line", [LINE + 5000, LINE - 5000, LINE * 0, LINE * np.nan, LINE * 1e7])
def test_a_line_that_is_no_stripe_of_this_photo_changes_nothing(sail, line):
    trace = SailTrace("side", (StripeTrace(line),))
    assert allow_for_blur(shaken(sail, 14, 0), trace) == (trace, ())


def test_blank_cloth_is_not_blurred():
    assert blur_px(np.full((600, 600, 3), 200, np.uint8), LINE) == 0


def test_a_shaken_photo_has_wider_error_bars_even_for_a_reviewed_trace():
    photo = Photo("", render(Scene(size_px=(800, 600), tape_m=0.05)).pixels)
    trace = trace_photo(photo, Settings())
    settings = Settings(luff_m=12, foot_m=4)
    sharp = measure_photo(photo, settings, trace)
    blurred = measure_photo(replace(photo, pixels=shaken(photo.pixels, 12, 0)), settings, trace)
    assert BLURRED not in sharp.warnings
    assert BLURRED in blurred.warnings
    assert BLURRED not in blurred.doubts  # no review can settle it
    assert blurred.stripes[-1].points_px == sharp.stripes[-1].points_px
    assert blurred.stripes[1].camber_pct.sigma > 1.3 * sharp.stripes[1].camber_pct.sigma
