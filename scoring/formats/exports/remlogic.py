"""Embla RemLogic's event export, as text and as XML."""

from xml.etree.ElementTree import Element

from ..clocks import seconds_between
from ..markup import numbered, root_named, text_at
from ..rows import Row, Table
from ..source import Source
from ..tables.cells import sheets_of
from ..tables.general import tables_in


def read_text(source: Source) -> list[Table] | None:
    """An ordinary table below a preamble. The date there is left alone: the rows may begin after midnight."""
    if not source.mentions(r"(remlogic|somnologica)\b.{0,30}export"):
        return None
    if not (tables := tables_in(sheets_of(source), source, "remlogic")):
        cure = "Export it again, with the columns Time, Event and Duration."
        raise source.error("it is a RemLogic export without a table of events", cure)
    return tables


def read_xml(source: Source) -> Table | None:
    if (root := root_named(source, "eventexport")) is None:
        return None
    return Table(
        "remlogic_xml", [_row(event, place, source) for place, event in numbered(root, "events/event", "event")]
    )


def _row(event: Element, place: str, source: Source) -> Row:
    start = source.clock(text_at(event, "starttime"), "start", place)
    stop = source.clock(text, "stop", place) if (text := text_at(event, "stoptime")) else start
    channel = text_at(event, "location") or None
    return Row(place, 0.0, seconds_between(start, stop), text_at(event, "type"), channel, clock=start)
