"""The native scored file as JSON, which also keeps every Decision whole; and JSON lists of stages."""

import json
from dataclasses import asdict
from typing import Any

from ..model import EPOCH_SECONDS, Certainty, Criterion, Decision, Epoch, Event, Family, Scoring
from .files import SCHEMA_VERSION
from .native_csv import check_version, parse_start
from .rows import Row, Table
from .source import Source


def read(source: Source) -> Table | None:
    if not source.text.lstrip().startswith(("{", "[")) or (document := _parsed(source)) is None:
        return None
    if isinstance(document, list):
        return _stage_list(document, source)
    check_version(document.get("schema_version"), SCHEMA_VERSION, source)
    try:
        return _scoring(document, source)
    except (KeyError, TypeError, AttributeError, OverflowError, _UnknownValueError) as error:
        cause = f"it is not a scoring in Epochal's JSON (missing or wrong: {error})"
        raise source.error(cause, "Use a file written by `epochal score` or `epochal convert`.") from None


def document_of(scoring: Scoring) -> dict[str, object]:
    return {
        "start": scoring.start.isoformat() if scoring.start else None,
        "assessed": None if scoring.assessed is None else sorted(scoring.assessed),
        "overrides": scoring.overrides,
        "epochs": [_entry(epoch, EPOCH_SECONDS, epoch.stage) for epoch in scoring.epochs],
        "events": [event_entry(event) for event in scoring.events],
    }


def event_entry(event: Event) -> dict[str, object]:
    return {**_entry(event, event.duration, event.label), "channel": event.channel}


def _entry(item: Epoch | Event, duration: float, label: str) -> dict[str, object]:
    decision = asdict(item.decision) if item.decision else None
    return {"onset": round(item.onset, 6), "duration": round(duration, 6), "label": label, "decision": decision}


class _UnknownValueError(Exception):
    pass


def _parsed(source: Source) -> Any:
    try:
        return json.loads(source.text, parse_constant=str)
    except json.JSONDecodeError as error:
        if source.lines[0][1].endswith("]") and len(source.lines) > 1:
            return None  # a title in brackets, above a plain list
        raise source.error(f"the JSON is broken ({error.msg})", "Export it again.", f"line {error.lineno}") from None
    except (RecursionError, ValueError):
        raise source.error("the JSON is not a scoring", "Export it again.") from None


def _stage_list(items: list[object], source: Source) -> Table:
    """A flat array, one stage per epoch. Dreem's datasets define its numbers as the compact coding."""
    if not all(item is None or isinstance(item, int | float | str) for item in items):
        raise source.error("the JSON list holds more than stages", "Give one stage for each epoch.")
    rows = [
        Row(f"item {index + 1}", index * EPOCH_SECONDS, EPOCH_SECONDS, "?" if item is None else str(item).strip())
        for index, item in enumerate(items)
    ]
    return Table("json_list", rows, usual_coding="compact")


def _scoring(document: dict[str, Any], source: Source) -> Table:
    start = parse_start(document["start"], source) if document.get("start") else None
    try:
        entries = [*document["epochs"], *document["events"]]
        rows = [_row(entry, f"entry {number}") for number, entry in enumerate(entries, start=1)]
        assessed = None if document.get("assessed") is None else frozenset(map(Family, document["assessed"]))
    except ValueError as error:
        raise _UnknownValueError(error) from None
    overrides = str(document["overrides"]) if document.get("overrides") else None
    return Table("json", rows, start, assessed, notes=source.encoding_notes, overrides=overrides)


def _row(entry: dict[str, Any], place: str) -> Row:
    decision = _decision(entry["decision"]) if entry.get("decision") else None
    channel = str(entry["channel"]) if entry.get("channel") else None
    return Row(place, float(entry["onset"]), float(entry["duration"]), str(entry["label"]), channel, decision)


def _decision(entry: dict[str, Any]) -> Decision:
    return Decision(
        rule=str(entry["rule"]),
        held=bool(entry["held"]),
        certainty=Certainty(entry["certainty"]),
        criteria=tuple(map(_criterion, entry["criteria"])),
        doubts=tuple(map(str, entry["doubts"])),
        related=tuple(map(_decision, entry["related"])),
    )


def _criterion(entry: dict[str, Any]) -> Criterion:
    measured, threshold = (None if entry[key] is None else float(entry[key]) for key in ("measured", "threshold"))
    return Criterion(
        str(entry["name"]),
        bool(entry["held"]),
        measured,
        entry["comparison"],
        threshold,
        str(entry["unit"]),
        bool(entry["borderline"]),
        str(entry.get("source", "manual")),
    )
