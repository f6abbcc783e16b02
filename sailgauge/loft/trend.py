"""Many photos of one sail in order of time, with each stripe followed from photo to photo."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from sailgauge.loft.matching import match_stripes, twist_from
from sailgauge.record import Estimate, PhotoResult, stripe_numbers

STRIPE_TRENDS = ("camber_pct", "draft_pct", "twist_deg")

Clock = Literal["date", "video", "order"]
Series = list[Estimate | None]


@dataclass(frozen=True)
class Trend:
    """Each series has an entry for each of `times`."""

    clock: Clock
    times: list[datetime] | list[float]
    """Capture times, seconds into the video, or each photo's place from 1."""
    by_stripe: dict[str, dict[int, Series]]
    max_bend_m: Series
    xi_pct: Series
    left_out: int
    """Measured photos that are undated among dated ones, or show another sail or other stripes."""


def taken_at(result: PhotoResult) -> datetime | None:
    """By the camera's clock. None if the photo has no date that can be believed."""
    try:
        start = datetime.fromisoformat(result.taken or "").replace(tzinfo=None)
        return start + timedelta(seconds=result.frame_s or 0) if start.year > 1900 else None
    except (ValueError, OverflowError):
        return None


def _timed(results: Sequence[PhotoResult]) -> tuple[Clock, list]:
    """Each result's time, or None if it has none."""
    if len({each.file for each in results}) == 1 and all(each.frame_s is not None for each in results):
        return "video", [each.frame_s for each in results]
    dates = [taken_at(each) for each in results]
    dated = list(filter(None, dates))
    if len(set(dated)) > 1 and 2 * len(dated) > len(dates):
        return "date", dates
    return "order", list(range(1, len(results) + 1))


def _usual(results: Sequence[PhotoResult]) -> PhotoResult:
    """A photo of the commonest sail and layout, against which the others are matched."""

    def layout(result: PhotoResult) -> tuple[object, ...]:
        return result.rig_name, result.sail, *stripe_numbers(result)

    counts = Counter(map(layout, results))
    return max(results, key=lambda result: (counts[layout(result)], len(result.stripes)))


def _partners(usual: PhotoResult, result: PhotoResult) -> dict[int, int]:
    names = ((usual.rig_name, result.rig_name), (usual.sail, result.sail))
    another_sail = any(ours and theirs and ours != theirs for ours, theirs in names)
    return {} if another_sail else dict(match_stripes(usual, result).pairs)


def _figure(name: str, index: int, result: PhotoResult, partners: dict[int, int]) -> Estimate | None:
    if index not in partners:
        return None
    stripe = result.stripes[partners[index]]
    if name != "twist_deg":
        return getattr(stripe, name)
    return twist_from(stripe, result.stripes[partners[0]]) if index and 0 in partners else None


def follow(results: Sequence[PhotoResult]) -> Trend | None:
    """None unless at least two of the photos show the same stripes."""
    clock, times = _timed(results)
    measured = [pair for pair in zip(times, results, strict=True) if pair[1].status != "failed"]
    if not measured:
        return None
    usual = _usual([result for _, result in measured])
    matched = [(time, result, _partners(usual, result)) for time, result in measured if time is not None]
    rows = sorted((row for row in matched if row[2]), key=lambda row: row[0])
    if len(rows) < 2:
        return None
    by_stripe = {
        name: {
            number: [_figure(name, index, result, partners) for _, result, partners in rows]
            for index, number in enumerate(stripe_numbers(usual))
        }
        for name in STRIPE_TRENDS
    }
    like = [len(partners) == len(result.stripes) == len(usual.stripes) for _, result, partners in rows]
    loads = [result.circulation if same else None for (_, result, _), same in zip(rows, like, strict=True)]
    return Trend(
        clock=clock,
        times=[time for time, _, _ in rows],
        by_stripe=by_stripe,
        max_bend_m=[result.mast.max_bend_m if result.mast else None for _, result, _ in rows],
        xi_pct=[load.xi_pct if load else None for load in loads],
        left_out=len(measured) - len(rows),
    )
