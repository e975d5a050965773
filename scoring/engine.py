"""The reference engine: a recording in, a scored study out."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from .catalogue import RuleEntry, list_rules
from .errors import InputError
from .evidence import Evidence
from .formats import read_recording, read_scoring
from .formats.files import PathLike
from .formats.native_json import document_of, event_entry
from .limitations import limitations
from .model import Decision, Epoch, Event, Recording, Scoring
from .model.labels import MARKERS
from .montage import Montage, Role, assign_roles
from .phrases import count_of, listed
from .rules import Night, RuleBook, breathing, legs
from .rules.night import held
from .rules.summary import Figure, summarise

if TYPE_CHECKING:
    import pandas as pd

ENGINE_NAME = "Epochal engine"
_SHORTEST_SECONDS = 5
_UNREAD_ROLES = (Role.ECG, Role.SNORE)


@dataclass(frozen=True, kw_only=True)
class ScoreOptions:
    """How to score. `channels` maps a role to a channel's label; `stages` is a hypnogram to score the events on."""

    edition: str = "2.1"
    hypopnea: str | None = None
    age: float | None = None
    study: str = "diagnostic"
    channels: Mapping[str, str] = field(default_factory=dict)
    stages: Scoring | PathLike | None = None


@dataclass(frozen=True)
class Study:
    """The engine's scoring of one recording. `rejected` holds the candidates that failed a rule."""

    scoring: Scoring
    rejected: tuple[Event, ...]
    summary: Mapping[str, Figure]
    channels: Mapping[str, str]
    rule_book: str
    notes: tuple[str, ...]
    _night: Night = field(repr=False, compare=False)

    def judge(self, event: Event) -> Decision | None:
        """Why an event that someone else marked is not among the engine's. None where it cannot tell."""
        return self._night.judge(event)

    @property
    def duration(self) -> float:
        return self._night.evidence.duration

    @property
    def rules(self) -> tuple[RuleEntry, ...]:
        """The rule book, with the thresholds that were in force."""
        return list_rules(edition=self._night.book.edition, hypopnea=self._night.book.hypopnea)

    def to_frame(self) -> "pd.DataFrame":
        return self.scoring.to_frame()

    def to_dict(self) -> dict[str, object]:
        """The content of `epochal score --json`. It reads back as a scored file."""
        return {
            "rule_book": self.rule_book,
            "channels": self.channels,
            "summary": {key: asdict(figure) for key, figure in self.summary.items()},
            "notes": self.notes,
            **document_of(self.scoring),
            "rejected": [event_entry(event) for event in self.rejected],
        }


def score(recording: Recording | PathLike, options: ScoreOptions | None = None, *, coding: str | None = None) -> Study:
    """Score what the recording's channels allow. `notes` says what they did not.

    `coding` settles stage numbers in the file given as `options.stages`.
    """
    options = options or ScoreOptions()
    book = RuleBook.chosen(options.edition, options.hypopnea, options.study, options.age)
    recording = recording if isinstance(recording, Recording) else read_recording(recording)
    hypnogram = None if options.stages is None else _given_hypnogram(options.stages, recording, coding)
    montage = assign_roles(recording, options.channels)
    markers = hypnogram.events if hypnogram else recording.markers
    night = Night(_evidence(recording, montage, book), book, hypnogram, markers)
    events = sorted([*held(night.candidates), *markers], key=lambda event: event.onset)
    scoring = Scoring(night.hypnogram.epochs, tuple(events), recording.start, ENGINE_NAME, assessed=night.families)
    return Study(
        scoring=scoring,
        rejected=tuple(candidate for candidate in night.candidates if not candidate.decision.held),
        summary=summarise(scoring, night),
        channels={role: label for role, label in montage.labels.items() if role not in _UNREAD_ROLES},
        rule_book=str(book),
        notes=(*recording.notes, *montage.notes, *(hypnogram.notes if hypnogram else ()), *limitations(night, montage)),
        _night=night,
    )


def _evidence(recording: Recording, montage: Montage, book: RuleBook) -> Evidence:
    from .detect import Search, SearchLevels, gather_evidence  # scipy.signal takes a second to load

    if recording.duration < _SHORTEST_SECONDS:
        raise InputError(f"{recording.source} lasts {recording.duration:g} s, too short to score. Export 30 s or more.")
    airflow = Search(
        apnea_sensors=breathing.APNEA_SENSORS[book.study],
        hypopnea_sensors=breathing.HYPOPNEA_SENSORS[book.study],
        drop=book.limits(breathing.hypopnea)["drop"].value,
        baseline_seconds=book.limits(breathing.duration)["baseline"].value,
        silence_seconds=book.limits(breathing.apnea_sensor)["silence"].value,
    )
    start, rest = (book.limits(legs.amplitude)[key].value for key in ("height", "rest"))
    evidence = gather_evidence(montage, SearchLevels(airflow, start, book.limits(legs.end)["level"].value, rest))
    if not (evidence.sleep or evidence.breathing or evidence.oximetry or evidence.legs):
        labels = listed(f"'{channel.label}'" for channel in recording.channels)
        raise InputError(
            f"{recording.source} has no working EEG, airflow, SpO₂ or leg channel among {labels}. "
            f"{''.join(f'{note} ' for note in montage.notes)}If one is there, name it: --channel eeg_central=LABEL."
        )
    return evidence


def _given_hypnogram(stages: Scoring | PathLike, recording: Recording, coding: str | None) -> Scoring:
    """The user's stages and lights on the recording's clock, cut to the recording."""
    given = stages if isinstance(stages, Scoring) else read_scoring(stages, coding=coding)
    name = given.name if isinstance(stages, Scoring) else Path(stages)
    if given.scored_span is None:
        raise InputError(f"{name} holds no stages. Give --stages a hypnogram.")
    moved = given.on_clock_of(recording.start)
    inside = [each for each in moved.epochs if -1 < each.onset < recording.duration - 1]
    if not inside:
        raise InputError(f"{name} stages no part of {recording.source}. Check that both are of the same night.")
    notes = [
        "Stages were taken from the given hypnogram; the engine scored only the events.",
        *(f"Hypnogram: {note}" for note in given.notes),
    ]
    if shift := moved.epochs[0].onset - given.epochs[0].onset:
        notes.append(f"By their clocks, the hypnogram's file starts {shift:+g} s from the recording; it was placed so.")
    if outside := len(moved.epochs) - len(inside):
        notes.append(f"{count_of(outside, 'epoch')} of the hypnogram lie outside the recording, and were left out.")
    epochs = tuple(Epoch(max(each.onset, 0.0), each.stage) for each in inside)
    markers = tuple(each for each in moved.events if each.label in MARKERS and 0 <= each.onset <= recording.duration)
    return Scoring(epochs, markers or recording.markers, notes=tuple(notes))
