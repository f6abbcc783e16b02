import numpy as np
import pytest

from training.__main__ import main
from training.painter.wild import paint_ends_example, paint_example
from training.views import view_of
from vision.sail.network import SECOND_WEIGHTS, WEIGHTS, likelihood, run, session
from vision.stripes import occlusion

fit = pytest.importorskip("training.fit", reason="needs the train group", exc_type=ImportError)
weights = pytest.importorskip("training.weights")


def test_a_run_from_the_shipped_weights_starts_with_their_maps_and_resumes(tmp_path):
    example = paint_example(1)
    sources, checkpoint = [fit.Source(1.0, [example], real=False)], tmp_path / "checkpoint.pt"
    training = fit.Training(sources, 1, 0, checkpoint, WEIGHTS)
    weights.export(training.average, tmp_path / "same.onnx")
    picture = {"picture": example.rgb()[None, :640, :640].transpose(0, 3, 1, 2).astype(np.float32) / 128 - 1}
    shipped, same = (session(path).run(None, picture) for path in (WEIGHTS, tmp_path / "same.onnx"))
    for before, after in zip(shipped, same, strict=True):
        np.testing.assert_allclose(after, before, atol=0.01)
    training.run(1, bfloat16=False)
    resumed = fit.Training(sources, 2, 0, checkpoint)
    assert resumed.done == 1
    assert not resumed.run(1, bfloat16=False).detail[1].running_mean.any(), "the batch norms stay fixed"


def test_the_command_goes_on_from_the_second_network_with_pictures_from_the_foot(tmp_path, capsys):
    options = ["--foot", "--compact", "--float32", "--pictures", "1", "--steps", "1"]
    main([str(tmp_path), "--start", str(SECOND_WEIGHTS), *options])
    assert "1 painted, foot" in capsys.readouterr().out
    assert (tmp_path / "network.onnx").stat().st_size == SECOND_WEIGHTS.stat().st_size


def test_compact_weights_are_far_smaller_give_nearly_the_same_maps_and_load_again(tmp_path):
    example = paint_example(1)
    sources, compact = [fit.Source(1.0, [example], real=False)], tmp_path / "compact.onnx"
    weights.export(fit.Training(sources, 1, 0, tmp_path / "none.pt", WEIGHTS).average, compact, compact=True)
    weights.export(fit.Training(sources, 1, 0, tmp_path / "none.pt", compact).average, tmp_path / "wide.onnx")
    assert compact.stat().st_size < 0.6 * WEIGHTS.stat().st_size
    picture = {"picture": example.rgb()[None, :640, :640].transpose(0, 3, 1, 2).astype(np.float32) / 128 - 1}
    shipped, *others = (
        likelihood(session(path).run(None, picture)[0]) for path in (WEIGHTS, compact, tmp_path / "wide.onnx")
    )
    for maps in others:
        assert np.abs(maps - shipped).max() < 0.1


def test_a_run_from_the_shipped_network_of_ends_starts_with_its_verdicts_and_takes_a_step(tmp_path):
    example, same = paint_ends_example(1), tmp_path / "same.onnx"
    sources = [fit.Source(1.0, [example], real=False)]
    training = fit.Training(sources, 1, 0, tmp_path / "checkpoint.pt", occlusion.WEIGHTS, fit.ENDS)
    weights.export(training.average, same)
    view = view_of(example, example.rgb(), example.places(), False, np.random.default_rng(0), None)
    for before, after in zip(run(occlusion.WEIGHTS, view.rgb), run(same, view.rgb), strict=True):
        np.testing.assert_allclose(after, before, atol=0.05)
    assert training.run(1, bfloat16=False).places.weight.any()
