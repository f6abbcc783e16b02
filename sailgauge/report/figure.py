"""Plots: one look, no pyplot, and users' text never read as mathematics."""

import io
import warnings
from collections.abc import Iterable
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.text import Text

from sailgauge.errors import InputError
from sailgauge.formats.atomic import write_bytes

PLOT_FORMATS = ("png", "svg", "pdf")
# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999")

_DPI = 130
_UNDATED: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def new_figure(width_in: float = 8.0, height_in: float = 5.0, title: str | None = None) -> Figure:
    """An empty figure that lays itself out. Add axes with `figure.subplots(...)`."""
    figure = Figure(figsize=(width_in, height_in), dpi=_DPI, layout="constrained")
    if title:
        figure.suptitle(title)
    return figure


def plot_format(path: Path) -> str:
    """The format that a plot's name asks for. Call it early to refuse a wrong name before long work."""
    suffix = path.suffix.lower().removeprefix(".")
    if suffix not in PLOT_FORMATS:
        raise InputError(
            path, "a plot cannot be written in this format", "end the name in .png, .svg or .pdf"
        )
    return suffix


def figure_bytes(figure: Figure, file_format: str = "png") -> bytes:
    """The figure as "png", "svg" or "pdf". All its text is drawn literally, `$` included."""
    content = io.BytesIO()
    with rc_context({"text.parse_math": False, "svg.hashsalt": "sailgauge"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        for text in figure.findobj(Text):
            text.set_parse_math(False)
            text.set_text("".join(c if c.isprintable() or c == "\n" else " " for c in text.get_text()))
        figure.savefig(content, format=file_format, metadata=_UNDATED[file_format])
    return content.getvalue()


def save_figure(figure: Figure, path: Path, inputs: Iterable[Path | None] = ()) -> None:
    """Write the figure atomically in the format of its suffix, and never over one of `inputs`."""
    write_bytes(path, figure_bytes(figure, plot_format(path)), inputs)
