import numpy as np
import pytest

from training.painter.marked import paint_marked
from vision.marks import spot
from vision.marks.straighten import straighten


def test_a_seed_always_paints_the_same_stripe():
    np.testing.assert_array_equal(paint_marked(3).rgb, paint_marked(3).rgb)


def test_marks_are_painted_where_their_labels_say():
    """Seeds that the shipped network has not learnt. Lettering and glare hide many of the marks."""
    errors = []
    for marked in (one for one in map(paint_marked, range(10**6, 10**6 + 40)) if one.kind):
        true_px = np.linalg.norm(marked.stripe.mark_px - marked.stripe.points_px[-1])
        sure = [one for one in spot.candidates(straighten(marked.rgb, marked.stripe)) if one.likelihood > 0.9]
        errors += [min(abs(one.from_leech_px / true_px - 1) for one in sure)] if sure else []
    assert len(errors) >= 15
    assert np.median(errors) < 0.01


def test_some_marks_are_labelled_hidden_and_the_network_doubts_them():
    hidden = [one for one in map(paint_marked, range(10**6, 10**6 + 100)) if one.kind == "hidden"]
    assert 2 <= len(hidden) <= 25
    found = [one for each in hidden for one in spot.candidates(straighten(each.rgb, each.stripe))]
    assert sum(one.likelihood > spot.SURE for one in found) <= len(hidden) / 4


def test_the_command_exports_a_network_that_the_tracer_can_run_and_resumes(tmp_path, monkeypatch, capsys):
    marks = pytest.importorskip("training.marks", reason="needs the train group", exc_type=ImportError)
    for steps in "112":
        marks.main([str(tmp_path), "--stripes", "8", "--steps", steps])
    assert [line[:6] for line in capsys.readouterr().out.splitlines() if line.startswith("step")] == [
        "step 1",
        "step 2",
    ]
    monkeypatch.setattr(spot, "WEIGHTS", tmp_path / "marks.onnx")
    marked = paint_marked(1)
    found = spot.candidates(straighten(marked.rgb, marked.stripe))
    assert found and all(0 < one.likelihood < 0.5 for one in found)
