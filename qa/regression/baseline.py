"""A baseline's file: JSON with one line for each run of stages and each event, so that it diffs well."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from itertools import groupby
from pathlib import Path
from typing import Any

import msgspec

from ...scoring import Decision, Epoch, Event, InputError, Scoring, Stage
from ...scoring.formats.files import require_version, write_text
from ...scoring.formats.source import Source
from ...scoring.model import EPOCH_SECONDS, Certainty

VERSION = 1
OWN, OTHER = "epochal", "other"
_FORMAT = "epochal baseline"
_MOST_EPOCHS = 50_000


@dataclass(frozen=True, kw_only=True)
class Tolerances:
    """What may change in any one study: a share of its `epochs`, a share of its `events`, and each index by a share
    of its value. An event whose edges move by no more than `edges` seconds has not changed.
    """

    epochs: float = 0.0
    events: float = 0.0
    edges: float = 0.5
    indices: float = 0.005

    def __post_init__(self) -> None:
        for name in (each.name for each in fields(self)):
            value, (most, cure) = (
                getattr(self, name),
                (3600, "seconds") if name == "edges" else (1, "a share from 0 to 1"),
            )
            if not 0 <= value <= most:
                raise InputError(f"--tolerate-{name} was given {value:g}. Give {cure}.")


@dataclass(frozen=True)
class Entry:
    """One study. `path` is from the baseline's folder, and None for a synthetic one, which goes by its `name`.

    A row is an onset, a duration and a label; then the rule and the certainty, if the engine gives them.
    """

    name: str
    path: str | None = None
    sha256: str | None = None
    indices: Mapping[str, float] = field(default_factory=dict)
    rows: tuple[str, ...] = ()


@dataclass(frozen=True)
class Baseline:
    """A stored format: a field may be added, with a default; none may be renamed or removed."""

    engine: str
    options: Mapping[str, Any]
    tolerances: Tolerances
    thresholds: Mapping[str, str]
    studies: tuple[Entry, ...]


def write_baseline(baseline: Baseline, path: Path) -> None:
    document = {"format": _FORMAT, "format_version": VERSION, **msgspec.to_builtins(baseline)}
    document["studies"] = [{key: value for key, value in each.items() if value} for each in document["studies"]]
    write_text(path, json.dumps(document, indent=1, ensure_ascii=False) + "\n")


def read_baseline(path: Path) -> Baseline:
    try:
        document = json.loads(Source(path).text)
        if not isinstance(document, dict) or document.get("format") != _FORMAT:
            raise InputError(f"{path} is no baseline. Name the file that `epochal regress record` wrote.")
        require_version(document.get("format_version"), VERSION, path)
        baseline = msgspec.convert(document, Baseline)
        if not [scoring_of(each.rows) for each in baseline.studies]:
            raise ValueError("it has no studies")
        if baseline.engine not in (OWN, OTHER):
            raise ValueError(f"its engine is neither {OWN} nor {OTHER}")
    except InputError:
        raise
    except (ValueError, RecursionError, OverflowError) as error:
        cure = "Restore it from version control, or record it again."
        raise InputError(f"{path} is damaged, or no baseline ({error}). {cure}") from None
    return baseline


def rows_of(scoring: Scoring) -> tuple[str, ...]:
    rows: list[tuple[float, float, tuple[str, ...]]] = []
    for words, group in groupby(scoring.epochs, lambda each: (each.stage.value, *_verdict(each))):
        run = list(group)
        rows.append((run[0].onset, len(run) * EPOCH_SECONDS, words))
    rows += [(each.onset, each.duration, (each.label, *_verdict(each))) for each in scoring.events]
    return tuple(f"{onset:.2f} {seconds:.2f} {' '.join(words)}" for onset, seconds, words in sorted(rows))


def _verdict(item: Epoch | Event) -> tuple[str, ...]:
    return (item.decision.rule, item.decision.certainty.value) if item.decision else ()


def scoring_of(rows: tuple[str, ...]) -> Scoring:
    epochs, events = [], []
    for onset, seconds, label, *verdict in map(str.split, rows):
        rule, certainty = verdict or ("", "")
        decision = Decision(rule, certainty=Certainty(certainty)) if verdict else None
        if label in tuple(Stage):
            count = min(round(float(seconds) / EPOCH_SECONDS), _MOST_EPOCHS)
            epochs += [Epoch(float(onset) + index * EPOCH_SECONDS, Stage(label), decision) for index in range(count)]
        else:
            events.append(Event(float(onset), float(seconds), label, decision=decision))
    return Scoring(tuple(epochs), tuple(events))
