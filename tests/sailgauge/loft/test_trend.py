from sailgauge.loft.trend import follow
from tests.sails import FAILED, sail


def values(series):
    return [each and each.value for each in series]


def test_photos_are_put_in_order_of_their_dates():
    trend = follow(
        [sail((11, 12, 13), taken="2026-07-01T10:00:00+02:00"), sail(taken="2026-05-01T10:00:00"), sail()]
    )
    assert (trend.clock, [time.month for time in trend.times], trend.left_out) == ("date", [5, 7], 1)
    assert values(trend.by_stripe["camber_pct"][1]) == [10.5, 11]


def test_a_missed_stripe_leaves_a_gap_and_shifts_nothing():
    trend = follow([sail(), FAILED, sail(found=(1, 2)), sail()])
    assert (trend.clock, trend.times) == ("order", [1, 3, 4])
    assert values(trend.by_stripe["camber_pct"][1]) == [10.5, None, 10.5]
    assert values(trend.by_stripe["camber_pct"][2]) == [12, 12, 12]
    assert values(trend.by_stripe["twist_deg"][3]) == [8, None, 8]
    assert trend.xi_pct[1] is None


def test_another_sail_is_left_out():
    assert follow([sail(), sail(sail="jib"), sail()]).left_out == 1
    assert follow([sail(rig_name="old"), sail(rig_name="new")]) is None


def test_frames_run_on_the_videos_clock():
    assert follow([sail(frame_s=0.0), sail(frame_s=1.5)]).times == [0, 1.5]
