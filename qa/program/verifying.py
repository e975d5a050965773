"""Check a recorded quarter: its figures against the scorings in the ledger, and its inputs against the files."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, fields
from pathlib import Path

from .ledger import Ledger
from .records import Input, Run, Settings, StudyRecord
from .samples import Sampler
from .stored_scorings import unpacked


@dataclass(frozen=True)
class Difference:
    """`kind` is `changed`, `missing` or `added` for an input, `settings`, or `result` for a figure."""

    kind: str
    study: str | None
    owner: str | None
    explanation: str


@dataclass(frozen=True)
class Verification:
    quarter: str
    revision: int
    inputs: int
    differences: tuple[Difference, ...]

    def to_dict(self) -> dict[str, object]:
        return {**asdict(self), "verified": not self.differences}


def recomputed(run: Run, ledger: Ledger) -> Iterator[Difference]:
    for study in (each for each in run.studies if each.samples):
        keys = {each.scorer: each.scoring for each in study.samples if each.scoring}
        reference, contents = ledger.content(study.reference), {name: ledger.content(key) for name, key in keys.items()}
        scorings = {name: unpacked(content) for name, content in contents.items() if content}
        if reference is None or len(scorings) < len(keys):
            yield Difference(
                "result", study.title, None, f"{study.title}: a scoring in the ledger is missing or damaged."
            )
        elif scorings:
            samples, _ = Sampler(run.settings, study.settings, unpacked(reference)).samples(scorings)
            for each in study.samples:
                if each.scorer in samples and samples[each.scorer].tallies != each.tallies:
                    what = f"{study.title}: {each.scorer}'s figures do not follow from the scorings in the ledger."
                    yield Difference("result", study.title, each.scorer, what)


def _changed_inputs(recorded: Run, now: Run, folder: Path) -> Iterator[Difference]:
    """A file that was only renamed has not changed."""
    gone, new = _only_in(recorded.inputs, now.inputs), _only_in(now.inputs, recorded.inputs)
    for each in gone:
        other = next((one for one in new if (one.study, one.owner) == (each.study, each.owner)), None)
        new = [one for one in new if one is not other]
        kind, what = ("changed", "has changed") if other else ("missing", "is missing")
        yield Difference(kind, each.study, each.owner, f"{folder / (other or each).path} {what}.")
    yield from (Difference("added", each.study, each.owner, f"{folder / each.path} is new.") for each in new)
    for name in (each.name for each in fields(Settings)):
        if getattr(recorded.settings, name) != getattr(now.settings, name):
            yield Difference(
                "settings", None, None, f"program.toml has changed: {name.replace('levels', 'pass_levels')}."
            )
    before = {each.title: each.settings for each in recorded.studies}
    for study in now.studies:
        if before.get(study.title, study.settings) != study.settings:
            yield Difference("settings", study.title, None, f"{study.title}: its study.toml has changed.")


def _only_in(first: Sequence[Input], second: Sequence[Input]) -> list[Input]:
    known = {(each.study, each.owner, each.sha256) for each in second}
    return [each for each in first if (each.study, each.owner, each.sha256) not in known]


def _changed_results(recorded: Sequence[StudyRecord], now: Sequence[StudyRecord]) -> Iterator[Difference]:
    figures = {(study.title, each.scorer): each.tallies for study in now for each in study.samples}
    for study in recorded:
        for each in (each for each in study.samples if figures.get((study.title, each.scorer)) != each.tallies):
            what = f"{study.title}: {each.scorer}'s file is unchanged, but now gives other figures."
            yield Difference("result", study.title, each.scorer, what)


def differences(recorded: Run, now: Run, folder: Path) -> list[Difference]:
    """Where the files lie, and how things are worded, do not count."""
    return list(_changed_inputs(recorded, now, folder)) or list(_changed_results(recorded.studies, now.studies))
