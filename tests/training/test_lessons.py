import numpy as np
import pytest

from training import lessons
from training.example import Example
from training.lessons import UNTAUGHT, answers_for, lesson_of
from training.painter.wild import paint_example

STRIPE = np.linspace([100.0, 200], [400, 220], 20)
LEECH_HIDDEN = Example(b"", b"", {"stripe": [STRIPE], "tip": [STRIPE[:1]]})


@pytest.mark.parametrize(
    ("line_px", "answers"),
    [
        (STRIPE + 1, (1, True, False)),
        (STRIPE[::-1], (1, False, True)),
        (STRIPE[3:], (1, False, False)),
        (STRIPE + np.array([0, 8]), (UNTAUGHT,) * 3),
        (STRIPE + np.array([0, 40]), (0, UNTAUGHT, UNTAUGHT)),
    ],
    ids=["on it", "back to front", "short of its tip", "a twin", "a batten"],
)
def test_a_line_is_labelled_by_the_stripe_under_it(line_px, answers):
    assert answers_for(LEECH_HIDDEN, line_px, beside_px=10) == answers


def test_a_lesson_has_finite_signs_and_an_answer_for_each_line():
    lesson = lesson_of(paint_example(1))
    count = len(lesson.own)
    assert lesson.own.shape == (count, len(lesson.names)) and lesson.pairs.shape[:2] == (count, count)
    assert np.isfinite(lesson.own).all() and np.isfinite(lesson.pairs).all()
    assert lesson.answers.shape == (count, 3) and (lesson.answers[:, 0] == 1).any()


def test_a_pile_is_painted_once_for_each_set_of_weights(tmp_path, monkeypatch):
    monkeypatch.setattr(lessons, "PILE", 1)
    (first,) = lessons.pile_of(tmp_path, (), 0)
    monkeypatch.setattr(lessons, "lesson_of", lambda _: None)
    (again,) = lessons.pile_of(tmp_path, (), 0)
    assert np.array_equal(again.own, first.own)
    monkeypatch.setattr(lessons, "WEIGHTS", lessons.SECOND_WEIGHTS)
    assert lessons.pile_of(tmp_path, (), 0) == []
