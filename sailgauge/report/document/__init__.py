"""The customer's report. `compose` lays it out once as blocks, and the page and the PDF only draw those."""

from collections.abc import Iterable
from pathlib import Path

from sailgauge.errors import InputError
from sailgauge.formats.atomic import write_bytes
from sailgauge.report.document.blocks import Document


def require_report_name(path: Path) -> None:
    """Refuse a name that says neither format."""
    if path.suffix.lower() not in (".html", ".htm", ".pdf"):
        raise InputError(path, "a report cannot be written in this format", "end the name in .html or .pdf")


def write_report(path: Path, document: Document, inputs: Iterable[Path | None] = ()) -> None:
    """Write the format that the suffix names."""
    require_report_name(path)
    if path.suffix.lower() == ".pdf":
        from sailgauge.report.document.pdf import pdf_bytes

        write_bytes(path, pdf_bytes(document), inputs)
    else:
        from sailgauge.report.document.page import page_text

        write_bytes(path, page_text(document).encode("utf-8", "replace"), inputs)
