"""A trace lifted to three dimensions, as a record."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from analysis.sail.profile import arches
from calib.lens.camera import Camera
from calib.lens.focal import CameraChoice
from calib.pose.candidates import NoPose
from calib.rig import Rig, Told
from calib.shape import basis, explain, withheld
from calib.shape.figures import Uncertain, loading_sums
from calib.shape.fit import SECTION_X, IdealPicture, Shape, measure_shape
from sailgauge.record import Circulation, Estimate, Lens, Mast, PhotoResult, Stripe, stripe_numbers
from vision.types import Floats, MastTrace, Sail, SailTrace, StripeTrace

_NO_LINE = "the stripe is too short to measure, or lies outside the lens's field"
_NO_STRIPES = "no stripe is long enough to measure; take the photo so that the stripes fill the frame"
_AT_FRAME = 0.04
"""Of the longer side: a mast line that stops so near the edge runs out of the picture."""
_NO_POSE = "the traced lines make no sail as seen from the {}; check the overlay, and try --view or --sail"
_NONE_WHOLE = "no stripe has both its ends in sight; move until luff and leech both show, or use a wider lens"
_STRAY_MARK = (
    "only one stripe seems to have a scale mark, so it was not used; if it is one, confirm it in review"
)
NOT_EVERY_STRIPE = "ξ needs the chord and depth of every stripe, and no stripe missing or extra"
_TOP_PEAK = "ξ needs a stripe above the one of greatest circulation"


def lift_trace(
    trace: SailTrace,
    camera: CameraChoice,
    rig: Rig | None,
    sail: Sail | None,
    mark_m: float | None,
    told: Told | None = None,
) -> PhotoResult:
    """Every figure that a trace gives. The last three override the rig file. `file` is left empty."""
    told = told or Told()
    rig, picture = told.over(rig or Rig()), IdealPicture(camera.camera)
    sail = sail or rig.sail or trace.sail
    held = [at for at, stripe in enumerate(trace.stripes) if picture.holds(stripe)]
    traced = PhotoResult(
        file="",
        status="failed",
        reason=_NO_STRIPES,
        view=trace.view,
        sail=sail,
        warnings=trace.warnings,
        doubts=trace.warnings,
        stripes=tuple(
            _traced(stripe, None if at in held else _NO_LINE) for at, stripe in enumerate(trace.stripes)
        ),
        mast=_traced_mast(trace.mast) if trace.mast else None,
        rig_name=rig.name,
        size_px=camera.camera.size_px,
    )
    if not held:
        return traced
    usable = replace(trace, stripes=tuple(trace.stripes[at] for at in held))
    if _has_stray_mark(usable):
        usable = replace(usable, stripes=tuple(replace(stripe, mark_px=None) for stripe in usable.stripes))
        traced = _with(traced, warnings=(*traced.warnings, _STRAY_MARK))
    try:
        shape = measure_shape(usable, picture, replace(rig, mark_m=mark_m or rig.mark_m), sail, told.heel_deg)
    except NoPose:
        return _with(traced, reason=_NO_POSE.format(trace.view))
    if trace.horizon and basis.uses_horizon(shape):
        traced = _with(traced, horizon_px=_points(trace.horizon.ends_px, 2))
    return _measured(traced, held, shape, camera, rig)


def _has_stray_mark(trace: SailTrace) -> bool:
    """From the side, a lone mark among several whole stripes is more often a letter or a batten's end."""
    marked = [stripe for stripe in trace.stripes if stripe.mark_px is not None and stripe.leech_seen]
    several = sum(stripe.whole for stripe in trace.stripes) >= 3
    return trace.view == "side" and several and len(marked) == 1 and not marked[0].corrected


def _measured(
    traced: PhotoResult, held: list[int], shape: Shape, camera: CameraChoice, rig: Rig
) -> PhotoResult:
    verdicts = [withheld.stripe_verdict(shape, index) for index in range(len(held))]
    stripes = list(traced.stripes)
    for index, (at, verdict) in enumerate(zip(held, verdicts, strict=True)):
        stripes[at] = _with(stripes[at], **_stripe_fields(shape, index, verdict))
    base = stripe_numbers(_with(traced, stripes=stripes))[held[shape.whole.argmax()]]
    stripes = [_with(each, relative_twist_from=base) if each.relative_twist_deg else each for each in stripes]
    all_held = len(held) == len(stripes)
    gaps = [
        explain.rig_warning(shape, rig),
        *(each.reason for each in verdicts if each.gap),
        None if all_held else _NO_LINE,
    ]
    reason = next(filter(None, gaps), None) if shape.whole.any() else _NONE_WHOLE
    complete = shape.pose.rig_use == "contradicted" or len(rig.stripes) in (0, len(held))
    headless = traced.view == "side" and not rig.stripes and _head_off_frame(traced)
    circulation = _circulation(shape, verdicts, complete) if all_held else None
    warnings = [*traced.warnings, *camera.warnings, *explain.warnings_of(shape, rig)]
    if circulation and circulation.xi_pct and (layout := explain.layout_warning(shape, rig)):
        warnings.append(layout)
    return _with(
        traced,
        status="ok" if reason is None else "partial",
        reason=reason,
        geometry=shape.geometry,
        warnings=tuple(dict.fromkeys(warnings)),
        stripes=tuple(stripes),
        mast=_mast(traced.mast, shape, headless),
        circulation=circulation,
        rests_on=basis.rests_on(shape, camera.camera.source),
        lens=_lens(shape, camera.camera),
    )


