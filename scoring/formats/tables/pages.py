"""The cells of HTML tables and of Excel's XML workbooks. Programs save both under the name .xls."""

import re
from collections.abc import Iterator
from html.parser import HTMLParser
from xml.etree.ElementTree import Element

from ..limits import MOST_CELLS
from ..markup import require_few_elements, root_named, root_tag
from ..numbers import number_text, parse_number
from ..source import Source
from .sheet import Sheet, filled

_WIDEST_ROW = 1000


def is_html(source: Source) -> bool:
    return source.once(root_tag) in ("html", "head", "meta", "title", "style", "body", "div", "table")


def html_sheet(source: Source) -> Sheet:
    """The rows of all tables, one after another, since a report starts a table on each printed page."""
    require_few_elements(source)
    closing = "</html" if source.once(root_tag) == "html" else "</table"
    if closing not in source.text[-10_000:].lower():
        raise source.error("the page is cut short", "Export it again.")
    parser = _Rows()
    try:
        parser.feed(source.text[: source.text.rindex(">") + 1])
    except AssertionError:  # how html.parser reports a declaration that it cannot read
        raise source.error("the HTML is broken", "Export it again.") from None
    cells = ([" ".join("".join(parts).split()) for parts in row] for row in parser.rows)
    return Sheet(filled(enumerate(cells, start=1)), noun="table row")


class _Rows(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[list[str]]] = []
        self._cell: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th") and self.rows:
            self._cell = []
            span = re.fullmatch(r"\d", dict(attrs).get("colspan") or "")
            self.rows[-1] += [self._cell, *([] for _ in range(int(span[0]) - 1 if span else 0))]
        elif tag == "br":
            self._cell.append(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "table"):
            self._cell = []

    def handle_data(self, data: str) -> None:
        self._cell.append(data)


def xml_sheets(source: Source) -> list[Sheet] | None:
    if (root := root_named(source, "workbook")) is None:
        return None
    widths = (max(map(_index, row), default=0) for row in root.iter("row"))
    if sum(widths) > MOST_CELLS:
        raise source.error("it holds over 20 million cells, more than Epochal reads", "Export the scoring alone.")
    return [
        Sheet(filled(enumerate(map(_xml_cells, sheet.iter("row")), start=1)), sheet.get("name") or "unnamed")
        for sheet in root.iter("worksheet")
    ]


def _index(cell: Element) -> int:
    return int(min(parse_number(cell.get("index", "")) or 0, _WIDEST_ROW))


def _xml_cells(row: Element) -> Iterator[str]:
    column = 0
    for cell in row.iterfind("cell"):
        skipped = max(_index(cell) - 1 - column, 0)
        yield from [""] * skipped
        column += skipped + 1
        data = cell.find("data")
        text = "" if data is None else "".join(data.itertext())
        number = parse_number(text) if data is not None and data.get("type") == "Number" else None
        yield text if number is None else number_text(number)
