"""The reference engine: a recording in, a scored study out."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from .catalogue import RuleEntry, entries
from .errors import InputError
from .evidence import Evidence
from .formats import ReadOptions, read_recording, read_scoring
from .formats.files import PathLike
from .formats.native_json import document_of, event_entry
from .formats.read_options import with_coding
from .limitations import limitations
from .model import Epoch, Event, Recording, Scoring
from .model.labels import MARKERS
from .montage import Montage, assign_roles
from .montage.quality import PLAUSIBLE_PCO2
from .options import ScoreOptions
from .phrases import count_of, listed
from .rules import Night, RuleBook, choose_book
from .rules.night import held
from .rules.summary import Figure, summarise

if TYPE_CHECKING:
    import pandas as pd

ENGINE_NAME = "Epochal engine"
_SHORTEST_SECONDS = 5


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
    _montage: Montage | None = field(default=None, repr=False, compare=False)

    @property
    def duration(self) -> float:
        return self._night.evidence.duration

    @property
    def rules(self) -> tuple[RuleEntry, ...]:
        """The rule book, with the thresholds that were in force."""
        return entries(self._night.book)

    @property
    def scores_reras(self) -> bool:
        """Whether RERAs were looked for: they can be switched off, and need an EEG and a sensor of strain."""
        return self._night.scores_reras

    @property
    def optional(self) -> Mapping[str, bool]:
        """The optional events that the lab has ruled in or out."""
        return self._night.book.optional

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


def workings(study: Study) -> tuple[Night, Montage | None]:
    """The rules' verdicts and the signals behind a study, for Epochal's other layers."""
    return study._night, study._montage


def on_stages(study: Study, hypnogram: Scoring) -> Study:
    """The same evidence, with its events scored on that hypnogram, which is in the recording's time."""
    night = study._night
    given = Scoring(tuple(Epoch(each.onset, each.stage) for each in hypnogram.epochs), night.hypnogram.events)
    again = _study(night.evidence, night.book, ScoreOptions(awake_pco2=night.awake_pco2), given)
    return replace(again, scoring=replace(again.scoring, start=study.scoring.start), _montage=study._montage)


def score(
    recording: Recording | PathLike,
    options: ScoreOptions | None = None,
    *,
    coding: str | None = None,
    reading: ReadOptions | None = None,
) -> Study:
    """Score what the recording's channels allow. `notes` says what they did not.

    `coding` and `reading` say how to read the file given as `options.stages`.
    """
    options = options or ScoreOptions()
    book = choose_book(options)
    if options.awake_pco2 is not None and not PLAUSIBLE_PCO2[0] <= options.awake_pco2 <= PLAUSIBLE_PCO2[1]:
        raise InputError(f"--awake-pco2 was given {options.awake_pco2:g}. Give it in mmHg, such as 40; 1 kPa is 7.5.")
    if options.second_opinion is not None:
        from .second_opinion import require_stager

        require_stager(options.second_opinion, options.stages is not None)
    recording = recording if isinstance(recording, Recording) else read_recording(recording)
    reading = with_coding(reading, coding)
    hypnogram = None if options.stages is None else _given_hypnogram(options.stages, recording, reading)
    evidence, montage = _measured(recording, options.channels, book)
    study = _study(evidence, book, options, hypnogram or Scoring(events=recording.markers))
    notes = (*recording.notes, *montage.notes, *evidence.notes, *(hypnogram.notes if hypnogram else ()), *study.notes)
    study = replace(study, scoring=replace(study.scoring, start=recording.start), notes=notes, _montage=montage)
    return _weighed(study, montage) if options.second_opinion else study


def _weighed(study: Study, montage: Montage) -> Study:
    from .second_opinion import with_second_opinion

    epochs, note = with_second_opinion(study.scoring.epochs, montage)
    return replace(study, scoring=replace(study.scoring, epochs=epochs), notes=(*study.notes, note))


def score_evidence(evidence: Evidence, options: ScoreOptions) -> Study:
    """The rules alone, on evidence that was built by hand. `options.stages` must be a Scoring, or None."""
    given = options.stages if isinstance(options.stages, Scoring) else Scoring()
    return _study(evidence, choose_book(options), options, given)


def _study(evidence: Evidence, book: RuleBook, options: ScoreOptions, given: Scoring) -> Study:
    """`given` holds the lights, and the stages if the engine is not to score them."""
    night = Night(evidence, book, given if given.epochs else None, given.events, options.awake_pco2)
    events = sorted([*held(night.candidates), *given.events], key=lambda event: event.onset)
    return Study(
        scoring=Scoring(
            night.hypnogram.epochs, tuple(events), name=ENGINE_NAME, assessed=night.families, overrides=book.departures
        ),
        rejected=tuple(candidate for candidate in night.candidates if not candidate.decision.held),
        summary=summarise(night),
        channels=evidence.channels,
        rule_book=str(book),
        notes=tuple(limitations(night, options)),
        _night=night,
    )


def _measured(recording: Recording, channels: Mapping[str, str], book: RuleBook) -> tuple[Evidence, Montage]:
    with ThreadPoolExecutor(1) as pool:
        assigning = pool.submit(assign_roles, recording, channels)
        from .search import measure  # scipy is slow to load, so the channels are checked meanwhile

    montage = assigning.result()
    if recording.duration < _SHORTEST_SECONDS:
        raise InputError(f"{recording.source} lasts {recording.duration:g} s, too short to score. Export 30 s or more.")
    found = measure(montage, book)
    if not (found.sleep or found.breathing or found.oximetry or found.muscles or found.heart or found.carbon_dioxide):
        labels = listed(f"'{channel.label}'" for channel in recording.channels)
        raise InputError(
            f"{recording.source} has no working EEG, airflow, SpO₂, PCO₂, EMG or ECG channel among {labels}. "
            f"{''.join(f'{note} ' for note in montage.notes)}If one is there, name it: --channel eeg_central=LABEL."
        )
    return replace(found, remarks=recording.remarks), montage


def _given_hypnogram(stages: Scoring | PathLike, recording: Recording, reading: ReadOptions) -> Scoring:
    """The user's stages and lights on the recording's clock, cut to the recording."""
    given = stages if isinstance(stages, Scoring) else read_scoring(stages, reading=reading)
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