def _lens(shape: Shape, camera: Camera) -> Lens:
    if not basis.focal_is_fitted(shape):
        focal_px = Estimate(value=round(camera.focal_px, 2), sigma=round(camera.focal_sigma_px, 2))
        return Lens(focal_px=focal_px, source=camera.source)
    focal_px = _estimate(shape.figures["focal"], scale=IdealPicture(camera).diagonal_px)
    return Lens(focal_px=focal_px, source="fitted")


def _with(record: Any, **fields: Any) -> Any:
    """A copy with other values. Unlike `model_copy` it validates them, so no NaN gets in."""
    return type(record)(**(dict(record) | fields))


def _points(points: Floats, digits: int) -> Any:
    points = np.asarray(points, float)
    return points[np.isfinite(points).all(-1)].round(digits).tolist() if points.size else ()


def _point_px(point_px: Floats | None) -> Any:
    return None if point_px is None else next(iter(_points(np.asarray(point_px)[None], 2)), None)


def _estimate(figure: Uncertain, at: Any = (), scale: float = 1.0) -> Estimate:
    return Estimate(
        value=round(scale * float(figure.value[at]), 5), sigma=round(scale * float(figure.sigma[at]), 5)
    )


def _traced(stripe: StripeTrace, reason: str | None) -> Stripe:
    return Stripe(
        points_px=_points(stripe.points_px, 2),
        whole=stripe.whole,
        mark_px=_point_px(stripe.mark_px),
        corrected=stripe.corrected,
        reason=reason,
    )


def _traced_mast(mast: MastTrace) -> Mast:
    return Mast(
        line_px=_points(mast.line_px, 2),
        tack_px=_point_px(mast.tack_px),
        head_px=_point_px(mast.head_px),
        clew_px=_point_px(mast.clew_px),
    )


def _stripe_fields(shape: Shape, index: int, verdict: withheld.Verdict) -> dict[str, Any]:
    fields: dict[str, Any] = {name: _estimate(shape.figures[name], index) for name in verdict.given}
    in_rig = shape.pose.match[index]
    fields |= {"reason": verdict.reason, "number": None if in_rig is None else in_rig + 1}
    if "camber_pct" in verdict.given:
        fields["section"] = _points(
            np.column_stack([SECTION_X, arches(SECTION_X) @ shape.sections[index]]), 5
        )
        fields["deepest_px"] = _point_px(shape.deepest_px[index])
    if {"depth_m", "chord_m"} <= verdict.given:
        fields["points_m"] = _points(shape.points_m[index], 4)
    return fields


def _head_off_frame(traced: PhotoResult) -> bool:
    """The luff's length above the picture is then unknown, and a straight mast can come out bent
    backwards."""
    mast = traced.mast
    if mast is None or mast.head_px or not mast.line_px or not traced.size_px:
        return False
    top_px, size_px = np.array(mast.line_px[-1]), np.array(traced.size_px)
    return bool(np.minimum(top_px, size_px - top_px).min() < _AT_FRAME * size_px.max())


def _mast(traced: Mast | None, shape: Shape, headless: bool) -> Mast | None:
    figures, reason = shape.figures, withheld.why_no_bend(shape)
    reason = reason or (withheld.LOOSE_BEND if headless else None)
    if reason and not traced:
        return None
    mast = _with(
        traced or Mast(), luff_m=_estimate(figures["luff_m"]) if withheld.has_luff_length(shape) else None
    )
    if reason:
        return _with(mast, reason=reason)
    bend_m = tuple(_estimate(figures["bend_m"], eighth) for eighth in range(7))
    return _with(mast, bend_m=bend_m, max_bend_m=_estimate(figures["max_bend_m"]))


def _circulation(shape: Shape, verdicts: list[withheld.Verdict], complete: bool) -> Circulation | None:
    figures = shape.figures
    gamma_cm = tuple(
        _estimate(figures["gamma_cm"], index) if {"depth_m", "chord_m"} <= verdict.given else None
        for index, verdict in enumerate(verdicts)
    )
    if not any(gamma_cm):
        return None
    head_m = _estimate(figures["luff_m"]) if withheld.has_luff_length(shape) else None
    if not (complete and all(gamma_cm)):
        return Circulation(gamma_cm=gamma_cm, head_m=head_m, reason=NOT_EVERY_STRIPE)
    twisted = figures["twisted_gamma_cm"] if all("twist_deg" in each.given for each in verdicts) else None
    return summed_circulation(
        gamma_cm, head_m, figures["gamma_cm"], figures["height_m"], figures["luff_m"], twisted
    )


def summed_circulation(
    gamma_cm: tuple[Estimate | None, ...],
    head_m: Estimate | None,
    gamma: Uncertain,
    heights: Uncertain,
    head: Uncertain,
    twisted: Uncertain | None,
) -> Circulation:
    """The record of a sail whose every stripe has a circulation. `twisted` is Γ at the twisted angle."""
    try:
        sums = {name: _estimate(figure) for name, figure in loading_sums(gamma, heights, head).items()}
    except ValueError as error:
        return Circulation(gamma_cm=gamma_cm, head_m=head_m, reason=str(error))
    with suppress(ValueError):
        if twisted and (xi_pct := loading_sums(twisted, heights, head).get("xi_pct")):
            sums["xi_twisted_pct"] = _estimate(xi_pct)
    return Circulation(
        gamma_cm=gamma_cm, head_m=head_m, reason=None if "xi_pct" in sums else _TOP_PEAK, **sums
    )
