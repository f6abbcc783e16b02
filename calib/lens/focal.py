"""Which camera took a photo: the user's camera file, else the photo's EXIF, else an assumption."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from calib.lens.camera import Camera
from calib.lens.sensor import true_width
from vision.types import Floats, View

Size = tuple[int, int]

FILM_DIAGONAL_MM = math.hypot(36, 24)
"""A 35 mm equivalent focal length gives the same angle across the diagonal."""
ASSUMED_MM: dict[View | None, tuple[float, float]] = {
    "foot": (24.0, 0.45),
    "side": (60.0, 0.70),
    None: (28.0, 0.45),
}
"""Equivalent focal length and relative sigma by view. From the foot people use a phone's main or ultra-wide
lens (13 to 28 mm), and often crop; from another boat anything from the main lens to a telephoto."""

# Our own allowances, as parts of the focal length or of the picture's longer side.
_MAKER_SIGMA = 0.02  # Makers quote a nominal value, and focusing moves it.
_ROUNDING_MM = 0.29  # The tag is a whole number of millimetres.
_FOCAL_PLANE_SIGMA = 0.03
_CROPPED_SIGMA = 0.20
_CENTRE_SIGMA = 0.005
_UNKNOWN_CENTRE_SIGMA = 0.03
_CROPPED_CENTRE_SIGMA = 0.10
_OTHER_LENS = 1.1  # Beyond what a maker's nominal value and focusing explain.
_OTHER_ACTION_LENS = 1.3  # GoPro's own tag is 20% off.
_ZOOMED = 1.02
_PHONE_MAIN_MM, _PHONE_MAIN_SIGMA = 24.5, 0.06  # A phone's zoom is counted from its main lens: 23 to 27 mm.
_PHONE_TELE_MM = 45.0
_FULL_SCREEN = (1.95, 2.35)  # A phone's "full" picture has the shape of its screen, from 18:9 to 21:9.
_PLAUSIBLE_MM = (6.0, 3000.0)
_ACTION_CAMERA = re.compile(
    r"gopro|insta360|arashi|osmo ?action|dji ac\d|virb|sjcam|akaso|yi action|xiaoyi|hdr-as|fdr-x\d|fish-?eye",
    re.IGNORECASE,
)
_PHONE = re.compile(
    r"samsung|google|xiaomi|redmi|huawei|honor|oneplus|oppo|vivo|realme|motorola|nothing|xperia",
    re.IGNORECASE,
)
STRETCHED = (
    "a GoPro's SuperView and HyperView stretch the picture's sides, which no camera file can undo; "
    "if either was on, the figures are wrong: use Linear, or Wide with --camera"
)
_CALIBRATE = "run 'sailgauge calibrate' and pass --camera"


class CameraMismatch(Exception):
    """The camera file cannot be this photo's. The text says why, and what to do."""


@dataclass(frozen=True)
class Exif:
    """What a photo's EXIF says of its lens. None where it is silent, or absurd."""

    orientation: int = 1
    """The turn, 1 to 8, that has been applied to make the picture upright."""
    focal_mm: float | None = None
    focal_35mm: float | None = None
    sensor_px_per_mm: float | None = None
    """The focal-plane resolution, in pixels of the picture as it was recorded."""
    recorded_size_px: Size | None = None
    """The size that the EXIF was written for, either way round. Many editors leave it as it was."""
    digital_zoom: float | None = None
    device: str = ""
    """Make, model and lens."""


@dataclass(frozen=True)
class CameraChoice:
    """The camera of the upright photo, and what the user should know about it."""

    camera: Camera
    warnings: tuple[str, ...] = ()

    def for_stripes(self, stripes_px: Iterable[Floats]) -> "CameraChoice":
        """With a warning added if a stripe runs where the calibration says nothing of the lens."""
        if all(self.camera.covers(points_px).all() for points_px in stripes_px):
            return self
        warning = (
            "a stripe runs nearer the frame's corner than the chessboards did, where the lens's distortion "
            "is extrapolated; calibrate again with the board in the corners"
        )
        return replace(self, warnings=(*self.warnings, warning))


