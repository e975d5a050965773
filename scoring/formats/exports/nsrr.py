"""The XML of the National Sleep Research Resource, in both its dialects."""

from xml.etree.ElementTree import Element

from ..clocks import parse_clock
from ..markup import numbered, root_named, text_at
from ..rows import Due, Row, Table
from ..source import Source
from ..spelling import plain


def read(source: Source) -> Table | None:
    if (root := root_named(source, "psgannotation")) is None:
        return None
    rows, start = [], None
    for place, event in numbered(root, "scoredevents/scoredevent", "event"):
        if plain(text_at(event, "eventconcept")) != "recording start time":
            rows.append(_row(event, place, source))
        elif (clock := parse_clock(text_at(event, "clocktime"))) and (clock.second or clock.start.date):
            start = clock.start  # midnight on a blanked date is a placeholder
    return Table("nsrr", rows, start)


def _row(event: Element, place: str, source: Source) -> Row:
    onset = source.seconds(text_at(event, "start"), "start", place)
    duration = source.seconds(text_at(event, "duration") or "0", "duration", place)
    concept, is_stage = text_at(event, "eventconcept"), plain(text_at(event, "eventtype")).startswith("stages")
    if is_stage and source.is_stage(name := concept.partition("|")[0]) and not source.understand(concept):
        concept = name
    channel = text_at(event, "signallocation") or None
    return Row(place, onset, duration, concept, channel, due=Due.STAGE if is_stage else Due.ANYTHING)
