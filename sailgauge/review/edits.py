"""The changes that a user can make to a trace. Each gives a new trace, and the old one serves for undo."""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, NonNegativeInt

from sailgauge.formats.photo.corrections import (
    MAX_STEERING_POINTS,
    MAX_STRIPES,
    MastPart,
    Point,
    StoredMast,
    StoredStripe,
    StoredTrace,
)
from sailgauge.formats.photo.image import Photo
from sailgauge.photo.pipeline import trace_photo
from sailgauge.photo.settings import Settings
from sailgauge.review.arrange import (
    VIEW_ASSUMED,
    is_traced,
    lowest_first,
    mark_on,
    runs_against,
    settled,
    share_a_stripe,
    turned_round,
    with_end_at,
)
from vision import strips
from vision.pyramid import Pyramid
from vision.stripes.snap import snap_stripe
from vision.types import Sail, Untraceable, View

_DRAWN = "No line was found there, so the curve only passes through your points. More points make it surer."
_NONE_ON = "No stripes were found on the {}. Click them in, or undo."
_SAME_STRIPES = "No other stripes were found, so these are taken as the {}'s. Undo if they are not."
_UNDO_RESTORES = "This replaces your corrections to the other sail; undo brings them back."
_MARK_REACH = 0.05
"""In chords: how near its stripe a mark must be clicked."""


class Refused(Exception):
    """An edit that cannot be made. The text says why, and what to do."""


class Edited(BaseModel):
    """A trace after an edit."""

    trace: StoredTrace
    selected: int | None = None
    """The stripe that was worked on."""
    note: str | None = None


class _Edit(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, extra="forbid")

    click_sigma_px: float = Field(default=1.5, ge=0.1, le=100)
    """How well the user could aim, at the page's zoom."""


def _stripe(trace: StoredTrace, index: int) -> StoredStripe:
    if index >= len(trace.stripes):
        raise Refused("there is no such stripe; select one first")
    return trace.stripes[index]


def _with_stripe(trace: StoredTrace, index: int, *stripes: StoredStripe) -> StoredTrace:
    return trace.changed(stripes=(*trace.stripes[:index], *stripes, *trace.stripes[index + 1 :]))


def _snapped(pyramid: Pyramid, clicks_px: list[Point], sigma_px: float) -> tuple[StoredStripe, str | None]:
    if len(clicks_px) > MAX_STEERING_POINTS + 2:
        raise Refused(f"a stripe takes at most {MAX_STEERING_POINTS} steering points; delete one")
    snap = snap_stripe(pyramid, np.array(clicks_px), sigma_px)
    stripe = StoredStripe.from_trace(snap.stripe).changed(steer_px=clicks_px[1:-1])
    return stripe, None if snap.on_tape else _DRAWN


class AddStripe(_Edit):
    """Snap a new stripe between two ends. Beside other stripes it takes their way round."""

    kind: Literal["add"]
    ends_px: tuple[Point, Point]
    steer_px: tuple[Point, ...] = ()

    def apply(self, trace: StoredTrace, pyramid: Pyramid) -> Edited:
        if len(trace.stripes) >= MAX_STRIPES:
            raise Refused(f"a photo takes at most {MAX_STRIPES} stripes; delete one")
        first, last = self.ends_px
        stripe, note = _snapped(pyramid, [first, *self.steer_px, last], self.click_sigma_px)
        if is_traced(stripe, trace):
            raise Refused("this stripe is traced already; drag its ends, or delete it first")
        if runs_against(stripe, trace.stripes):
            stripe = turned_round(stripe)
        stripes = lowest_first(trace.stripes, stripe)
        trace = settled(trace.changed(stripes=stripes), pyramid)
        return Edited(trace=trace, selected=stripes.index(stripe), note=note)


