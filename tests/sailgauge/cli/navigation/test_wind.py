import pytest

BOAT = ["--heading", "50", "--boat-kn", "6", "--leeway", "4", "--set", "90", "--drift-kn", "1.5", "--json"]


def test_each_wind_gives_back_the_others(cli):
    winds = cli("wind", "--aws", 14, "--awa", -32, *BOAT).json
    ground, true = winds["ground"], winds["true"]
    for given in (
        ("--wind-kn", ground["speed_kn"], "--wind-from", ground["from_deg"]),
        ("--tws", true["speed_kn"], "--twd", true["from_deg"]),
        ("--tws", true["speed_kn"], "--twa", true["angle_deg"]),
    ):
        apparent = cli("wind", *given, *BOAT).json["apparent"]
        assert apparent == pytest.approx({"speed_kn": 14, "from_deg": 18, "angle_deg": -32})


def test_without_a_boat_there_is_no_apparent_wind(cli):
    args = ["wind", "--wind-from", "0", "--wind-kn", "7", "--set", "270", "--drift-kn", "2"]
    winds = cli(*args, "--json").json
    assert winds["true"] == pytest.approx({"speed_kn": 7.28, "from_deg": 344.05, "angle_deg": None}, abs=0.01)
    assert winds["apparent"] is None
    assert "--boat-kn" in winds["reason"]
    assert "344°" in cli(*args).out


def test_without_a_heading_there_are_angles_but_no_bearings(cli):
    true = cli("wind", "--aws", 10, "--awa", 53.13, "--boat-kn", 6, "--json").json["true"]
    assert true == pytest.approx({"speed_kn": 8, "from_deg": None, "angle_deg": 90}, abs=0.01)


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        ("", "exactly one wind"),
        ("--tws 5 --awa 30", "do not make one wind"),
        ("--wind-kn 5", "needs --wind-from"),
        ("--aws 5 --awa 30", "--boat-kn"),
        ("--tws 5 --twd 30 --boat-kn 4", "--heading"),
        ("--tws nan --twd 30", "--tws: nan is out of range"),
    ],
)
def test_wrong_use(refused, args, cause):
    assert cause in refused("wind", *args.split())


def test_the_help_says_how_wind_and_current_are_named(cli):
    assert "where it comes from, and a current by where it sets" in " ".join(
        cli("wind", "--help").out.split()
    )
