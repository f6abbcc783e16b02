import math

import pytest

from analysis.race.rivals import Form, form, is_rival, separation, weigh_sides
from analysis.race.scoring import Standing
from analysis.race.series import Entry, Score


def test_sigma_has_divisor_n_over_the_races_that_count():
    boat = Standing(Entry(), (Score(1), Score(3), Score(8, discarded=True)), 4)
    assert form(boat) == Form(2, 1)
    assert form(boat, all_races=True) == Form(4, pytest.approx(math.sqrt(26 / 3)))


def test_two_boats_that_never_vary():
    assert separation(Form(1, 0), Form(1, 0)) == 0
    assert separation(Form(1, 0), Form(2, 0)) == math.inf


def test_exactly_the_limit_is_no_rival():
    assert not is_rival(separation(Form(2.2, 0.5), Form(2.6, 0.5)))
    assert is_rival(0.399)


def test_three_right_and_four_left_as_in_the_manual():
    split = weigh_sides([0.1, 0.2, 0.3, 0.1, 0.9], [0.1, 0.1, 0.1])
    assert (split.left_h, split.right_h) == pytest.approx((3 / 4 * 0.7, 4 / 3 * 0.3))
    assert split.dangerous == "right"


def test_a_side_without_a_rival_is_no_threat():
    split = weigh_sides([0.7, None], [0.39])
    assert (split.left_h, split.dangerous) == (None, "right")


@pytest.mark.parametrize(("left", "right"), [([], []), ([0.2], [0.2])])
def test_equal_sides_leave_no_choice(left, right):
    assert weigh_sides(left, right).dangerous is None
