import pytest

from sailgauge.record import Estimate
from sailgauge.report.units import format_figure, format_length, format_named


@pytest.mark.parametrize(
    ("name", "value", "sigma", "metric", "imperial"),
    [
        ("chord_m", 4.003, 0.01, "4.003 ± 0.010 m", "13 ft 1.6 ± 0.4 in"),
        ("mast_bend_m", 0.085, 0.004, "85 ± 4 mm", "3.35 ± 0.16 in"),
        ("gamma_cm", 208.5, 0.4, "208.5 ± 0.4 cm", "82.09 ± 0.16 in"),
        ("camber_pct", 11.24, 0.001, "11.2 ± 0.1 %", "11.2 ± 0.1 %"),
        ("twist_deg", -0.01, 0.4, "0.0 ± 0.4°", "0.0 ± 0.4°"),
    ],
)
def test_a_figure_is_shown_as_its_name_implies(name, value, sigma, metric, imperial):
    figure = Estimate(value=value, sigma=sigma)
    assert (format_named(name, figure), format_named(name, figure, "imperial")) == (metric, imperial)


@pytest.mark.parametrize(
    ("length_m", "text"), [(0.6095, "2 ft 0.0 in"), (-0.4, "-1 ft 3.7 in"), (0.1, "3.9 in")]
)
def test_inches_carry_into_feet(length_m, text):
    assert format_length(length_m, "imperial") == text


@pytest.mark.parametrize("figure", [None, float("nan"), float("inf")])
def test_a_missing_figure_is_a_dash(figure):
    assert format_figure(figure, unit=" %") == format_length(figure) == "-"
