"""The cells of xlsx, xls and ods workbooks.

calamine reads them in a process of its own. On a damaged file, or one cell far from the rest, it can ask for all the
memory there is and abort, and no `except` would catch that.
"""

import io
import json
import subprocess
import sys
import zipfile
import zlib
from lzma import LZMAError

from ..limits import LARGEST_BYTES, MOST_CELLS, MOST_ROWS, WORKBOOK_MEMORY_BYTES, WORKBOOK_SECONDS
from ..numbers import number_text
from ..source import Source
from . import workbook_cells
from .sheet import Sheet, filled

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_UNREADABLE = "the workbook is damaged, or its sheets span too many cells"
_SAVE_AGAIN = "Open it in a spreadsheet program, and save the scoring alone as .xlsx or .csv."


def is_workbook(source: Source) -> bool:
    return source.content.startswith((_ZIP, _COMPOUND_FILE))


def workbook_sheets(source: Source) -> list[Sheet]:
    if source.content.startswith(_ZIP):
        _check_archive(source)
    sheets = [
        Sheet(None if rows is None else filled(enumerate((map(cell_text, row) for row in rows), start=1)), name)
        for name, rows in json.loads(_cells_as_json(source))
    ]
    if any(sheet.lines is None for sheet in sheets) and not any(sheet.lines for sheet in sheets):
        raise source.error(_UNREADABLE, _SAVE_AGAIN)
    return sheets


def cell_text(value: object) -> str:
    if isinstance(value, float):
        return number_text(round(value, 9))  # formulas leave noise in the last digits
    return "" if value is None else str(value)


def _check_archive(source: Source) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            members = archive.infolist()
            too_large = sum(member.file_size for member in members) > LARGEST_BYTES
            intact = too_large or archive.testzip() is None  # which also shows that the stated sizes are true
    except (zipfile.BadZipFile, zlib.error, LZMAError, EOFError, OSError, RuntimeError, ValueError, OverflowError):
        intact = False
    if not intact:
        raise source.error("the workbook is damaged or cut short", "Copy or export it again.")
    if not any(member.filename.lower().startswith(("xl/", "content.xml")) for member in members):
        raise source.no_scoring("a zip file, but no workbook", "Unpack it, and name the scored file.")
    if too_large:
        raise source.error("the workbook unpacks to over 200 MB, more than Epochal reads", _SAVE_AGAIN)


def _cells_as_json(source: Source) -> bytes:
    limits = (MOST_ROWS, MOST_CELLS, WORKBOOK_MEMORY_BYTES)
    command = [sys.executable, "-P", workbook_cells.__file__, *map(str, limits)]
    try:
        run = subprocess.run(command, input=source.content, capture_output=True, timeout=WORKBOOK_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise source.error(f"the workbook did not open within {WORKBOOK_SECONDS} s", _SAVE_AGAIN) from None
    if run.returncode == workbook_cells.TOO_MANY_ROWS:
        raise source.too_many_rows()
    if run.returncode == workbook_cells.LOCKED:
        raise source.error("the workbook has a password", "Save a copy without one.")
    if run.returncode == workbook_cells.TOO_MANY_CELLS:
        raise source.error("its sheets span over 20 million cells, more than Epochal reads", _SAVE_AGAIN)
    if run.returncode:
        raise source.error(_UNREADABLE, _SAVE_AGAIN)
    return run.stdout
