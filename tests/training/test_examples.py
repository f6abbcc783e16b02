import hashlib
import json

import cv2
import numpy as np
import pytest
from PIL import Image

from training.crops import SIDE_PX, crop_of
from training.example import UNKNOWN, Example
from training.painter.wild import paint_example, paint_with_truth
from training.photos import THIRDS, read_examples, set_aside
from vision.sail.layers import COARSE_STEP, FINE, FINE_STEP
from vision.strips import sample

LINE = [[100.0, 200.0], [200.0, 215.0], [300.0, 200.0]]


@pytest.fixture(scope="module")
def painted():
    return paint_example(1)


def photo_in(folder, name="a.png"):
    pixels = np.full((400, 400, 3), 220, np.uint8)
    pixels[198:203, 100:300] = 0
    Image.fromarray(pixels).save(folder / name)
    return folder / name


def test_a_seed_always_paints_the_same_example_and_it_survives_saving(painted, tmp_path):
    paint_example(1).save(tmp_path / "one")
    loaded = Example.load(tmp_path / "one")
    assert (loaded.jpeg, loaded.png) == (painted.jpeg, painted.png)
    np.testing.assert_allclose(loaded.lines["stripe"][0], painted.lines["stripe"][0], atol=0.06)


def test_painted_stripes_lie_on_cloth_and_run_aft(painted):
    for stripe in painted.lines["stripe"]:
        trim = len(stripe) // 8 + 1
        kind, aft, _ = sample(painted.places(), stripe[None, trim:-trim] / 2)[0].T
        assert np.median(kind) in (1, 2) and aft[-1] > aft[0]


@pytest.mark.parametrize("seed", range(6))
def test_a_crops_label_stays_on_its_stripe(tmp_path, seed):
    truth = {"stripes": [{"points_px": [[100, 200], [299, 200]]}]}
    photo_in(tmp_path).with_suffix(".truth.json").write_text(json.dumps(truth))
    (example,) = read_examples(tmp_path, None, every_boat=False)
    rng = np.random.default_rng(seed)
    crop = crop_of(example, example.rgb(), example.places(), False, rng, np.array([200.0, 200.0]))
    assert crop.rgb.shape == (SIDE_PX, SIDE_PX, 3)
    on_label = np.argwhere(crop.fine[FINE.index("stripe")] > 0.8)[:, ::-1] * FINE_STEP + 0.5
    assert np.median(sample(crop.rgb, on_label[None])) < 0.6 * np.median(crop.rgb)
    assert np.abs(on_label @ crop.example_from_crop[1, :2] + crop.example_from_crop[1, 2] - 200).max() < 2
    assert not crop.weights[FINE.index("cloth")].any(), "no outline was given"


@pytest.mark.parametrize(
    ("label", "taught"),
    [({"whole": True}, [2, 2]), ({"whole": False}, [0, 0]), ({"ends_seen": [False, True]}, [1, 2])],
    ids=["whole", "cut at an unknown end", "luff hidden"],
)
def test_each_end_is_taught_as_in_sight_or_hidden_only_if_that_is_known(tmp_path, label, taught):
    truth = {"stripes": [{"points_px": [[150, 200], [250, 200]], **label}]}
    photo_in(tmp_path).with_suffix(".truth.json").write_text(json.dumps(truth))
    (example,) = read_examples(tmp_path, None, every_boat=False)
    rng = np.random.default_rng(2)
    crop = crop_of(example, example.rgb(), example.places(), False, rng, np.array([200.0, 200.0]))
    near_ends = np.array([[160, 200, 1], [240, 200, 1]]) @ cv2.invertAffineTransform(crop.example_from_crop).T
    columns, rows = (near_ends // COARSE_STEP).astype(int).T
    assert crop.ends[rows, columns].tolist() == taught


def test_corrections_teach_their_stripes_unless_the_photo_has_changed(tmp_path):
    photo = photo_in(tmp_path)
    stripe = {"points_px": LINE, "luff_seen": True, "leech_seen": True}
    saved = {"photo_sha256": hashlib.sha256(photo.read_bytes()).hexdigest()}
    saved |= {"version": 1, "trace": {"view": "foot", "stripes": [stripe]}}
    (tmp_path / "a.png.corrections.json").write_text(json.dumps(saved))
    (example,) = read_examples(tmp_path, None, every_boat=False)
    assert example.from_foot and len(example.lines["tip"]) == 2
    np.testing.assert_allclose(example.lines["stripe"][0], LINE)
    assert (example.places()[..., 0] == UNKNOWN).all()
    photo.write_bytes(photo.read_bytes() + b"\0")
    assert list(read_examples(tmp_path, None, every_boat=False)) == []


def test_a_third_of_the_boats_is_left_out_unless_all_are_asked_for(tmp_path):
    names = [f"boat {number}" for number in range(300)]
    aside = [name for name in names if set_aside({"boat": name})]
    assert 80 < len(aside) < 120
    photo_in(tmp_path).with_suffix(".truth.json").write_text(json.dumps({"boat": aside[0]}))
    assert [len(list(read_examples(tmp_path, None, every))) for every in (False, True)] == [0, 1]


def test_each_plain_photo_is_left_out_of_just_one_third(tmp_path):
    photo_in(tmp_path)
    counts = [len(list(read_examples(tmp_path, None, False, "plain", third))) for third in THIRDS]
    assert sorted(counts) == [0, 1, 1]


def test_a_painted_truth_holds_the_stripes_that_are_taught(painted):
    pixels, truth = paint_with_truth(1)
    labels = [one for some in truth["sails"].values() for one in some]
    assert pixels.shape == painted.rgb().shape
    assert len(labels) + len(truth["ignore"]) == len(painted.lines["stripe"])
    tips = np.vstack(painted.lines["tip"]).tolist()
    assert labels and all(
        one["whole"] == (one["points_px"][0] in tips and one["points_px"][-1] in tips) for one in labels
    )
