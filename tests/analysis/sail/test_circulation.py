import numpy as np
import pytest
from numpy.testing import assert_allclose

from analysis.sail.circulation import (
    camber_term,
    equal_steps,
    flattening,
    joukowski_gamma,
    leech_state,
    loading,
    profile_gamma,
)

PART_CHORD = np.array([76, 135, 192, 248, 252])
LIGHT = joukowski_gamma(PART_CHORD + np.array([5.0, 7.7, 8.0, 5.8, 2.0]), [16.5, 29, 40, 44, 34])
STRONG = joukowski_gamma(PART_CHORD + np.array([8.5, 13.6, 14, 10, 4]), [10.5, 19, 26, 29, 24])


def finn(gamma):
    return loading(gamma[::-1], *equal_steps(5))


def mean_line(depth, draft, count):
    x = np.linspace(0, 1, count)
    return np.c_[x, depth * (1 - ((x - draft) / np.where(x < draft, draft, 1 - draft)) ** 2)]


def test_the_manuals_rounded_factors():
    assert joukowski_gamma(1, 0) == pytest.approx(0.34, abs=0.005)
    assert joukowski_gamma(0, 1) == pytest.approx(1.88, abs=0.005)


@pytest.mark.parametrize(
    ("gamma", "printed", "printed_lift", "lift", "xi", "printed_elliptic"),
    [
        (LIGHT, [58.6, 103, 143.2, 169, 150.3], 473.8, 475.1, 80.2, 589.8),
        (STRONG, [48.5, 86.2, 119, 142.2, 132.2], 396, 397.2, 79.6, 496.3),
    ],
)
def test_the_finn(gamma, printed, printed_lift, lift, xi, printed_elliptic):
    assert_allclose(gamma, printed, rtol=0.005)
    sums = finn(gamma)
    assert sums.lift == pytest.approx(lift, abs=0.05)
    assert sums.lift / printed_lift == pytest.approx(1.003, abs=0.0005)
    assert sums.xi_pct == pytest.approx(xi, abs=0.05)
    assert sums.elliptic / gamma.max() == pytest.approx(3.496, abs=0.0005)
    assert 3.49 * max(printed) == pytest.approx(printed_elliptic, abs=0.05)
    assert 100 * printed_lift / (3.40 * max(printed)) == pytest.approx(82, abs=0.5)


def test_the_finns_flattening():
    assert_allclose(flattening(LIGHT, STRONG), [1.21, 1.19, 1.20, 1.19, 1.14], atol=0.005)


@pytest.mark.parametrize(
    ("reading", "state"), [(0.41, "closed"), (0.4, "holding"), (-0.4, "holding"), (-0.5, "open")]
)
def test_leech_band_includes_its_ends(reading, state):
    assert leech_state(reading) == state


@pytest.mark.parametrize("count", [3, 9, 41])
def test_a_parabola_is_the_joukowski_profile(count):
    assert camber_term(mean_line(0.12, 0.5, count)) == pytest.approx(0.24)
    assert profile_gamma(200, mean_line(0.12, 0.5, count), 15) == pytest.approx(joukowski_gamma(200, 24, 15))


def test_naca_2412():
    assert np.degrees(camber_term(mean_line(0.02, 0.4, 101))) == pytest.approx(2.077, abs=0.0005)


def test_circulation_grows_as_the_draft_moves_aft():
    gamma = [profile_gamma(100, mean_line(0.1, draft, 41)) for draft in (0.3, 0.4, 0.52)]
    assert gamma[0] < gamma[1] < gamma[2]


def test_an_ellipse_at_uneven_heights_in_any_order_scores_100():
    z = np.array([7.3, 2.0, 9.1, 4.4])
    sums = loading(150 * np.sqrt(1 - ((z - 2) / 8) ** 2), z, 10)
    assert (sums.peak, np.isfinite(sums.ellipse).sum()) == (1, 4)
    assert sums.xi_pct == pytest.approx(100)


def test_no_xi_from_one_section():
    assert loading([80, 90], [1, 2], 3).xi_pct is None


def test_a_triangle_has_its_centre_at_a_third():
    z, head = equal_steps(400)
    sums = loading(60 * (1 - z / head), z, head)
    assert sums.centre_pct == pytest.approx(100 / 3, abs=0.1)
    assert sums.heeling_moment == pytest.approx(10, abs=0.01)


@pytest.mark.parametrize(
    ("gamma", "z"), [([9, 8], [1, 1]), ([9, 8], [1, 3]), ([9, np.nan], [1, 2]), ([-1, -2], [1, 2]), ([], [])]
)
def test_impossible_sections_are_refused(gamma, z):
    with pytest.raises(ValueError, match="section"):
        loading(gamma, z, 3)
