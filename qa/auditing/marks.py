"""What a scoring breaks on its own face."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from ...scoring.model import EPOCH_SECONDS, Decision, Event, Family, Stage
from ...scoring.model.labels import HYPOPNEAS
from ...scoring.phrases import count_of, listed
from ...scoring.rules import breathing, legs, stages
from ...scoring.rules.checks import missing
from ...scoring.rules.marked_series import as_marked, series_verdicts
from ...scoring.rules.paper import PaperJudge, exact
from ...scoring.rules.registry import as_check, doubted

Fault = tuple[Event, Decision]


def faults(paper: PaperJudge) -> list[Fault]:
    own = [(event, decision) for marks in paper.marks.values() for event in marks for decision in paper.faults(event)]
    series = () if paper.by_epoch else _series(paper, {id(event) for event, _ in own})
    return [*own, *series, *_gaps(paper)]


def _series(paper: PaperJudge, faulty: set[int]) -> Iterator[Fault]:
    """A movement that breaks another rule may or may not have been counted, so a label must be wrong either way."""
    scoring, slack = paper.scoring, paper.steps[Family.LIMB_MOVEMENT][0]
    movements = as_marked(scoring)
    sound = [
        each
        for each, marked in zip(movements, paper.marks[Family.LIMB_MOVEMENT], strict=True)
        if id(marked) not in faulty
    ]
    verdicts: dict[int, list[Decision]] = {id(each): [] for each in movements}
    for counted in (movements, sound):
        for sign in (1, -1):
            for each, verdict in zip(counted, series_verdicts(counted, scoring, paper.book, sign * slack), strict=True):
                verdicts[id(each)].append(verdict)
    for each in sound:
        if each.label == "plm" and not any(verdict.held for verdict in verdicts[id(each)]):
            yield each, legs.series.decision(exact(as_check(verdicts[id(each)][0])))
    unmarked = [each for each in sound if each.label != "plm" and all(verdict.held for verdict in verdicts[id(each)])]
    yield from _unmarked_series(unmarked, paper, any(each.label == "plm" for each in movements))


def _unmarked_series(movements: Sequence[Event], paper: PaperJudge, marks_any: bool) -> Iterator[Fault]:
    """One finding for each series, if it reaches sleep."""
    longest = paper.book.limits(legs.series)["longest"]
    runs: list[list[Event]] = []
    for movement in movements:
        if not runs or not longest.admits(movement.onset - runs[-1][-1].onset):
            runs.append([])
        runs[-1].append(movement)
    for run in (run for run in runs if any(paper.scoring.stage_at(each.onset) is not Stage.W for each in run)):
        check = missing(f"a periodic series here has {count_of(len(run), 'movement')} not marked as periodic")
        doubt = None if marks_any else "the file marks no series at all, so the export may leave them out"
        yield (
            replace(run[0], duration=round(run[-1].end - run[0].onset, 6)),
            doubted(legs.series.decision(check), doubt),
        )


def _gaps(paper: PaperJudge) -> Iterator[Fault]:
    """Unscored epochs between scored ones. Those at either end are only the time before and after the study."""
    groups = [(stage, list(epochs)) for stage, epochs in groupby(paper.scoring.epochs, lambda each: each.stage)]
    for stage, epochs in groups[1:-1]:
        if stage is Stage.UNSCORED:
            check = missing(f"the staging has a gap of {count_of(len(epochs), 'epoch')}, and each needs a stage")
            yield Event(epochs[0].onset, len(epochs) * EPOCH_SECONDS, stage.value), stages.majority.decision(check)


def unchecked(paper: PaperJudge) -> Iterator[str]:
    """What the file does not show."""
    scoring, book = paper.scoring, paper.book
    marked = [each for each in scoring.events if each.family]
    if not marked:
        yield "The file holds no respiratory events, arousals or leg movements, so only its gaps were checked."
        return
    if not scoring.epochs:
        yield "The file holds no stages, so nothing was checked against sleep and wake."
    elif beyond := sum(set(scoring.stages_under(each)) == {Stage.UNSCORED} for each in marked):
        yield f"Not checked against sleep and wake: {count_of(beyond, 'event')} in time without a stage."
    if paper.by_epoch:
        yield "Events have only an epoch, so their lengths and spacing were not checked."
        return
    if points := sum(not each.duration for each in marked):
        yield f"Not checked for length: {count_of(points, 'event')} that the file gives none."
    if book.child and paper.marks[Family.RESPIRATORY]:
        yield "A child's respiratory events are measured in breaths, so their lengths need `--recording`."
    if any(each.label in HYPOPNEAS for each in marked) and not paper.shows_consequences:
        needed = {
            "desaturations": paper.has_desaturations,
            "arousals": paper.marks[Family.AROUSAL] or not breathing.arousal_counts(book),
        }
        lacking = listed((name for name, present in needed.items() if not present), "or")
        yield f"The file records no {lacking}, so hypopneas were not checked for what followed them."
