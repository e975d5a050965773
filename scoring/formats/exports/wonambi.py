"""Wonambi's XML, which can hold several raters."""

from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element

from ..markup import numbered, root_named, text_at
from ..rows import Due, Row, Table
from ..scorers import distinct
from ..source import Source


def read(source: Source) -> Table | None:
    if (root := root_named(source, "annotations")) is None or not (raters := root.findall("rater")):
        return None
    names = distinct(rater.get("name", "") for rater in raters)
    rows = [
        replace(row, scorer=name) for rater, name in zip(raters, names, strict=True) for row in _rows(rater, source)
    ]
    start = text_at(root, "dataset/start_time")
    return Table("wonambi", rows, source.clock(start, "start", "start_time").start if start else None)


def _rows(rater: Element, source: Source) -> Iterator[Row]:
    for place, epoch in numbered(rater, "stages/epoch", "epoch"):
        yield Row(place, *_times(epoch, "epoch", place, source), text_at(epoch, "stage"), due=Due.STAGE)
    for kind in rater.iterfind("events/event_type"):
        for place, event in numbered(kind, "event", "event"):
            channel = text_at(event, "event_chan") or None
            yield Row(place, *_times(event, "event", place, source), kind.get("type", ""), channel, due=Due.EVENT)


def _times(element: Element, noun: str, place: str, source: Source) -> tuple[float, float]:
    start, end = (source.seconds(text_at(element, f"{noun}_{edge}"), edge, place) for edge in ("start", "end"))
    return start, round(end - start, 6)
