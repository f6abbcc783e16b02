import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.navigation.polar import Polar
from analysis.navigation.steer import fixed_speed_triangle, steer
from analysis.navigation.wind import velocity, wind_velocity

NORTHERLY = complex(wind_velocity(7, 0))
FLAT = Polar.from_curves({wind: {40: 5.68, 180: 5.68} for wind in (6, 8)})


def in_current(polar, set_deg, drift_kn, track_deg=140):
    current = complex(velocity(drift_kn, set_deg))
    return steer(polar, track_deg, NORTHERLY - current, current)


@pytest.mark.parametrize(("set_deg", "cts_deg", "sog_kn"), [(270, 124, 4.16), (90, 156, 6.78)])
def test_the_papers_courses(cruiser, set_deg, cts_deg, sog_kn):
    for polar in (FLAT, cruiser):
        plan = in_current(polar, set_deg, 2).advised
        (board,) = plan.boards
        assert board.heading_deg(0) == pytest.approx(cts_deg, abs=1)
        assert plan.sog_kn == pytest.approx(sog_kn, abs=0.05)
        assert abs(board.twa_deg) == pytest.approx(140, abs=1)


@pytest.mark.parametrize(("drift_kn", "tws_kn"), [(2, 5), (3, 4)])
def test_a_fair_current_slows_the_boat_yet_gains(cruiser, drift_kn, tws_kn):
    still, fair = in_current(cruiser, 0, 0).direct, in_current(cruiser, 180, drift_kn).direct
    assert abs(NORTHERLY - velocity(drift_kn, 180)) == pytest.approx(tws_kn)
    assert abs(fair.boards[0].through_water) < abs(still.boards[0].through_water)
    assert fair.sog_kn > still.sog_kn


@given(st.floats(0, 360), st.floats(0, 360), st.floats(0, 4))
def test_course_plus_current_lies_on_the_track(cruiser, track_deg, set_deg, drift_kn):
    steering, current = in_current(cruiser, set_deg, drift_kn, track_deg), velocity(drift_kn, set_deg)
    for plan in filter(None, (steering.direct, steering.best)):
        made_good = current
        for board in plan.boards:
            speed_kn = cruiser.speed_kn(abs(NORTHERLY - current), board.twa_deg)
            made_good = made_good + board.time_share * velocity(speed_kn, board.heading_deg(0))
        assert made_good == pytest.approx(velocity(plan.sog_kn, track_deg), abs=0.01)


def test_a_beat_is_two_boards_at_the_best_angle(cruiser):
    steering = in_current(cruiser, 0, 0, track_deg=0)
    assert steering.direct is None
    assert steering.advised.sog_kn == pytest.approx(cruiser.best_upwind(7).vmg_kn)
    assert [board.time_share for board in steering.advised.boards] == pytest.approx([0.5, 0.5])


def test_gybing_beats_a_dead_run(cruiser):
    steering = in_current(cruiser, 0, 0, track_deg=180)
    assert steering.advised.changes_tack
    assert steering.advised.sog_kn == pytest.approx(cruiser.best_downwind(7).vmg_kn)
    assert steering.direct.sog_kn == pytest.approx(cruiser.speed_kn(7, 180))


def test_a_hollow_in_the_polar_gives_two_courses_but_the_direct_one_is_advised():
    steering = steer(Polar.from_curves({7: {45: 5, 70: 7, 90: 5, 110: 7, 180: 4}}), 90, NORTHERLY)
    assert steering.advised is steering.direct
    assert sorted(abs(board.twa_deg) for board in steering.best.boards) == pytest.approx([70, 110])


def test_a_current_can_make_the_track_impossible():
    assert steer(FLAT, 90, NORTHERLY, complex(velocity(6, 270))).best is None


def test_leeway_is_allowed_to_windward(cruiser):
    for track_deg, heading_deg in ((90, 85), (270, 275)):
        assert steer(cruiser, track_deg, NORTHERLY).direct.boards[0].heading_deg(5) == pytest.approx(
            heading_deg
        )


def test_the_textbook_triangle():
    assert fixed_speed_triangle(5, 0, 3j) == pytest.approx((323.13, 4), abs=0.01)
    assert fixed_speed_triangle(2, 0, 3j) is None
    assert fixed_speed_triangle(2, 0, -3) is None
