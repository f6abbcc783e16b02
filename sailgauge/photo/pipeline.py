"""One photo's way from pixels to its record: trace, then lift to three dimensions."""

from dataclasses import replace

from calib.lens.focal import CameraMismatch, choose_camera
from calib.rig import Told
from sailgauge.formats.photo.image import Photo
from sailgauge.photo.blur import allow_for_blur
from sailgauge.photo.border import Inner
from sailgauge.photo.build_record import lift_trace
from sailgauge.photo.label import failed, labelled
from sailgauge.photo.settings import Settings
from sailgauge.photo.wedges import cut_at_wedges, off_wedges
from sailgauge.record import PhotoResult
from vision.horizon import find_horizon
from vision.marks.detect import find_marks
from vision.trace import trace_sail
from vision.types import SailTrace, Untraceable


def measure_photo(photo: Photo, settings: Settings, trace: SailTrace | None = None) -> PhotoResult:
    """The record of a photo, from `trace` if one is given. A bad picture gives a failed record."""
    try:
        return measure_trace(photo, trace or trace_photo(photo, settings), settings)
    except Untraceable as error:
        return failed(photo, str(error), error.cause)


def trace_photo(photo: Photo, settings: Settings) -> SailTrace:
    """Stripes, scale marks and mast line. Raises Untraceable."""
    inner = Inner.of(photo.pixels)
    trace = trace_sail(inner.pixels, settings.view, settings.wanted_sail)
    trace = cut_at_wedges(trace, inner.pixels)
    return inner.without(find_marks(inner.pixels, trace, expected=settings.mark_m is not None))


def measure_trace(photo: Photo, trace: SailTrace, settings: Settings) -> PhotoResult:
    """The figures that follow from a trace, whether it was found or drawn by a user."""
    try:
        camera = choose_camera(photo.size_px, photo.exif, settings.camera, trace.view)
    except CameraMismatch as error:
        return failed(photo, str(error))
    camera = camera.for_stripes(stripe.points_px for stripe in trace.stripes)
    inner = Inner.of(photo.pixels)
    camera = replace(camera, camera=inner.camera(camera.camera, trace.view))
    trace = inner.within(trace)
    if trace.horizon is None:
        trace = replace(trace, horizon=off_wedges(find_horizon(inner.pixels, trace), inner.pixels))
    trace, blurred = allow_for_blur(inner.pixels, trace)
    trace = inner.without(trace)
    told = Told(settings.luff_m, settings.foot_m, settings.heel_deg)
    result = lift_trace(trace, camera, settings.rig, settings.wanted_sail, settings.mark_m, told)
    return labelled(photo, result.model_copy(update={"warnings": result.warnings + blurred}))
