"""Compumedics Profusion XML."""

from xml.etree.ElementTree import Element

from ...model import EPOCH_SECONDS
from ..markup import numbered, root_named, text_at
from ..rows import Due, Row, Table, stage_runs
from ..source import Source


def read(source: Source) -> Table | None:
    if (root := root_named(source, "cmpstudyconfig")) is None:
        return None
    length = text_at(root, "epochlength")
    seconds = source.seconds(length, "epoch length", "EpochLength") if length else EPOCH_SECONDS
    source.require_epoch_length(seconds, or_part=True)
    stages = ((place, (stage.text or "").strip()) for place, stage in numbered(root, "sleepstages/sleepstage", "epoch"))
    events = (_event(event, place, source) for place, event in numbered(root, "scoredevents/scoredevent", "event"))
    return Table("profusion", [*stage_runs(stages, seconds), *events], coding="rk")


def _event(event: Element, place: str, source: Source) -> Row:
    onset = source.seconds(text_at(event, "start"), "start", place)
    duration = source.seconds(text_at(event, "duration") or "0", "duration", place)
    return Row(place, onset, duration, text_at(event, "name"), text_at(event, "input") or None, due=Due.EVENT)