class ReshapeStripe(_Edit):
    """Snap a stripe again. What is not given stays as it is; an end that is moved counts as seen."""

    kind: Literal["reshape"]
    stripe: NonNegativeInt
    luff_px: Point | None = None
    leech_px: Point | None = None
    steer_px: tuple[Point, ...] | None = None

    def apply(self, trace: StoredTrace, pyramid: Pyramid) -> Edited:
        old = _stripe(trace, self.stripe)
        steer_px = old.steer_px if self.steer_px is None else self.steer_px
        clicks_px = [self.luff_px or old.points_px[0], *steer_px, self.leech_px or old.points_px[-1]]
        new, note = _snapped(pyramid, clicks_px, self.click_sigma_px)
        luff, leech = (new if moved else old for moved in (self.luff_px, self.leech_px))
        luff_short_px, leech_short_px = luff.to_trace().gaps_px[0], leech.leech_short_px
        new = new.changed(
            short_px=luff_short_px + leech_short_px,
            leech_short_px=leech_short_px,
            luff_seen=luff.luff_seen,
            leech_seen=leech.leech_seen,
            end_sigma_px=(luff.end_sigma_px[0], leech.end_sigma_px[1]),
            mark_placed=old.mark_placed,
            mark_px=mark_on(new, old.mark_px) if old.mark_placed and old.mark_px else None,
            mark_sigma_px=old.mark_sigma_px,
        )
        trace = settled(_with_stripe(trace, self.stripe, new), pyramid)
        return Edited(trace=trace, selected=self.stripe, note=note)


class NudgeEnd(_Edit):
    """Move an end a little, to just where it is put. Snapping would pull it back onto the tape."""

    kind: Literal["nudge"]
    stripe: NonNegativeInt
    end: Literal["luff", "leech"]
    to_px: Point

    def apply(self, trace: StoredTrace, pyramid: Pyramid) -> Edited:
        old = _stripe(trace, self.stripe)
        end: Literal[0, -1] = 0 if self.end == "luff" else -1
        new, sigmas_px = with_end_at(old, end, self.to_px), list(old.end_sigma_px)
        # A small step from a well-found end is surer than a click; a long one is no better.
        shift_px = math.dist(old.points_px[end], self.to_px)
        sigmas_px[end] = min(math.hypot(sigmas_px[end], shift_px), max(sigmas_px[end], self.click_sigma_px))
        new = new.changed(end_sigma_px=sigmas_px, mark_px=old.mark_px and mark_on(new, old.mark_px))
        return Edited(trace=settled(_with_stripe(trace, self.stripe, new), pyramid), selected=self.stripe)


class DeleteStripe(_Edit):
    kind: Literal["delete"]
    stripe: NonNegativeInt

    def apply(self, trace: StoredTrace, pyramid: Pyramid) -> Edited:
        _stripe(trace, self.stripe)
        return Edited(trace=settled(_with_stripe(trace, self.stripe), pyramid))


class SetEndsSeen(_Edit):
    """Say whether a stripe's ends are its true ends, or only where it goes out of sight."""

    kind: Literal["seen"]
    stripe: NonNegativeInt
    luff_seen: bool
    leech_seen: bool

    def apply(self, trace: StoredTrace, pyramid: Pyramid) -> Edited:
        seen = {"luff_seen": self.luff_seen, "leech_seen": self.leech_seen}
        stripe = _stripe(trace, self.stripe).changed(**seen, corrected=True)
        return Edited(trace=settled(_with_stripe(trace, self.stripe, stripe), pyramid), selected=self.stripe)


class SwapEnds(_Edit):
    """Swap luff and leech on the whole sail."""

    kind: Literal["swap"]

    def apply(self, trace: StoredTrace, pyramid: Pyramid) -> Edited:
        return Edited(trace=settled(trace.changed(stripes=tuple(map(turned_round, trace.stripes))), pyramid))


class PlaceMark(_Edit):
    """Put the scale mark on the nearest stripe."""

    kind: Literal["mark"]
    at_px: Point

    def apply(self, trace: StoredTrace, pyramid: Pyramid) -> Edited:
        at_px = np.array([self.at_px])
        lines = [np.array(stripe.points_px) for stripe in trace.stripes]
        away_px = [float(strips.distances_to(at_px, line)[0]) for line in lines]
        index = int(np.argmin(away_px)) if lines else 0
        if (
            not lines
            or away_px[index] > _MARK_REACH * strips.arc_lengths(lines[index])[-1] + 4 * self.click_sigma_px
        ):
            raise Refused("a scale mark lies on a stripe; trace the stripe, then click on it")
        stripe = trace.stripes[index]
        mark = {"mark_px": mark_on(stripe, self.at_px), "mark_sigma_px": self.click_sigma_px}
        stripe = stripe.changed(**mark, mark_placed=True, corrected=True)
        return Edited(trace=_with_stripe(trace, index, stripe), selected=index)


