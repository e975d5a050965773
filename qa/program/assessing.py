"""Read a quarter's folder, and work out its results."""

from dataclasses import dataclass, field, replace
from importlib.metadata import version
from pathlib import Path

from ...scoring import InputError, ReadOptions, ScoreOptions, Scoring, Stage, Study, score
from ...scoring.formats.edf_header import read_header
from ...scoring.formats.reading import read_together, require_understood
from ...scoring.rules import choose_book
from ..alignment import make_grid
from .layout import StudyFolder, loose_files, read_study_settings, study_folders, write_epochs
from .records import Person, Run, Sample, Settings, StudyRecord, StudySettings
from .samples import Sampler
from .sampling import choose_epochs
from .stored_scorings import packed

NO_FILE = "no file"


@dataclass
class Assessor:
    """`contents` gathers what the ledger must keep. `messages` name files, so they are for the terminal alone.

    A `dry` run writes nothing, and leaves the recordings unscored.
    """

    settings: Settings
    dry: bool = False
    contents: dict[str, bytes] = field(default_factory=dict)
    messages: list[str] = field(default_factory=list)

    def run(self, quarter: str, folder: Path) -> Run:
        studies = study_folders(folder, self.settings)
        self.messages += [*loose_files(folder), *(stray for study in studies for stray in study.strays)]
        inputs = tuple(each for study in studies for each in study.inputs())
        book = choose_book(ScoreOptions(rule_book=self.settings.rules))
        return Run(quarter, self.settings, tuple(map(self._study, studies)), inputs, str(book), version("epochal"))

    def choose(self, study: StudyFolder) -> tuple[int, int] | None:
        """By the reference's scoring or, before there is one, by the engine's."""
        own = read_study_settings(study.path, self.settings)
        if own.epochs:
            return own.epochs
        if self.settings.reference.name in study.files:
            scoring = self._read(study, self.settings.reference, own)
        else:
            engine = self._engine(study, own)
            scoring = engine.scoring if engine else None
        return self._with_epochs(study, own, scoring).epochs if scoring else None

    def _with_epochs(self, study: StudyFolder, own: StudySettings, scoring: Scoring) -> StudySettings:
        """A choice is written down, so that it stays when the reference's file changes."""
        if own.epochs or (epochs := choose_epochs(scoring, self.settings.epochs)) is None:
            return own
        if not self.dry:
            write_epochs(study.path, epochs)
        return replace(own, epochs=epochs)

    def _study(self, study: StudyFolder) -> StudyRecord:
        own = read_study_settings(study.path, self.settings)
        if (reference := self._read(study, self.settings.reference, own)) is None:
            problem = "cannot be read" if self.settings.reference.name in study.files else "is missing"
            return StudyRecord(study.title, study.is_retest, own, f"the reference's file {problem}")
        own = self._with_epochs(study, own, reference)
        record = StudyRecord(study.title, study.is_retest, own, self._shortfall(reference, own), self._keep(reference))
        if record.problem:
            return record
        sampler = Sampler(self.settings, own, reference, None if self.dry else self._engine(study, own))
        return replace(
            record, parameters=sampler.parameters, samples=self._samples(study, sampler), notes=reference.notes
        )

    def _shortfall(self, reference: Scoring, own: StudySettings) -> str:
        try:
            stages = make_grid([reference], own.epochs)[0].stages(reference)
        except InputError:
            stages = []
        staged = sum(stage not in (None, Stage.UNSCORED) for stage in stages)
        where = f" in {own.epochs[0]}–{own.epochs[1]}" if own.epochs else ""
        return f"the reference staged {staged:,} epochs{where}, and {self.settings.epochs:,} are needed" * (
            staged < self.settings.epochs
        )

    def _samples(self, study: StudyFolder, sampler: Sampler) -> tuple[Sample, ...]:
        """A re-test is only for those who have a file in it."""
        people = [each for each in self.settings.scorers if each.name in study.files or not study.is_retest]
        scorings = {each.name: scoring for each in people if (scoring := self._read(study, each, sampler.own))}
        samples, errors = sampler.samples(scorings) if scorings else ({}, [])
        self.messages += [f"{study.path}: {error}" for error in errors]
        return tuple(
            replace(samples[each.name], scoring=self._keep(scorings[each.name]))
            if each.name in scorings
            else Sample(each.name, "the file cannot be read" if each.name in study.files else NO_FILE)
            for each in people
        )

    def _read(self, study: StudyFolder, person: Person, own: StudySettings) -> Scoring | None:
        if (files := study.files.get(person.name)) is None:
            return None
        start = read_header(study.recording).start if study.recording and not own.start else None
        reading = ReadOptions(
            coding=person.coding or self.settings.coding or None,
            labels=self.settings.labels,
            columns=self.settings.columns,
            start=start.isoformat().lstrip("T") if start else own.start or None,
        )
        try:
            return require_understood(read_together(files, reading), files[0])
        except InputError as error:
            where = " In a program, such options go in program.toml under [reading], or in the study's study.toml."
            self.messages.append(f"{error}{where * ('--' in str(error))}")
            return None

    def _engine(self, study: StudyFolder, own: StudySettings) -> Study | None:
        if study.recording is None:
            return None
        try:
            return score(study.recording, Sampler(self.settings, own, Scoring()).options)
        except InputError as error:
            self.messages.append(f"{error} The rules were inferred without it.")
            return None

    def _keep(self, scoring: Scoring) -> str:
        key, self.contents[key] = packed(scoring)
        return key
