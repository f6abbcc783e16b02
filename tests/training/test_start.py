import numpy as np
import pytest

from training.painter.wild import paint_example
from vision.sail.network import WEIGHTS, session

fit = pytest.importorskip("training.fit", reason="needs the train group", exc_type=ImportError)


def test_a_run_from_the_shipped_weights_starts_with_their_maps_and_resumes(tmp_path):
    example = paint_example(1)
    sources, checkpoint = [fit.Source(1.0, [example], real=False)], tmp_path / "checkpoint.pt"
    training = fit.Training(sources, 1, 0, checkpoint, WEIGHTS)
    fit.export(training.average, tmp_path / "same.onnx")
    picture = {"picture": example.rgb()[None, :640, :640].transpose(0, 3, 1, 2).astype(np.float32) / 128 - 1}
    shipped, same = (session(path).run(None, picture) for path in (WEIGHTS, tmp_path / "same.onnx"))
    for before, after in zip(shipped, same, strict=True):
        np.testing.assert_allclose(after, before, atol=0.01)
    training.run(1, bfloat16=False)
    resumed = fit.Training(sources, 2, 0, checkpoint)
    assert resumed.done == 1
    assert not resumed.run(1, bfloat16=False).detail[1].running_mean.any(), "the batch norms stay fixed"