def choose_camera(
    size_px: Size, exif: Exif | None = None, calibrated: Camera | None = None, view: View | None = None
) -> CameraChoice:
    """The camera for an upright photo of (width, height). Its `source` is "camera file", "exif" or "assumed".

    `calibrated` is a camera file's camera; CameraMismatch is raised if it does not fit the photo.
    """
    exif = exif or Exif()
    choice = _from_file(size_px, exif, calibrated) if calibrated else _without_file(size_px, exif, view)
    if "gopro" in exif.device.lower() and may_be_stretched(size_px):
        return replace(choice, warnings=(*choice.warnings, STRETCHED))
    return choice


def _without_file(size_px: Size, exif: Exif, view: View | None) -> CameraChoice:
    choice = _from_exif(size_px, exif) or _assumed(size_px, view)
    if not is_action_camera(exif):
        return choice
    warning = f"an action camera or fisheye lens bends straight lines, which falsifies camber; {_CALIBRATE}"
    camera = choice.camera
    camera = replace(camera, focal_sigma_px=max(camera.focal_sigma_px, _CROPPED_SIGMA * camera.focal_px))
    return CameraChoice(camera, (*choice.warnings, warning))


def may_be_stretched(size_px: Size) -> bool:
    """Whether a GoPro's picture is 16:9, the one shape that its stretched modes make."""
    return same_shape(_landscape(size_px), (160_000, 90_000))


def is_action_camera(exif: Exif) -> bool:
    """Whether the make, model or lens is of a kind that leaves strong distortion in its pictures."""
    return bool(_ACTION_CAMERA.search(exif.device))


def same_shape(size_px: Size, other_px: Size) -> bool:
    """Whether one size is the other resampled, the same way round, give or take rounding."""
    small, large = sorted((size_px, other_px))
    scale = max(small) / max(large)
    return all(abs(side - scale * other) <= 1.5 for side, other in zip(small, large, strict=True))


def _landscape(size_px: Size) -> Size:
    return max(size_px), min(size_px)


def assumed_camera(size_px: Size, view: View | None) -> Camera:
    """Any lens that is usual for the view."""
    focal_mm, sigma = ASSUMED_MM[view]
    focal_px = focal_mm * math.hypot(*size_px) / FILM_DIAGONAL_MM
    centre_sigma_px = _UNKNOWN_CENTRE_SIGMA * max(size_px)
    return Camera(size_px, focal_px, sigma * focal_px, source="assumed", centre_sigma_px=centre_sigma_px)


def _assumed(size_px: Size, view: View | None) -> CameraChoice:
    warning = (
        f"the photo does not give its focal length, so about {ASSUMED_MM[view][0]:g} mm (35 mm equivalent) "
        "is assumed and the error bars are wider; use the camera's original file, or --camera"
    )
    return CameraChoice(assumed_camera(size_px, view), (warning,))


