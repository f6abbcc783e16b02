"""The words that the terminal table and the overlay put on a photo's result."""

from sailgauge.record import PhotoResult
from sailgauge.report.units import format_named

FIGURE_LABELS = {
    "camber_pct": "Camber",
    "draft_pct": "Draft",
    "twist_deg": "Twist",
    "chord_m": "Chord",
    "depth_m": "Depth",
    "front_pct": "Front",
    "back_pct": "Back",
    "entry_deg": "Entry",
    "exit_deg": "Exit",
    "height_m": "Height",
    "girth_m": "Girth",
    "mast_bend_m": "Mast bend",
}
_GEOMETRY = {
    "rig": "fitted to the rig file",
    "marks": "scaled by the marks",
    "picture": "read off the picture",
}


def stripe_numbers(result: PhotoResult) -> list[int]:
    """By the rig file where there is one, and otherwise from 1 at the lowest."""
    return [stripe.number or place for place, stripe in enumerate(result.stripes, 1)]


def how_measured(result: PhotoResult) -> str:
    """Such as "main, side view, fitted to the rig file"."""
    parts = (result.sail, result.view and f"{result.view} view", _GEOMETRY.get(result.geometry or ""))
    return ", ".join(part for part in parts if part)


def corrected_notes(result: PhotoResult) -> list[str]:
    """A line that names the stripes a user placed or changed, if there are any."""
    numbered = zip(stripe_numbers(result), result.stripes, strict=True)
    corrected = [str(number) for number, stripe in numbered if stripe.corrected]
    return [f"Corrected by hand: stripe {', '.join(corrected)}"] if corrected else []


def bend_name(result: PhotoResult) -> str:
    return "Luff bend (sag is negative)" if result.sail == "jib" else "Mast bend"


def whole_sail_figures(result: PhotoResult, units: str) -> list[str]:
    """The greatest bend and ξ, where the photo gives them. ξ is spelt out for consoles that lack it."""
    figures = []
    if result.mast and result.mast.max_bend_m:
        figures.append(f"{bend_name(result)} {format_named('max_bend_m', result.mast.max_bend_m, units)}")
    if result.circulation and result.circulation.xi_pct:
        figures.append(f"Loading xi {format_named('xi_pct', result.circulation.xi_pct)}")
    return figures
