"""Judge an uncertain figure against limits. The rule is the guard band of conformity testing."""

from collections.abc import Iterable
from typing import Literal

Verdict = Literal["pass", "fail", "undecided"]

DEFAULT_SIGMAS = 2.0
"""Half the width of an error bar, in standard deviations: about 95% of a normal error."""
_ROUNDING = 1e-9


def judge(value: float, margin: float, low: float | None, high: float | None) -> Verdict:
    """Pass if all of value ± margin is within the limits, ends included; fail if none of it is."""
    low = float("-inf") if low is None else low - _ROUNDING
    high = float("inf") if high is None else high + _ROUNDING
    if low <= value - margin and value + margin <= high:
        return "pass"
    return "fail" if value + margin < low or value - margin > high else "undecided"


def overall(verdicts: Iterable[Verdict]) -> Verdict:
    """One failure fails the whole, and only passes pass it. Nothing judged is undecided."""
    seen = set(verdicts)
    if "fail" in seen:
        return "fail"
    return "pass" if seen == {"pass"} else "undecided"
