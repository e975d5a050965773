"""One revision of a quarter's results, as its reports show them."""

import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING

from ...scoring import InputError
from ...scoring.formats.spelling import squeezed
from ...scoring.phrases import listed, quoted
from .ledger import Entry, Ledger
from .outcomes import Result, Standing, assessed_in, reference_owes, standing
from .records import PARAMETERS, Action, Input, Person, Revision, Run

if TYPE_CHECKING:
    import pandas as pd

_PAST_QUARTERS = 7
RESPIRATORY_TYPES = ("obstructive_apnea", "central_apnea", "mixed_apnea", "apnea", "hypopnea", "rera")


@dataclass(frozen=True)
class Quarter:
    """`revisions` ends with this one. `trends` holds each scorer's standing by quarter, up to this one.

    `private` says that it is for one scorer's eyes. `messages` are those of the run that made it, and may name files.
    """

    run: Run = field(repr=False)
    revisions: tuple[Revision, ...]
    scorers: tuple[Standing, ...]
    trends: Mapping[str, Mapping[str, Standing]] = field(repr=False)
    logo: bytes | None = field(default=None, repr=False)
    private: bool = False
    messages: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.run.quarter

    @property
    def revision(self) -> Revision:
        return self.revisions[-1]

    @property
    def assessed(self) -> list[str]:
        return assessed_in(self.run)

    @property
    def reference_owes(self) -> list[str]:
        return reference_owes(self.run)

    @property
    def inputs(self) -> list[Input]:
        """A private report has the scorer's own, the reference's and the recording."""
        others = {each.name for each in self.run.settings.scorers} - {each.person.name for each in self.scorers}
        return [each for each in self.run.inputs if each.owner not in others]

    def for_scorer(self, name: str) -> "Quarter":
        """That scorer's part alone. A colleague's name is blanked in what people have typed."""
        settings = self.run.settings
        person = find_person(name, settings.scorers, self.name)
        colleagues = [each for each in (settings.director, settings.reference, *settings.scorers) if each != person]
        own = next(each for each in self.scorers if each.person == person)
        actions = tuple(replace(each, text=_without(colleagues, person, each.text)) for each in own.actions)
        revisions = tuple(replace(each, reason="") for each in self.revisions)  # a correction may concern a colleague
        trends = {person.name: self.trends[person.name]}
        return replace(
            self,
            scorers=(replace(own, actions=actions),),
            revisions=revisions,
            trends=trends,
            private=True,
            messages=(),
        )

    def table(self) -> tuple[list[str], list[list[object]]]:
        """The titles, and a row for each scorer and parameter: over all studies, in each, and on re-test."""
        rows = []
        for each in self.scorers:
            parts = [("All studies", each.results), *((one.study.title, one.results) for one in each.studies)]
            for title, results in [*parts, *([("All re-tests", each.retest)] if each.retest else [])]:
                about = {"quarter": self.name, "revision": self.revision.number, "scorer": each.person.name}
                rows += [
                    {**about, "study": title, "parameter": name, **result.to_dict()} for name, result in results.items()
                ]
        return list(rows[0] if rows else ()), [list(row.values()) for row in rows]

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        titles, rows = self.table()
        return pd.DataFrame(rows, columns=titles)

    def to_dict(self) -> dict[str, object]:
        """The content of `epochal program run --json`."""
        settings, reference = self.run.settings, self.run.settings.reference.name
        people = {} if self.private else {"director": str(settings.director), "reference": str(settings.reference)}
        return {
            "quarter": self.name,
            "facility": settings.facility,
            **people,
            "revisions": [asdict(each) for each in self.revisions],
            "counting": settings.counting,
            "rule_book": self.run.rule_book,
            "software": self.run.software,
            "scorers": [_scorer_entry(each) for each in self.scorers],
            "inputs": [
                {
                    "study": each.study,
                    "owner": "The reference" if each.owner == reference else each.owner,
                    "sha256": each.sha256,
                }
                for each in self.inputs
            ],
        }


def quarter_of(ledger: Ledger, entry: Entry) -> Quarter:
    """A closed revision is shown with the past, and the actions, as they stood when it was closed."""
    run = entry.run
    actions = ledger.actions(run.quarter, entry.last_action)
    scorers = tuple(standing(run, person, actions) for person in run.settings.scorers)
    earlier = (ledger.entry(name, up_to=entry.last_run) for name in ledger.quarters() if name < run.quarter)
    past = [each.run for each in earlier if each][-_PAST_QUARTERS:]
    trends = {each.person.name: {**_trend(each.person, past), run.quarter: each} for each in scorers}
    revisions = ledger.revisions(run.quarter, entry.revision.number)
    return Quarter(run, revisions, scorers, trends, ledger.content(run.settings.logo))


def _trend(person: Person, past: list[Run]) -> dict[str, Standing]:
    return {
        run.quarter: standing(run, then, ()) for run in past for then in run.settings.scorers if then.is_same(person)
    }


def find_person(name: str, people: tuple[Person, ...], quarter: str) -> Person:
    for person in people:
        if squeezed(name) in {squeezed(person.name), squeezed(person.id)} - {""}:
            return person
    raise InputError(f"{quarter} has no scorer {quoted(name)}. Its scorers are {listed(each.name for each in people)}.")


def _without(colleagues: list[Person], person: Person, text: str) -> str:
    """Whole names first, then each part of one, unless the scorer shares it."""
    own = {word.casefold() for word in re.findall(r"[^\W\d_]+", person.name)}
    parts = {word for each in colleagues for word in re.findall(r"[^\W\d_]{2,}", f"{each.name} {each.id}")}
    kept = own | {"dr", "prof", "de", "van", "von", "der"}
    names = {each.name for each in colleagues} | {word for word in parts if word.casefold() not in kept}
    pattern = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    return re.sub(rf"(?i)(?<!\w)(?:{pattern})(?:[ -](?:{pattern}))*(?!\w)", "[a colleague]", text)


def _results_entry(results: Mapping[str, Result]) -> dict[str, object]:
    return {name: results[name].to_dict() for name in PARAMETERS if name in results}


def _scorer_entry(each: Standing) -> dict[str, object]:
    studies = [
        {
            "study": one.study.title,
            "epochs": one.study.settings.epochs,
            "problem": one.sample.problem or None,
            "parameters": _results_entry(one.results),
            "respiratory": {
                label: dict(zip(("reference", "scorer"), counts, strict=True))
                for label, counts in one.sample.respiratory.items()
            },
            "warnings": one.sample.warnings,
            "notes": one.sample.notes,
        }
        for one in each.studies
    ]
    return {
        "scorer": each.person.name,
        "credentials": each.person.credentials,
        "outcome": each.outcome,
        "owed": each.owed,
        "parameters": _results_entry(each.results),
        "retest": _results_entry(each.retest) or None,
        "studies": studies,
        "rules": [{key: value for key, value in asdict(rule).items() if key != "epochs"} for rule in each.rules],
        "actions": [_action_entry(action) for action in each.actions],
    }


def _action_entry(action: Action) -> dict[str, object]:
    return {"date": action.date, "parameter": action.parameter or None, "text": action.text}
