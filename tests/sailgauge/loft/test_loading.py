import numpy as np
import pytest

from sailgauge.loft.loading import photo_load
from sailgauge.record import Circulation
from tests.sails import near, sail, with_stripes


def test_the_default_angle_agrees_with_the_measurement():
    result = sail()
    load, recorded = photo_load(result), result.circulation
    assert load.gamma_cm == pytest.approx([each.value for each in recorded.gamma_cm])
    assert (load.xi_pct, load.sigma["xi_pct"]) == pytest.approx(
        (recorded.xi_pct.value, recorded.xi_pct.sigma)
    )
    assert [each.profile_gamma_cm for each in load.sections] == pytest.approx(load.gamma_cm)


def test_the_bend_is_not_added_to_a_photos_chord():
    result = with_stripes(sail(), mast_bend_m=near(0.08, 0.003))
    assert photo_load(result, [90]).gamma_cm == pytest.approx([389, 295, 168])


def test_errors_at_another_angle_cover_the_scatter():
    rng, result = np.random.default_rng(3), sail(sigma=0.3)

    def shaken():
        moved = result
        for index, stripe in enumerate(result.stripes):
            figures = {name: getattr(stripe, name) for name in ("chord_m", "depth_m", "height_m")}
            drawn = {name: near(rng.normal(f.value, f.sigma), f.sigma) for name, f in figures.items()}
            moved = with_stripes(moved, index, **drawn)
        return photo_load(moved, [12])

    loads, claimed = [shaken() for _ in range(150)], photo_load(result, [12]).sigma
    for name, sigma in claimed.items():
        assert 0.9 < sigma / np.std([getattr(load, name) for load in loads]) < 2.2, name


def test_a_missing_stripe_leaves_gamma_but_no_sums():
    load = photo_load(with_stripes(sail(), 1, depth_m=None, reason="its leech is hidden"))
    assert [gamma is None for gamma in load.gamma_cm] == [False, True, False]
    assert (load.lift_cm, load.reason) == (None, "its leech is hidden")


def test_sums_that_the_measurement_withheld_stay_withheld():
    withheld = Circulation(gamma_cm=(), head_m=near(12, 0.01), reason="a stripe was not found")
    load = photo_load(sail(found=(0, 2), circulation=withheld))
    assert (load.xi_pct, load.reason) == (None, "a stripe was not found")


def test_without_heights_only_the_recorded_sums_are_given():
    result = with_stripes(sail(), height_m=None)
    assert (photo_load(result).xi_pct, photo_load(result).centre_pct) == (
        result.circulation.xi_pct.value,
        None,
    )
    assert photo_load(result, [15]).xi_pct is None


def test_a_near_tie_for_the_greatest_circulation_is_told():
    tied = with_stripes(sail(), 1, chord_m=near(3.88, 0.01), depth_m=near(0.408, 0.004))
    assert "stripes 1 and 2" in photo_load(tied).warnings[0]
