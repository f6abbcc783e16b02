import pytest

from analysis.sail.tolerance import judge, overall


@pytest.mark.parametrize(
    ("value", "margin", "low", "high", "verdict"),
    [
        (11, 0.2, 10, 12, "pass"),
        (11.8, 0.2, 10, 12, "pass"),
        (11.9, 0.2, 10, 12, "undecided"),
        (12.1, 0.2, 10, 12, "undecided"),
        (11, 3, 10, 12, "undecided"),
        (12.3, 0.2, 10, 12, "fail"),
        (9.7, 0.2, 10, None, "fail"),
        (-50, 0.2, None, 12, "pass"),
    ],
)
def test_only_a_whole_error_bar_decides(value, margin, low, high, verdict):
    assert judge(value, margin, low, high) == verdict


def test_undecided_is_never_a_pass():
    assert overall(["pass", "pass"]) == "pass"
    assert overall(["pass", "undecided"]) == overall([]) == "undecided"
    assert overall(["undecided", "fail", "pass"]) == "fail"
