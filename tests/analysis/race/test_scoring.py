import pytest

from analysis.race.scoring import score_fleet
from analysis.race.series import Entry, Fleet, Score, split_fleets


def fleet(**boats):
    """A number is points, a word a bare code, and None a blank."""

    def score(cell):
        return Score(None, cell) if isinstance(cell, str) else Score(cell) if isinstance(cell, int) else cell

    entries = tuple(Entry(boat=name, scores=tuple(map(score, cells))) for name, cells in boats.items())
    return Fleet("", tuple(f"R{n}" for n in range(len(entries[0].scores))), entries)


def table(standings):
    return [(boat.rank, boat.entry.name, boat.nett) for boat in standings.boats]


def test_a_bare_code_or_a_blank_scores_the_entries_plus_one():
    standings = score_fleet(fleet(a=[1, "DNF"], b=[2, 1], c=[None, "OCS"]), discards=0)
    assert table(standings) == [(1, "b", 3), (2, "a", 5), (3, "c", 8)]
    assert "blank race cells (1)" in standings.warnings[0]


def test_stated_points_win_over_the_code():
    assert score_fleet(fleet(a=[Score(2.5, "DNF"), 1])).boats[0].nett == 3.5


def test_dne_is_never_discarded():
    assert table(score_fleet(fleet(a=[1, "DNE", 2], b=[2, "DSQ", 1]), discards=1)) == [
        (1, "b", 3),
        (2, "a", 4),
    ]


def test_the_earliest_of_equal_worst_scores_is_discarded():
    (boat,) = score_fleet(fleet(a=[1, 3, 3]), discards=1).boats
    assert [score.discarded for score in boat.scores] == [False, True, False]


def test_a_tie_goes_to_the_best_score_that_counts():
    standings = score_fleet(fleet(a=[2, 2, 3], b=[1, 3, 9]), discards=1)
    assert table(standings) == [(1, "b", 4), (2, "a", 4)]


def test_a_tie_that_remains_goes_to_the_last_race_even_if_discarded():
    standings = score_fleet(fleet(a=[2, 1, 5], b=[1, 2, 4]), discards=1)
    assert table(standings) == [(1, "b", 3), (2, "a", 3)]


def test_boats_alike_in_every_race_share_a_rank():
    standings = score_fleet(fleet(a=[1, 1], b=["DNC", "DNC"], c=["DNC", "DNC"], d=[9, 9]))
    assert [boat.rank for boat in standings.boats] == [1, 2, 2, 4]


def test_bare_redress_is_the_average_to_a_tenth_and_says_so():
    standings = score_fleet(fleet(a=[1, 2, 2, "RDG"]), discards=0)
    assert standings.boats[0].nett == pytest.approx(6.7)
    assert "average" in standings.warnings[0]


def test_an_unknown_bare_code_is_named():
    assert "ZFP without points" in score_fleet(fleet(a=[1, "ZFP"])).warnings[0]


def test_unmarked_discards_are_inferred_from_published_netts():
    entries = (Entry(boat="a", scores=(Score(1), Score(5), Score(2)), nett=3),)
    standings = score_fleet(Fleet("", ("1", "2", "3"), entries))
    assert (standings.discards, standings.boats[0].points(), standings.warnings) == (1, [1, 2], ())


def test_a_published_nett_that_does_not_add_up_is_kept_with_a_warning():
    odd = Fleet("", ("1", "2"), (Entry(boat="a", scores=(Score(1), Score(2)), nett=7),))
    assert score_fleet(odd).boats[0].nett == 7
    assert "7 against 3" in score_fleet(odd).warnings[0]
    assert score_fleet(odd, discards=0).boats[0].nett == 3


def test_a_high_point_series_discards_its_lowest_score():
    entries = tuple(
        Entry(boat=name, scores=tuple(map(Score, points)), rank=rank, nett=sum(points))
        for name, points, rank in (("a", (9, 10), 1), ("b", (10, 4), 2), ("c", (3, 3), 3))
    )
    standings = score_fleet(Fleet("", ("1", "2"), entries), discards=1)
    assert table(standings) == [(1, "a", 10), (2, "b", 10), (3, "c", 3)]


@pytest.mark.parametrize(("ranks", "fleets"), [([1, 1, 2, 2], ["x", "y"]), ([1, 2, 3, 4], [""])])
def test_a_fleet_column_splits_only_if_the_ranks_agree(ranks, fleets):
    assert list(split_fleets(ranks, [["x", "y", "x", "y"], [""] * 4])) == fleets
