import numpy as np
import pytest

from analysis.race.readings import Channel, Track, build_track
from analysis.race.stretches import LegRules, find_beats


def track(*parts, heading=np.nan):
    """Each part is (seconds, TWA, speed), at one reading a second in 5 m/s."""
    twa, speed = (np.concatenate([np.full(part[0], float(part[n])) for part in parts]) for n in (1, 2))
    return Track(np.arange(len(twa), dtype=float), speed, np.full(len(twa), 5.0), twa, heading + 0 * twa)


def spans(beats):
    return [(leg.start_s, leg.start_s + leg.time_s) for leg in beats.legs]


def test_a_window_sums_distance_to_windward_and_wind_run():
    leg = find_beats(track((150, -40, 3)), LegRules(leeway_deg=5)).legs[0]
    assert (leg.tack, leg.wind_ms) == ("port", pytest.approx(5))
    assert leg.distance_m == pytest.approx(leg.time_s * 3 * np.cos(np.radians(45)))


def test_a_tack_and_a_slow_recovery_are_left_out():
    beats = find_beats(track((200, 42, 3), (10, 0, 1.5), (40, -42, 2.4), (200, -42, 3)), LegRules())
    assert {leg.tack for leg in beats.legs} == {"port", "starboard"}
    assert [leg.speed_ms for leg in beats.legs] == pytest.approx([3] * len(beats.legs))


@pytest.mark.parametrize("free_deg", [58, 70, 100, 175])
def test_a_fetch_a_reach_and_a_run_are_left_out(free_deg):
    beats = find_beats(track((300, 40, 3), (300, free_deg, 3.5)), LegRules())
    assert len(beats.legs) >= 4
    assert max(leg.twa_deg for leg in beats.legs) < 45


def test_long_luffing_does_not_make_the_beat_a_fetch():
    beats = find_beats(track((300, 23, 1), (20, 0, 0), (300, 46, 3)), LegRules())
    assert sum(leg.twa_deg > 45 for leg in beats.legs) >= 4


def test_no_leg_spans_a_turn_a_gap_or_a_split():
    whole = track((900, 42, 3), heading=np.where(np.arange(900) < 300, 350, 30))
    whole.time_s[600:] += 100
    beats = find_beats(whole, LegRules(splits_s=[150]))
    assert {leg.period for leg in beats.legs} == {"period 1", "period 2"}
    assert not any(start < moment < end for start, end in spans(beats) for moment in (150, 300, 650))


def test_steady_way_head_to_wind_is_counted_as_power():
    assert find_beats(track((300, 2, 3)), LegRules()).powered_s == pytest.approx(300, abs=5)
    assert find_beats(track((100, 42, 3), (20, 0, 3), (100, -42, 3)), LegRules()).powered_s == 0


def test_a_stale_speed_is_not_carried_across_its_silence():
    lines = np.arange(100.0)
    clock, wind = Channel("", lines, lines[:, None]), Channel("", lines, np.tile([5.0, 40.0], (100, 1)))
    heard = lines[(lines < 20) | (lines >= 80)]
    speed = Channel("", heard, np.full((40, 1), 3.0))
    assert list(build_track(clock, wind, False, speed, None, 0).time_s) == list(heard)
