"""Who still owes what."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

from ...scoring.phrases import listed
from .outcomes import reference_owes, standing
from .records import PARAMETERS, Action, Revision, Run


@dataclass(frozen=True)
class Choice:
    """Each study's epochs, by its folder's name. None where there is nothing to choose from yet."""

    quarter: str
    epochs: Mapping[str, tuple[int, int] | None]
    messages: tuple[str, ...]

    def to_dict(self) -> dict[str, object]:
        return asdict(self)


@dataclass(frozen=True)
class Status:
    """`owed` is keyed by each person's name, the reference's first. `state` is `new`, `changed`, `open` or `closed`."""

    quarter: str
    state: str
    folders: Mapping[str, str]
    epochs: Mapping[str, tuple[int, int] | None]
    owed: Mapping[str, list[str]]
    outcomes: Mapping[str, str]
    messages: tuple[str, ...]

    def to_dict(self) -> dict[str, object]:
        return asdict(self)


def status_of(
    run: Run, revision: Revision | None, is_changed: bool, actions: Sequence[Action], messages: Sequence[str]
) -> Status:
    settings = run.settings
    standings = [standing(run, person, actions) for person in settings.scorers]
    theirs = reference_owes(run)
    owed = {
        settings.reference.name: [
            *theirs,
            *(f"{each.title}: {each.problem}" for each in run.studies if each.is_retest and each.problem),
        ]
    }
    for each in standings:
        own = [f"{one.study.title}: {one.sample.problem}" for one in each.studies if one.sample.problem]
        has_file = {one.study for one in run.inputs if one.owner == each.person.name}
        own += [
            f"{study.title}: no file"
            for study in run.studies
            if study.problem and not study.is_retest and study.title not in has_file
        ]
        if each.without_action:
            unmet = listed(PARAMETERS[name].lower() for name in each.without_action)
            owed.setdefault(settings.director.name, []).append(f"A corrective action for {each.person.name}: {unmet}")
        owed[each.person.name] = [*owed.get(each.person.name, []), *sorted(own)]
    state = "new" if revision is None else "changed" if is_changed else "closed" if revision.closed else "open"
    folders = {each.study: each.path.partition("/")[0] for each in run.inputs}
    epochs = {each.title: each.settings.epochs for each in run.studies}
    return Status(
        run.quarter,
        state,
        folders,
        epochs,
        owed,
        {each.person.name: each.outcome for each in standings},
        tuple(messages),
    )