class RemoveMark(_Edit):
    kind: Literal["unmark"]
    stripe: NonNegativeInt

    def apply(self, trace: StoredTrace, pyramid: Pyramid) -> Edited:
        stripe = _stripe(trace, self.stripe).changed(mark_px=None, mark_placed=True, corrected=True)
        return Edited(trace=_with_stripe(trace, self.stripe, stripe), selected=self.stripe)


class PlaceCorner(_Edit):
    kind: Literal["corner"]
    part: Literal["tack_px", "head_px", "clew_px"]
    at_px: Point

    def apply(self, trace: StoredTrace, pyramid: Pyramid) -> Edited:
        mast = trace.mast or StoredMast()
        sigma_px = max(mast.corner_sigma_px, self.click_sigma_px)
        return _with_part(trace, mast.changed(corner_sigma_px=sigma_px), self.part, self.at_px)


class RemoveMastPart(_Edit):
    """Take away a corner, or the mast line."""

    kind: Literal["remove"]
    part: MastPart

    def apply(self, trace: StoredTrace, pyramid: Pyramid) -> Edited:
        return _with_part(
            trace, trace.mast or StoredMast(), self.part, () if self.part == "line_px" else None
        )


def _with_part(trace: StoredTrace, mast: StoredMast, part: MastPart, value: object) -> Edited:
    placed = sorted({*mast.placed, part})
    return Edited(trace=trace.changed(mast=mast.changed(**{part: value}, placed=placed)))


class SetView(_Edit):
    kind: Literal["view"]
    view: View

    def apply(self, trace: StoredTrace, pyramid: Pyramid) -> Edited:
        warnings = tuple(warning for warning in trace.warnings if warning != VIEW_ASSUMED)
        return Edited(trace=settled(trace.changed(view=self.view, warnings=warnings), pyramid))


class SetSail(_Edit):
    """Trace this sail.

    From the foot one sail fills the picture, so its stripes may simply be given the name. From the side
    the stripes in hand are the other sail's, the mainsail's unless it is known, and are never renamed.
    """

    kind: Literal["sail"]
    sail: Sail

    def apply(self, trace: StoredTrace, pyramid: Pyramid) -> Edited:
        named = trace.changed(sail=self.sail)
        if self.sail == (trace.sail or ("main" if trace.view == "side" and trace.stripes else None)):
            return Edited(trace=named)
        if trace.sail is None and trace.stripes and all(stripe.corrected for stripe in trace.stripes):
            return Edited(trace=settled(named, pyramid))
        found = self._found(trace.view, pyramid)
        if found and not share_a_stripe(trace, found):
            corrected = any(stripe.corrected for stripe in trace.stripes)
            return Edited(trace=found, note=_UNDO_RESTORES if corrected else None)
        if trace.view == "foot" and trace.stripes:
            return Edited(trace=settled(named, pyramid), note=_SAME_STRIPES.format(self.sail))
        empty = StoredTrace(view=trace.view, sail=self.sail, stripes=())
        return Edited(trace=empty, note=_NONE_ON.format(self.sail))

    def _found(self, view: View, pyramid: Pyramid) -> StoredTrace | None:
        try:
            found = trace_photo(Photo("", pyramid.levels[0]), Settings(view=view, sail=self.sail))
        except Untraceable:
            return None
        return StoredTrace.from_trace(found).changed(sail=self.sail)


class DismissWarning(_Edit):
    """Drop a doubt about the trace that the user has checked."""

    kind: Literal["dismiss"]
    warning: str

    def apply(self, trace: StoredTrace, pyramid: Pyramid) -> Edited:
        return Edited(
            trace=trace.changed(warnings=tuple(each for each in trace.warnings if each != self.warning))
        )


Edit = Annotated[
    AddStripe
    | ReshapeStripe
    | NudgeEnd
    | DeleteStripe
    | SetEndsSeen
    | SwapEnds
    | PlaceMark
    | RemoveMark
    | PlaceCorner
    | RemoveMastPart
    | SetView
    | SetSail
    | DismissWarning,
    Field(discriminator="kind"),
]