def _from_exif(size_px: Size, exif: Exif) -> CameraChoice | None:
    frame_px, cropped = _whole_frame(_landscape(size_px), exif)
    px_per_mm, warnings = math.hypot(*frame_px) / FILM_DIAGONAL_MM, []
    if exif.focal_35mm and _PLAUSIBLE_MM[0] <= exif.focal_35mm <= _PLAUSIBLE_MM[1]:
        focal_px = exif.focal_35mm * px_per_mm
        shape_sigma = _shape_sigma(frame_px if cropped else _landscape(size_px))
        sigma = math.hypot(_MAKER_SIGMA, _ROUNDING_MM / exif.focal_35mm, shape_sigma)
    elif exif.focal_mm and exif.sensor_px_per_mm:
        tagged_mm = max(exif.recorded_size_px or frame_px) / exif.sensor_px_per_mm
        width = true_width(tagged_mm, exif.device, exif.sensor_px_per_mm)
        if width is None:
            return None
        focal_px, sigma = exif.focal_mm * frame_px[0] / width[0], math.hypot(_FOCAL_PLANE_SIGMA, width[1])
        if width[1] and not cropped:
            warnings.append(
                "the photo seems to have been resized or cropped, so its EXIF no longer fixes the focal "
                "length and the error bars are wider; use the camera's original file"
            )
    else:
        return None
    zoom, zoom_sigma, zoom_warnings = _digital_zoom(exif, focal_px / px_per_mm)
    focal_px, sigma = focal_px * zoom, math.hypot(sigma, zoom_sigma)
    centre_sigma = _UNKNOWN_CENTRE_SIGMA if warnings else _CENTRE_SIGMA
    warnings += zoom_warnings
    if not _PLAUSIBLE_MM[0] <= focal_px / px_per_mm <= _PLAUSIBLE_MM[1]:
        return None
    if cropped:
        sigma, centre_sigma = math.hypot(sigma, _CROPPED_SIGMA), _CROPPED_CENTRE_SIGMA
        warnings.append(
            "the photo has been cropped, so its EXIF focal length no longer fits and the error bars are "
            "wider; use the uncropped original"
        )
    camera = Camera(
        size_px, focal_px, sigma * focal_px, source="exif", centre_sigma_px=centre_sigma * frame_px[0]
    )
    return CameraChoice(camera, tuple(warnings))


def _whole_frame(size_px: Size, exif: Exif) -> tuple[tuple[float, float], bool]:
    """The uncropped frame in the photo's pixels, long side first, and whether the photo is a crop of it."""
    long, short = size_px
    recorded_px = exif.recorded_size_px and _landscape(exif.recorded_size_px)
    if recorded_px and not same_shape(size_px, recorded_px):
        # A crop that was not resized keeps the sensor's pixels; a much smaller one has been shrunk too.
        filled = max(long / recorded_px[0], short / recorded_px[1])
        scale = 1.0 if 0.6 <= filled <= 1 else filled
        return (recorded_px[0] * scale, recorded_px[1] * scale), True
    if min(abs(long / short / ratio - 1) for ratio in (4 / 3, 3 / 2, 16 / 9)) < 0.012:
        return size_px, False
    if recorded_px and _PHONE.search(exif.device) and _FULL_SCREEN[0] < long / short < _FULL_SCREEN[1]:
        return (long, long * 3 / 4), False
    # No sensor has this shape. Most that take sail photos are 4:3.
    return (max(long, short * 4 / 3), max(short, long * 3 / 4)), True


def _shape_sigma(frame_px: tuple[float, float]) -> float:
    """At 16:9 or wider, makers quote the equivalent for the picture or for the 4:3 sensor: 9% apart."""
    return 0.06 if frame_px[0] / frame_px[1] > 1.7 else 0.0


def _digital_zoom(exif: Exif, equivalent_mm: float) -> tuple[float, float, tuple[str, ...]]:
    """The factor that is still to be applied, its relative sigma, and any warning.

    Apple counts the zoom in the 35 mm equivalent. Other phones write the zoom that the screen showed, even
    when a longer lens gave it. Cameras differ, and the file does not say.
    """
    zoom = exif.digital_zoom or 1.0
    if not _ZOOMED < zoom <= 200 or (exif.focal_35mm and "apple" in exif.device.lower()):
        return 1.0, 0.0, ()
    warning = (
        f"the photo was zoomed digitally ({zoom:.1f}x), which leaves its focal length uncertain; "
        "take it without zoom"
    )
    if _PHONE.search(exif.device) and equivalent_mm >= _PHONE_TELE_MM:
        rest = zoom * _PHONE_MAIN_MM / equivalent_mm
        optical = math.log(rest) < 2 * _PHONE_MAIN_SIGMA
        return (1.0, 0.0, ()) if optical else (rest, _PHONE_MAIN_SIGMA, (warning,))
    if equivalent_mm / zoom < 20:  # Taking the zoom out would leave less than any main lens.
        return zoom, min(0.1, math.log(zoom)), (warning,)
    return math.sqrt(zoom), math.log(zoom) / 2, (warning,)


