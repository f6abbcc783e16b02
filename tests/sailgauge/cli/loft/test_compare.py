import pytest
from PIL import Image

from tests.sails import FAILED, sail, unscaled


def differences(comparison, figure):
    return [
        each for pair in comparison["stripes"] for each in pair["differences"] if each["figure"] == figure
    ]


def test_only_differences_beyond_their_error_count(cli, save, tmp_path):
    sails = save(sail()), save(sail((10.7, 12.3, 12.5)))
    cambers = differences(cli("compare", *sails, "--json").json, "camber_pct")
    assert [each["difference"]["value"] for each in cambers] == pytest.approx([0.2, 0.3, -1])
    assert cambers[0]["difference"]["sigma"] == pytest.approx(0.1414, abs=1e-4)
    assert [each["significant"] for each in cambers] == [False, True, True]
    run = cli("compare", *sails, "--sigmas", 3, "--plot", tmp_path / "both.png")
    assert (run.status, run.out.count("yes")) == (0, 2)
    assert Image.open(tmp_path / "both.png").width > 1000


def test_a_missed_lowest_stripe_makes_no_false_difference(cli, save):
    found = cli("compare", save(sail()), save(sail(found=(1, 2))), "--json").json
    assert found["unmatched_first"] == [1]
    assert [each["difference"]["value"] for each in differences(found, "twist_deg")] == [0]
    assert "xi_pct" not in [each["figure"] for each in found["sail"]]


def test_a_design_may_stand_on_either_side(cli, save, spec, tmp_path):
    result = save(sail((11.5, 12, 13.5)))
    for sides, sign in (((spec, result), 1), ((result, spec), -1)):
        found = cli("compare", *sides, "--json", "--plot", tmp_path / "design.svg").json
        assert differences(found, "camber_pct")[0]["difference"] == {"value": sign, "sigma": 0.1}
        assert [each["difference"]["value"] for each in differences(found, "twist_deg")] == [0, -0.5 * sign]


def test_stripes_that_cannot_be_matched_may_be_paired(cli, save):
    sails = save(unscaled(sail())), save(unscaled(sail(found=(0, 2))))
    run = cli("compare", *sails)
    assert (run.status, "--pairs" in run.err) == (1, True)
    found = cli("compare", *sails, "--pairs", "1:1,3:2", "--json").json
    assert [each["difference"]["value"] for each in differences(found, "camber_pct")] == [0, 0]
    assert cli("compare", *sails, "--pairs", "1:1,2:1").status == 2


def test_a_failed_photo_cannot_be_compared(cli, save, tmp_path):
    run = cli("compare", save(sail()), save(FAILED), "--json", "--plot", tmp_path / "none.png")
    assert (run.status, run.json["stripes"]) == (1, [])
    assert "no stripe was found" in run.err
