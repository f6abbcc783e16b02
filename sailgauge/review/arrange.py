"""Keep a trace in order as it is edited: luff first, lowest first, and marks and mast to suit its stripes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal
from weakref import WeakKeyDictionary

import numpy as np

from sailgauge.formats.photo.corrections import Point, StoredMast, StoredStripe, StoredTrace
from sailgauge.photo.border import Inner
from vision import strips
from vision.marks.detect import SHORT_OF_LEECH, find_marks
from vision.mast.detect import mast_among
from vision.pyramid import Pyramid
from vision.sail.segment import Sails, find_sails
from vision.types import Floats, MastTrace, Picture, SailTrace

VIEW_ASSUMED = "the view was not recognised, so the foot view is assumed; set it in sailgauge review"
END_AT_FRAME = (
    "a stripe was given an end at the edge of the photo; if it runs on beyond, its figures are wrong: "
    "say in sailgauge review that this end is hidden"
)
_FRAME_MARGIN = 0.006
"""Of the photo's longer side: about what a click can miss the edge by, with the whole photo on the screen."""
_EASED_SHARE = 0.1
"""Of a stripe's length: how far a nudge is felt. It leaves the deep part, and so the camber, as traced."""
_EASED_SHIFTS = 4
"""A long nudge is spread over this many times its size; under two, the curve would fold back."""
_SAILS: WeakKeyDictionary[Pyramid, tuple[Pyramid, Sails | None]] = WeakKeyDictionary()
"""Kept while a photo is open, so that an edit does not run the network again."""


def _chord(stripe: StoredStripe) -> Floats:
    return np.subtract(stripe.points_px[-1], stripe.points_px[0])


def runs_against(stripe: StoredStripe, others: Sequence[StoredStripe]) -> bool:
    """Whether a stripe starts on the side where the others end."""
    return sum(float(_chord(stripe) @ _chord(other)) for other in others) < 0


def turned_round(stripe: StoredStripe) -> StoredStripe:
    """The stripe with its luff and leech swapped."""
    return stripe.changed(
        points_px=stripe.points_px[::-1],
        luff_seen=stripe.leech_seen,
        leech_seen=stripe.luff_seen,
        end_sigma_px=stripe.end_sigma_px[::-1],
        leech_short_px=stripe.to_trace().gaps_px[0],
        corrected=True,
    )


def lowest_first(stripes: Sequence[StoredStripe], added: StoredStripe) -> tuple[StoredStripe, ...]:
    """All the stripes in order up the sail, which is the way that whole stripes get shorter."""
    every = (*stripes, added)
    chords = np.array([_chord(stripe) for stripe in every])
    across = chords.sum(0)[::-1] * [-1, 1]
    places = np.array([np.mean(stripe.points_px, axis=0) @ across for stripe in every])
    lengths = np.linalg.norm(chords, axis=1)
    whole = np.array([stripe.luff_seen and stripe.leech_seen for stripe in every])
    if whole.sum() < 2 and len(stripes) > 1:
        upwards = places[-2] - places[0]
    else:
        telling = whole if whole.sum() > 1 else np.ones_like(whole)
        upwards = -(places[telling] - places[telling].mean()) @ lengths[telling]
    return tuple(every[index] for index in np.argsort(places if upwards >= 0 else -places))


def is_traced(stripe: StoredStripe, trace: StoredTrace) -> bool:
    """Whether a stripe lies on the same tape as one of the trace's."""
    points_px = np.array(stripe.points_px)
    distances = (strips.distances_to(points_px, np.array(other.points_px)) for other in trace.stripes)
    return any(np.quantile(each, 0.9) < max(stripe.width_px / 2, 1) for each in distances)


def share_a_stripe(one: StoredTrace, other: StoredTrace) -> bool:
    return any(
        is_traced(stripe, second)
        for first, second in ((one, other), (other, one))
        for stripe in first.stripes
    )


