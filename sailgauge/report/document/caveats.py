"""What limits a report's figures, in a customer's words. The advice to the photographer is not for them."""

import re
from collections.abc import Iterator, Mapping

from sailgauge.loft.matching import twist_base
from sailgauge.loft.shots import Shot
from sailgauge.record import PhotoResult

_NO_LENGTHS = "No length of the sail was known, so its shape is given in percent and degrees alone."
_CUT = "A stripe with an end out of sight is drawn dashed, and its shape is not given."
_NO_DEPTH = "The depth of some stripes cannot be told from where the photo was taken, so it is not given."
_NO_BEND = "The luff does not show well enough to give its bend."
_OTHER_BASE = "The lowest stripe could not be measured, so twist is counted from the lowest that could."
_BY_HAND = "Stripes marked “corrected” were placed on the photo by hand."
_WARNINGS = (
    (r"is left out", "A photo that did not match the others was left out of the combined figures."),
    (
        r"photos disagree",
        "The photos of this trim differ by more than their margins, which are wider for it.",
    ),
    (r"read off the picture|only one stripe seems|from the corrections in|^the corrections in", None),
    (r"not found: stripe", "Not every stripe of the sail shows in the photo."),
    (r"one scale mark", "The lengths rest on a single mark on the sail."),
    (r"photo is blurred", "The photo is blurred, which widens the margins."),
    (r"time of day|video's time", "Check the wind and speed against your own notes: their timing is unsure."),
    (
        r"heel disagrees",
        "The heel that was noted does not agree with the photo, and was given little weight.",
    ),
    (r"\bheel\b", "The boat's heel was not known exactly, which widens the margins."),
    (
        r"bends? straight lines|stretch|SuperView",
        "The camera's lens bends straight lines, so camber may be off by more than its margin.",
    ),
    (
        r"focal length|\blens\b|resized|zoomed",
        "The camera's lens was not known exactly, which widens the margins.",
    ),
    (
        r"rig file|given lengths|--luff|--foot",
        "The sail's recorded measurements do not fully agree with the photo.",
    ),
)
"""What a warning to the photographer means for the reader; None where it means nothing more."""
_UNSURE = "Part of the sail was hard to trace, so treat these figures with some caution."
_MOST_LISTED = 8


def _of_the_figures(result: PhotoResult) -> Iterator[str]:
    whole = [stripe for stripe in result.stripes if stripe.whole]
    if result.geometry == "picture":
        yield _NO_LENGTHS
    if len(whole) < len(result.stripes):
        yield _CUT
    if any(stripe.camber_pct is None for stripe in whole):
        yield _NO_DEPTH
    if twist_base(result) not in (None, 1):
        yield _OTHER_BASE
    if (
        result.view == "side"
        and result.geometry != "picture"
        and not (result.mast and result.mast.max_bend_m)
    ):
        yield _NO_BEND
    if any(stripe.corrected for stripe in result.stripes):
        yield _BY_HAND


def _of_the_warnings(result: PhotoResult) -> Iterator[str | None]:
    for warning in result.warnings:
        meanings = (meaning for pattern, meaning in _WARNINGS if re.search(pattern, warning))
        meaning = _UNSURE if warning in result.doubts else next(meanings, _UNSURE)
        if meaning != _UNSURE or not (result.notes and result.notes.accepted and "overlay" in warning):
            yield meaning


def _which(numbers: list[int]) -> str:
    if len(numbers) > _MOST_LISTED:
        return f"{len(numbers)} of the photos"
    return f"Photo{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}"


def caveats(shots: Mapping[int, Shot]) -> list[str]:
    """Each limit once, with the numbers of the photos that it holds for, unless that is all of them."""
    about: dict[str, list[int]] = {}
    for number, shot in shots.items():
        parts = [part.result for part in shot.parts if part.result.status != "failed"]
        warned = (each for result in (shot.result, *parts) for each in _of_the_warnings(result))
        for text in filter(None, dict.fromkeys((*_of_the_figures(shot.result), *warned))):
            about.setdefault(text, []).append(number)
    return [
        text if len(numbers) == len(shots) else f"{_which(numbers)}: {text[0].lower()}{text[1:]}"
        for text, numbers in about.items()
    ]
