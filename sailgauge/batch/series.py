"""A video's frames as one steady shape: the median of each figure, and its spread."""

import statistics
from collections import Counter
from collections.abc import Sequence

from sailgauge.record import STRIPE_FIGURES, Estimate, Measurement, PhotoResult, Record

_SIGMA_PER_MAD = 1.4826  # The median absolute deviation of a normal distribution is 0.6745 sigma.
_FEWEST_FOR_SPREAD = 3


class Spread(Record):
    """One figure over the frames that gave it."""

    median: float
    sigma: float
    """The usual error of one frame. All frames share the lens and the tape, so more do not shrink it."""
    spread: float | None
    """A standard deviation that a few wild frames do not move; None from fewer than three frames."""
    min: float
    max: float
    frames: int


class VideoSummary(Record):
    """One video's shape over time."""

    file: str
    interval_s: float
    frames: int
    frames_used: int
    """Those that show the same stripes in the same way as most do."""
    stripes: tuple[dict[str, Spread | None], ...]
    """Lowest first; the keys are the names of a stripe's figures."""
    max_bend_m: Spread | None = None
    xi_pct: Spread | None = None
    warnings: tuple[str, ...] = ()


class VideoMeasurement(Measurement):
    """A measurement that took in a video. Its frames are among `photos`."""

    videos: tuple[VideoSummary, ...]


def comparable_frames(frames: Sequence[PhotoResult]) -> list[PhotoResult]:
    """The frames of the commonest layout. Where one stripe is missed, the others change place and twist."""

    def layout(frame: PhotoResult) -> tuple[object, ...]:
        return frame.view, frame.geometry, *(stripe.number for stripe in frame.stripes)

    measured = [frame for frame in frames if frame.status != "failed" and frame.stripes]
    counts = Counter(map(layout, measured))
    commonest = max(counts, key=lambda each: (counts[each], len(each)), default=None)
    return [frame for frame in measured if layout(frame) == commonest]


def said_of_most(notes_by_frame: Sequence[Sequence[str]]) -> list[str]:
    """The notes that more than half the frames carry."""
    counts = Counter(note for notes in notes_by_frame for note in notes)
    return [note for note, count in counts.items() if 2 * count > len(notes_by_frame)]


def spread_of(estimates: Sequence[Estimate | None]) -> Spread | None:
    values = [estimate.value for estimate in estimates if estimate]
    if not values:
        return None
    median = statistics.median(values)
    spread = _SIGMA_PER_MAD * statistics.median(abs(value - median) for value in values)
    return Spread(
        median=median,
        sigma=statistics.median(estimate.sigma for estimate in estimates if estimate),
        spread=spread if len(values) >= _FEWEST_FOR_SPREAD else None,
        min=min(values),
        max=max(values),
        frames=len(values),
    )


def summarise(frames: Sequence[PhotoResult], interval_s: float, warnings: Sequence[str] = ()) -> VideoSummary:
    """The summary of one video's frames, of which there is at least one."""
    used = comparable_frames(frames)
    notes = list(warnings)
    if odd := sum(frame.status != "failed" for frame in frames) - len(used):
        notes.append(f"{odd} of the frames show other stripes than most do, and are left out of the medians")
    notes += said_of_most([frame.warnings for frame in used])
    return VideoSummary(
        file=frames[0].file,
        interval_s=interval_s,
        frames=len(frames),
        frames_used=len(used),
        stripes=tuple(
            {name: spread_of([getattr(stripe, name) for stripe in over_time]) for name in STRIPE_FIGURES}
            for over_time in zip(*(frame.stripes for frame in used), strict=True)
        ),
        max_bend_m=spread_of([frame.mast.max_bend_m for frame in used if frame.mast]),
        xi_pct=spread_of([frame.circulation.xi_pct for frame in used if frame.circulation]),
        warnings=tuple(notes),
    )
