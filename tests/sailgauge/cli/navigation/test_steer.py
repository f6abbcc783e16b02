import pytest


@pytest.fixture
def steer(cli, polar):
    return lambda options, *more: cli("steer", "--polar", polar, *options.split(), *more)


@pytest.fixture
def tides(samples):
    return samples / "navigation" / "tides.csv"


def test_the_papers_example(steer, tmp_path):
    options = "--track 140 --wind-from 0 --wind-kn 7 --set 270 --drift-kn 2"
    answer = steer(options, "--json", "--boat-kn", 5).json
    assert [answer[name] for name in ("tws_kn", "twd_deg", "sog_kn")] == pytest.approx(
        [7.28, 344.1, 4.16], abs=0.05
    )
    assert answer["cts_deg"] == pytest.approx(124, abs=1)
    assert (answer["textbook"]["cts_deg"], answer["textbook"]["sog_kn"]) == pytest.approx(
        (122.16, 3.47), abs=0.01
    )
    assert "Steer 124° to make good 4.17 kn" in steer(options, "--plot", tmp_path / "steer.svg").out
    assert "Made good 4.17 kn" in (tmp_path / "steer.svg").read_text(encoding="utf-8")


def test_a_beat_has_two_boards_and_no_one_course(steer):
    options = "--track 10 --wind-from 0 --wind-kn 10 --leeway 3"
    answer = steer(options, "--json").json
    long, short = answer["two_boards"]["boards"]
    assert (answer["cts_deg"], answer["direct"], long["tack"], short["tack"]) == (
        None,
        None,
        "port",
        "starboard",
    )
    assert (long["cts_deg"], short["cts_deg"], long["time_share"]) == pytest.approx(
        (39, 321, 0.598), abs=1e-3
    )
    assert "Board 2" in steer(options).out


@pytest.mark.parametrize(("set_deg", "cts_deg", "sog_kn"), [(270, 124, 4.16), (90, 156, 6.78)])
def test_the_direct_course_is_given_even_where_gybing_is_faster(cli, tmp_path, set_deg, cts_deg, sog_kn):
    polar = tmp_path / "skiff.pol"
    polar.write_text("TWA;5;10\n45;5;5\n120;11;11\n135;5.68;5.68\n145;5.68;5.68\n180;3;3\n")
    options = f"--track 140 --wind-from 0 --wind-kn 7 --set {set_deg} --drift-kn 2 --distance-nm 10".split()
    answer = cli("steer", "--polar", polar, *options, "--json").json
    assert answer["cts_deg"] == pytest.approx(cts_deg, abs=1)
    assert answer["sog_kn"] == pytest.approx(sog_kn, abs=0.05)
    assert answer["advice"] == "two_boards"
    assert answer["two_boards"]["hours"] < answer["hours"]
    assert "Two boards are faster" in cli("steer", "--polar", polar, *options).out


def test_a_run_deeper_than_the_table_says_so(cli, tmp_path):
    polar = tmp_path / "short.pol"
    polar.write_text("TWA;5;10\n52;4;6\n150;4;6\n")
    answer = cli("steer", "--polar", polar, "--track=180", "--wind-from=0", "--wind-kn=10", "--json").json
    assert (answer["cts_deg"], answer["sog_kn"]) == (None, pytest.approx(6 * 3**0.5 / 2))
    assert "deeper than the polar" in answer["reason"]


@pytest.mark.parametrize(
    ("weather", "reason"),
    [
        ("--wind-kn 3 --set 300 --drift-kn 12", "current makes the track impossible"),
        ("--wind-kn 0", "no speed"),
    ],
)
def test_an_impossible_track_is_null_with_a_reason(steer, weather, reason):
    answer = steer(f"--track 140 --wind-from 0 {weather} --json").json
    assert (answer["cts_deg"], answer["sog_kn"]) == (None, None)
    assert reason in answer["reason"]


def test_one_heading_across_the_tides(steer, tides, tmp_path):
    options = "--track 170 --wind-from 250 --wind-kn 12 --distance-nm 60 --tides"
    answer = steer(options, tides, "--json").json
    last = answer["passage"][-1]
    assert (last["along_track_nm"], last["right_of_track_nm"]) == pytest.approx((60, 0), abs=0.01)
    assert answer["sog_kn"] * answer["hours"] == pytest.approx(60)
    assert "Steer 177°" in steer(options, tides, "--plot", tmp_path / "passage.svg").out
    assert "heading 177°" in (tmp_path / "passage.svg").read_text(encoding="utf-8")


def test_no_one_heading_to_windward(steer, tides):
    assert (
        "No one heading"
        in steer("--track 180 --wind-from 180 --wind-kn 12 --distance-nm 30 --tides", tides).out
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--wind-from 250 --wind-kn 12", "needs --distance-nm"),
        ("--wind-from 250 --wind-kn 12 --distance-nm 300", "outlasts the table's 13 hours"),
        ("--distance-nm 30", "there is no wind"),
        ("--set 0 --drift-kn 1", "one or the other"),
    ],
)
def test_wrong_use_of_tides(refused, polar, tides, options, cause):
    assert cause in refused("steer", "--polar", polar, "--track", 170, "--tides", tides, *options.split())