def _from_file(size_px: Size, exif: Exif, calibrated: Camera) -> CameraChoice:
    if not same_shape(_landscape(size_px), _landscape(calibrated.size_px)):
        raise CameraMismatch(
            "the camera file is for {} x {} px, another shape than this photo's {} x {}; ".format(
                *calibrated.size_px, *size_px
            )
            + "use the uncropped photo, or calibrate in the mode that took it"
        )
    if exif.recorded_size_px and not same_shape(_landscape(size_px), _landscape(exif.recorded_size_px)):
        raise CameraMismatch("the photo has been cropped, so the camera file does not fit; use the original")
    camera, warnings = calibrated.turned(exif.orientation), []
    if not same_shape(size_px, camera.size_px):
        camera = _turned_unknown_way(camera)
        if camera.centre_sigma_px > _CENTRE_SIGMA * max(camera.size_px):
            warnings.append(
                "the photo is turned against the camera file and does not say which way, so the lens's "
                "centre is taken as the middle; use the camera's original file"
            )
    camera = replace(camera.resized(size_px), source="camera file")
    by_exif = _from_exif(size_px, exif)
    zoom = exif.digital_zoom or 1.0
    # The file may itself have been made at this zoom, which the EXIF's focal length then tells.
    if _ZOOMED < zoom <= 200 and not (
        by_exif and by_exif.camera.focal_px < math.sqrt(zoom) * camera.focal_px
    ):
        camera = _zoomed(camera, zoom, by_exif.camera if by_exif else None)
        warnings.append(
            f"the photo was zoomed ({zoom:.1f}x) and the camera file was not, so the file was scaled to "
            "suit; take the photo without zoom"
        )
    if by_exif and _differ(camera, by_exif.camera, exif):
        warnings.append(
            f"the camera file's focal length is {camera.focal_px:.0f} px but the photo's EXIF gives "
            f"{by_exif.camera.focal_px:.0f} px; check that both are of the same lens and zoom"
        )
        camera = replace(camera, focal_sigma_px=abs(by_exif.camera.focal_px - camera.focal_px) / 2)
    return CameraChoice(camera, tuple(warnings))


def _zoomed(camera: Camera, zoom: float, by_exif: Camera | None) -> Camera:
    """The camera of the middle of the picture, enlarged. The tag is rounded, and may hide another lens."""
    middle_px, focal_px = (np.array(camera.size_px) - 1) / 2, zoom * camera.focal_px
    x, y = middle_px + zoom * (camera.principal_px - middle_px)
    share = math.hypot(
        camera.focal_sigma_px / camera.focal_px, _MAKER_SIGMA if by_exif else math.log(zoom) / 2
    )
    return replace(
        camera,
        focal_px=focal_px,
        focal_sigma_px=share * focal_px,
        centre_px=(float(x), float(y)),
        centre_sigma_px=zoom * camera.centre_sigma_px,
        reach_px=camera.reach_px and zoom * camera.reach_px,
    )


def _differ(by_file: Camera, by_exif: Camera, exif: Exif) -> bool:
    least = math.log(_OTHER_ACTION_LENS if is_action_camera(exif) else _OTHER_LENS)
    unsure = min(3 * by_exif.focal_sigma_px / by_exif.focal_px, math.log(_OTHER_ACTION_LENS))
    return abs(math.log(by_exif.focal_px / by_file.focal_px)) > max(least, unsure)


def _turned_unknown_way(camera: Camera) -> Camera:
    """The mean of the two quarter turns, which keeps the radial distortion alone."""
    right, left = camera.turned(6), camera.turned(8)
    off_centre_px = float(np.linalg.norm(right.principal_px - left.principal_px)) / 2
    return replace(
        right,
        centre_px=None,
        centre_sigma_px=math.hypot(camera.centre_sigma_px, off_centre_px),
        distortion=tuple((a + b) / 2 for a, b in zip(right.distortion, left.distortion, strict=True)),
    )
