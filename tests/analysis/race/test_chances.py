import pytest

from analysis.race.chances import win_chances
from analysis.race.scoring import score_fleet
from analysis.race.series import Entry, Fleet, Score


def standings(*rows):
    entries = tuple(Entry(boat=str(n), scores=tuple(map(Score, row))) for n, row in enumerate(rows))
    return score_fleet(Fleet("", tuple(map(str, range(len(rows[0])))), entries), discards=0)


def test_equal_boats_have_equal_chances():
    shares = win_chances(standings((1, 2, 3), (2, 3, 1), (3, 1, 2)), races_left=3, discards=1)
    assert shares == pytest.approx([1 / 3] * 3, abs=0.02)
    assert shares.sum() == pytest.approx(1)


def test_a_lead_that_cannot_be_lost_is_certain_and_shrinks_with_more_races():
    series = standings((1, 1, 1, 2), (2, 2, 2, 1))
    assert win_chances(series, races_left=1, discards=0)[0] == 1
    assert 0.5 < win_chances(series, races_left=6, discards=0)[0] < 0.95


def test_a_coming_discard_helps_the_boat_with_one_bad_race():
    series = standings((2, 2, 2, 1), (1, 1, 1, 9))
    assert win_chances(series, 1, discards=0)[1] < 0.5 < win_chances(series, 1, discards=1)[1]


def test_the_seed_fixes_the_result():
    series = standings((1, 2, 1), (2, 1, 2))
    first, again, other = (win_chances(series, 3, 0, seed)[0] for seed in (1, 1, 2))
    assert first == again != other
