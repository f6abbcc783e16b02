import pytest


@pytest.mark.parametrize(
    ("tws", "twa", "speed_kn", "sailing"),
    [(10, 90, 7.8, "direct"), (10, -20, 0, "no-go"), (0, 90, 0, "calm"), (40, 90, 9.15, "direct")],
)
def test_speed(cli, polar, tws, twa, speed_kn, sailing):
    answer = cli("polar", polar, "--tws", tws, "--twa", twa, "--json").json
    assert (answer["speed_kn"], answer["sailing"]) == (pytest.approx(speed_kn), sailing)
    assert answer["clamped"] == any("clamped" in warning for warning in answer["warnings"]) == (tws > 25)


def test_best_angles_for_each_wind_and_a_plot(cli, polar, tmp_path):
    result = cli("polar", polar, "--plot", tmp_path / "polar.svg")
    assert "10 42.0° 6.35 4.72" in " ".join(result.out.split())
    assert "25 kn" in (tmp_path / "polar.svg").read_text(encoding="utf-8")


def test_a_table_that_stops_short_is_flagged(cli, tmp_path):
    (tmp_path / "short.csv").write_text("twa/tws;6;10\n52;4;5\n90;5;6\n150;4;5.5")
    result = cli("polar", tmp_path / "short.csv", "--tws", 10, "--twa", 180)
    assert "4.76 kn at 180° in 10 kn of true wind, made good by gybing" in result.out
    assert "where the table stops" in result.err


def test_a_plot_never_replaces_the_polar(refused, polar, tmp_path):
    copy = tmp_path / "boat.svg"
    copy.write_bytes(polar.read_bytes())
    assert "would overwrite an input" in refused("polar", copy, "--plot", copy)
    assert copy.read_bytes() == polar.read_bytes()
