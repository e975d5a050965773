"""The sheets of any file that is a table."""

from ..markup import root_tag
from ..source import Source
from .delimited import split_text
from .pages import html_sheet, is_html, xml_sheets
from .sheet import Sheet
from .workbooks import is_workbook, workbook_sheets


def sheets_of(source: Source) -> list[Sheet]:
    return source.once(_sheets)


def _sheets(source: Source) -> list[Sheet]:
    if is_workbook(source):
        return workbook_sheets(source)
    if is_html(source):
        return [html_sheet(source)]
    if source.once(root_tag):
        return xml_sheets(source) or []
    return [split_text(source)]
