"""The native scored file as JSON, which also keeps every Decision whole."""

from dataclasses import asdict
from typing import Any

from ..model import EPOCH_SECONDS, Certainty, Criterion, Decision, Epoch, Event, Family, Scoring
from .files import SCHEMA_VERSION, require_version
from .json_lists import parsed_json
from .native_csv import parse_start
from .rows import Row, Table
from .source import Source


def read(source: Source) -> Table | None:
    if not isinstance(document := source.once(parsed_json), dict) or "schema_version" not in document:
        return None
    require_version(document.get("schema_version"), SCHEMA_VERSION, source.path, "schema_version")
    try:
        return _scoring(document, source)
    except (KeyError, TypeError, AttributeError, OverflowError, RecursionError, _UnknownValueError) as error:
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


def _scoring(document: dict[str, Any], source: Source) -> Table:
    start = parse_start(document["start"], source) if document.get("start") else None
    try:
        entries = [*document["epochs"], *document["events"]]
        rows = [_row(entry, f"entry {number}") for number, entry in enumerate(entries, start=1)]
        assessed = None if document.get("assessed") is None else frozenset(map(Family, document["assessed"]))
    except ValueError as error:
        raise _UnknownValueError(error) from None
    overrides = str(document["overrides"]) if document.get("overrides") else None
    return Table("json", rows, start, series_seconds=None, assessed=assessed, overrides=overrides)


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
