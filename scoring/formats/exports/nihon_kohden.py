"""Nihon Kohden's epoch report, and the OpenXDF that its Polysmith writes."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from ..clocks import Clock
from ..codings import stage_number
from ..markup import numbered, root_named, text_at
from ..numbers import parse_number
from ..rows import Due, Row, Table, stage_row
from ..scorers import distinct
from ..source import Source
from ..tables.cells import sheets_of
from ..tables.pages import is_html
from ..tables.sheet import cell_at

_EVENT_LISTS = {
    "apneas": "apnea",
    "hypopneas": "hypopnea",
    "reras": "rera",
    "desaturations": "desaturation",
    "microarousals": "arousal",
    "legmovements1": "leg movement",
    "legmovements2": "leg movement",
    "snores": "snore",
}


def read_report(source: Source) -> Table | None:
    """Only the stages: its other columns are tallies for each epoch, not events."""
    if not is_html(source):
        return None
    (sheet,) = sheets_of(source)
    rows, columns = [], None
    for number, cells in sheet.lines or ():
        titles = [cell.lower() for cell in cells]
        if "#" in titles and "stg" in titles:
            columns = titles.index("#"), titles.index("stg"), len(titles)
        elif columns and (epoch := stage_number(cell_at(cells, columns[0]))) is not None:
            if len(cells) != columns[2]:
                raise source.error("the row's values do not fit the header", "Export it again.", sheet.place(number))
            rows.append(stage_row(sheet.place(number), epoch - 1, cells[columns[1]]))
    return Table("nihon_kohden", rows) if columns else None


def read_openxdf(source: Source) -> Table | None:
    if (root := root_named(source, "openxdf")) is None:
        return None
    source.require_epoch_length(parse_number(text_at(root, ".//epochlength")))
    scorers = root.findall(".//scoringresults/scorers/*")
    names = distinct(f"{text_at(each, 'firstname')} {text_at(each, 'lastname')}" for each in scorers)
    rows = [row for scorer, name in zip(scorers, names, strict=True) for row in _rows(scorer, name, source)]
    start = text_at(root, ".//session/starttime") or text_at(root, ".//starttime")
    return Table("openxdf", rows, stated_start=_clock(start, "StartTime", source) if start else None, coding="rk")


def _rows(scorer: Element, name: str, source: Source) -> Iterator[Row]:
    for place, stage in numbered(scorer, "sleepstages/*", "stage"):
        epoch = source.seconds(text_at(stage, "epochnumber"), "epoch number", place)
        yield stage_row(place, int(min(epoch, 1e9)) - 1, text_at(stage, "stage"), name)
    for tag, label in _EVENT_LISTS.items():
        for place, event in numbered(scorer, f"{tag}/*", label):
            typed = f"{text_at(event, 'class')} {label}".strip()
            text = typed if label.endswith("pnea") and source.understand(typed) else label
            duration = source.seconds(text_at(event, "duration") or "0", "duration", place)
            clock = _clock(text_at(event, "time") or text_at(event, "starttime"), place, source)
            channel = f"leg {tag[-1]}" if tag[-1].isdigit() else None
            yield Row(place, 0.0, duration, text, channel, due=Due.EVENT, clock=clock, scorer=name)


def _clock(stamp: str, place: str, source: Source) -> Clock:
    """Whatever follows the microseconds is left out."""
    return source.clock(re.sub(r"(\.\d{6}).*", r"\1", stamp[:80]), "time", place)
