from sailgauge.loft.matching import match_stripes
from tests.sails import near, sail, unscaled, with_stripes


def test_heights_place_a_stripe_when_another_is_missing():
    matching = match_stripes(sail(), with_stripes(sail(found=(0, 2)), number=None))
    assert (matching.pairs, matching.basis) == (((0, 0), (2, 1)), "height")
    assert matching.swapped().pairs == ((0, 0), (1, 2))


def test_a_stripe_at_another_height_is_not_the_same_stripe():
    assert match_stripes(sail(), with_stripes(sail(), 1, height_m=near(7.2, 0.01))).pairs == ((0, 0), (2, 2))


def test_rig_numbers_serve_where_heights_are_too_rough():
    matching = match_stripes(sail(), with_stripes(sail(found=(1, 2)), height_m=near(7, 2)))
    assert (matching.pairs, matching.basis) == (((1, 0), (2, 1)), "number")


def test_order_serves_only_for_equal_counts_and_says_so():
    alike = match_stripes(sail(), unscaled(sail()))
    assert (len(alike.pairs), alike.basis, "in order" in alike.note) == (3, "order", True)
    assert match_stripes(sail(), unscaled(sail(found=(1, 2)))).pairs == ()


def test_chords_show_up_stripes_that_are_one_place_out():
    lower, upper = (with_stripes(sail(found=found), number=None, height_m=None) for found in ((0, 1), (1, 2)))
    assert "taper" in match_stripes(lower, upper).note
