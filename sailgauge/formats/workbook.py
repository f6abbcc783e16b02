"""Spreadsheet files (xlsx, xls, ods) as rows of text. Read them through `table`."""

import datetime
import io
import re
import zipfile
from os import PathLike

from sailgauge.errors import InputError
from sailgauge.formats.text import MEGABYTE

UNPACKED_LIMIT_MB = 100
CELL_LIMIT = 5_000_000

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_CELL_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{0,9})(\d{1,12})["']""")
_CURE = "save the sheet again as xlsx or CSV, without a password"


def is_workbook(data: bytes) -> bool:
    """Whether the content, whatever its name, is packed as a spreadsheet file is."""
    return data.startswith((_ZIP, _OLE))


def workbook_sheets(data: bytes, source: str | PathLike[str]) -> dict[str, list[list[str]]]:
    """The visible sheets by name, each with its rows from row 1 and column A."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        if data.startswith(_ZIP):
            _refuse_bomb(data, source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets, cells = {}, 0
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
                sheet = book.get_sheet_by_name(about.name)
                last_row, last_column = sheet.end or (0, 0)
                cells += (last_row + 1) * (last_column + 1)
                _refuse_span(cells, source)
                rows = sheet.to_python(skip_empty_area=False)
                sheets[about.name] = [[_cell_text(cell) for cell in row] for row in rows]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the Rust parser is no Exception.
        raise InputError(source, "this is a damaged or locked workbook, or no workbook", _CURE) from error
    return sheets


def _refuse_bomb(data: bytes, source: str | PathLike[str]) -> None:
    """The parser holds each part whole, and each sheet as a dense grid out to its farthest cell."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        room = UNPACKED_LIMIT_MB * MEGABYTE
        declared = sum(part.file_size for part in archive.infolist())
        if declared > room:
            cause = f"the workbook unpacks to over the limit of {UNPACKED_LIMIT_MB} MB"
            raise InputError(source, cause, "copy the table into a new workbook, or save it as CSV")
        for part in archive.infolist():
            # Reading stops at the declared size, so a part that lies about it fails its checksum.
            with archive.open(part) as file:
                content = file.read(part.file_size + 1)
            if b"sheetData" in content:
                _refuse_span(_span(content), source)


def _span(sheet_xml: bytes) -> int:
    """Cells in the rectangle from A1 to the last row and column that hold a value."""
    rows, letters = 0, b""
    for address in _CELL_ADDRESS.finditer(sheet_xml):
        tag_end = sheet_xml.find(b">", address.end(), address.end() + 1000)
        if sheet_xml[tag_end - 1 : tag_end] != b"/":
            rows = max(rows, int(address[2]))
            letters = max(letters, address[1].upper(), key=lambda name: (len(name), name))
    columns = 0
    for letter in letters:
        columns = 26 * columns + letter - ord("A") + 1
    return rows * max(columns, 1)


def _refuse_span(cells: int, source: str | PathLike[str]) -> None:
    if cells > CELL_LIMIT:
        cause = f"the workbook spans over the limit of {CELL_LIMIT:,} cells"
        raise InputError(source, cause, "delete stray cells far from the table, or save it as CSV")


def _cell_text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return str(cell).strip()