def with_end_at(stripe: StoredStripe, end: Literal[0, -1], to_px: Point) -> StoredStripe:
    """The stripe with an end moved exactly, and the curve near it eased after it. That uses up its gap."""
    points_px = np.array(stripe.points_px)
    shift_px, along_px = to_px - points_px[end], strips.arc_lengths(points_px)
    reach_px = max(_EASED_SHARE * along_px[-1], _EASED_SHIFTS * float(np.linalg.norm(shift_px)))
    weights = np.clip(1 - np.abs(along_px - along_px[end]) / min(reach_px, along_px[-1]), 0, 1)
    points_px = strips.resample(points_px + np.outer(weights**2, shift_px), len(points_px))
    gaps_px = stripe.to_trace().gaps_px.astype(float)
    gaps_px[end] = max(gaps_px[end] - max(strips.arc_lengths(points_px)[-1] - along_px[-1], 0), 0)
    gaps = {"short_px": gaps_px.sum(), "leech_short_px": gaps_px[1]}
    return stripe.changed(points_px=points_px.tolist(), **gaps, corrected=True)


def mark_on(stripe: StoredStripe, near_px: Point) -> Point:
    """The place on a stripe's centre line that is nearest to a point."""
    line_px = strips.resample(np.array(stripe.points_px), 20_000)
    x, y = line_px[np.linalg.norm(line_px - near_px, axis=1).argmin()].tolist()
    return x, y


def settled(trace: StoredTrace, pyramid: Pyramid) -> StoredTrace:
    """After the stripes have changed: look for marks and mast again, but keep what the user placed."""
    lasting = [warning for warning in trace.warnings if warning not in (END_AT_FRAME, SHORT_OF_LEECH)]
    trace = _marked(trace.changed(warnings=lasting), pyramid.levels[0])
    warnings, inner = list(trace.warnings), Inner.of(pyramid.levels[0])
    if any(stripe.corrected and _ends_at_frame(stripe, inner) for stripe in trace.stripes):
        warnings.append(END_AT_FRAME)
    return trace.changed(mast=_mast(trace, pyramid, inner), warnings=warnings)


def _marked(trace: StoredTrace, picture: Picture) -> StoredTrace:
    bare = [stripe if stripe.mark_placed else stripe.changed(mark_px=None) for stripe in trace.stripes]
    expected = any(stripe.mark_px for stripe in trace.stripes)
    found = StoredTrace.from_trace(find_marks(picture, trace.changed(stripes=bare).to_trace(), expected))
    stripes = [
        old if old.mark_placed else old.changed(mark_px=new.mark_px, mark_sigma_px=new.mark_sigma_px)
        for old, new in zip(bare, found.stripes, strict=True)
    ]
    return trace.changed(stripes=stripes, warnings=found.warnings)


def _found_mast(trace: SailTrace, pyramid: Pyramid, inner: Inner) -> MastTrace | None:
    if pyramid not in _SAILS:
        within = Pyramid(inner.pixels)
        _SAILS[pyramid] = within, find_sails(within)
    (within, sails), trace = _SAILS[pyramid], inner.within(trace)
    return inner.without(replace(trace, mast=mast_among(within, trace, sails))).mast


def _mast(trace: StoredTrace, pyramid: Pyramid, inner: Inner) -> StoredMast | None:
    found = _found_mast(trace.to_trace(), pyramid, inner) if trace.stripes else None
    new, old = StoredMast.from_trace(found) if found else None, trace.mast
    if old is None or not old.placed:
        return new
    new = new or StoredMast()
    kept = {part: getattr(old, part) for part in old.placed}
    sigma_px = max(old.corner_sigma_px, new.corner_sigma_px)
    return new.changed(**kept, placed=old.placed, corner_sigma_px=sigma_px)


def _ends_at_frame(stripe: StoredStripe, inner: Inner) -> bool:
    ends_px = np.array([stripe.points_px[0], stripe.points_px[-1]]) - inner.origin_px
    at_frame = ~strips.inside(ends_px, inner.pixels.shape, _FRAME_MARGIN * max(inner.pixels.shape))
    return bool((at_frame & [stripe.luff_seen, stripe.leech_seen]).any())
