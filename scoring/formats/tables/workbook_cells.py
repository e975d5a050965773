"""A program of its own: a workbook on stdin, its cells as JSON on stdout. It imports nothing of Epochal's."""

import datetime
import io
import json
import sys
from contextlib import suppress

TOO_MANY_ROWS, TOO_MANY_CELLS, LOCKED = 11, 12, 13


def main(most_rows: int, most_cells: int, most_bytes: int) -> None:
    from python_calamine import CalamineError, CalamineWorkbook, PasswordError

    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (most_bytes, most_bytes))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    except PasswordError:
        sys.exit(LOCKED)
    sheets: list[tuple[str, object]] = []
    for name in book.sheet_names:
        try:
            sheet = book.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            most_cells -= (last_row + 1) * (last_column + 1)
            if last_row > most_rows or most_cells < 0:
                sys.exit(TOO_MANY_CELLS if most_cells < 0 else TOO_MANY_ROWS)
            sheets.append((name, sheet.to_python(skip_empty_area=False)))
        except (CalamineError, OverflowError, ValueError):
            sheets.append((name, None))
    sys.stdout.write(json.dumps(sheets, default=_time_text))


def _time_text(value: datetime.date | datetime.time | datetime.timedelta) -> str:
    if not isinstance(value, datetime.timedelta):
        return value.isoformat()
    minutes, milliseconds = divmod(abs(round(value.total_seconds() * 1000)), 60_000)
    return f"{'-' * (value.days < 0)}{minutes // 60:02}:{minutes % 60:02}:{milliseconds / 1000:06.3f}"


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
