import numpy as np
import pytest

from training.covered_ends import views_of
from training.painter.cover import KINDS, cover_of
from training.painter.trim import paint_trim_example
from vision.pyramid import Pyramid
from vision.sail.network import run
from vision.stripes import occlusion


@pytest.mark.parametrize("kind", KINDS)
def test_a_cover_begins_at_its_rim_and_lies_the_way_that_is_asked(kind):
    covers = [
        cover_of(kind, (96, 96), np.array([48.0, 30]), np.pi / 2, 70, np.random.default_rng(seed))
        for seed in range(9)
    ]
    before, within = np.median([one.at(np.array([[48.0, 10], [48, 33]])) for one in covers], axis=0)
    assert before < 0.4 and within > 0.95


def test_views_are_covered_as_their_labels_say():
    """A seed that the shipped network has not learnt."""
    views = list(views_of(paint_trim_example(10**5), False, 60, [], np.random.default_rng(0)))
    said = np.array([run(occlusion.COVER_WEIGHTS, view)[0].item() > 0 for view, _ in views])
    true = np.array([hidden for _, hidden in views])
    assert 10 < true.sum() < 35 and (said == true).mean() > 0.85


def test_the_command_exports_a_network_that_the_tracer_can_run_and_resumes(tmp_path, monkeypatch, capsys):
    cover = pytest.importorskip("training.cover", reason="needs the train group", exc_type=ImportError)
    monkeypatch.setattr(cover, "PILE", 2)
    for steps in "112":
        cover.main([str(tmp_path), "--pictures", "1", "--piles", "1", "--steps", steps])
    steps = [line[:6] for line in capsys.readouterr().out.splitlines() if line.startswith("step")]
    assert steps == ["step 1", "step 2"]
    monkeypatch.setattr(occlusion, "COVER_WEIGHTS", tmp_path / "cover.onnx")
    likely = occlusion.uncovered(Pyramid(np.zeros((99, 99, 3), np.uint8)), np.array([[20.0, 50], [80, 50]]))
    assert likely.shape == (2,) and ((likely > 0) & (likely < 1)).all()
