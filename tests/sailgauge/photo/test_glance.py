import cv2
import numpy as np
import pytest
from PIL import Image
from PIL.ExifTags import Base as Tag

from sailgauge.batch.task import Task, run_task
from sailgauge.photo.glance import refused_at_a_glance
from sailgauge.photo.settings import Settings
from tests.vision.true_trace import traced
from training.painter import Scene
from training.painter.backdrop import paint_backdrop
from training.painter.boat import sails_of
from training.painter.lens import place_lens

SIZE_PX = (2803, 2001)


@pytest.fixture(scope="module")
def seascape():
    scene, rng = Scene(view="windward", hazards=("shore",), size_px=(1000, 750)), np.random.default_rng(1)
    pixels = paint_backdrop(scene, place_lens(scene, sails_of(scene)[0], rng), rng)
    return cv2.resize(pixels.clip(0, 255).astype(np.uint8), SIZE_PX)


def saved(pixels, path, orientation=1):
    exif = Image.Exif()
    exif[Tag.Orientation], exif[Tag.DateTime] = orientation, "2026:06:01 12:00:00"
    Image.fromarray(np.rot90(pixels) if orientation == 6 else pixels).save(path, exif=exif)
    return path


@pytest.mark.parametrize("orientation", [1, 6])
def test_a_glance_gives_the_record_that_a_proper_look_gives(seascape, tmp_path, orientation):
    path = saved(seascape, tmp_path / "sea.jpg", orientation)
    proper = run_task(Task("sea", path, Settings())).result
    assert (proper.cause, proper.size_px) == ("no_sail", SIZE_PX)
    assert refused_at_a_glance(path, "sea") == proper


def test_a_sail_a_dark_photo_and_a_damaged_one_are_left_to_a_proper_look(seascape, tmp_path):
    sail = saved(cv2.resize(traced(view="windward")[0], (2100, 2800)), tmp_path / "sail.jpg")
    dark, cut = saved(seascape // 20, tmp_path / "dark.jpg"), saved(seascape, tmp_path / "cut.jpg")
    cut.write_bytes(cut.read_bytes()[:-20_000] + b"\xff\xd9")
    for path in (sail, dark, cut):
        assert refused_at_a_glance(path, "photo") is None
    assert "truncated" in run_task(Task("cut", cut, Settings()), glance=True).result.reason
