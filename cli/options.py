"""Options that mean the same in every command, and their parsing."""

import glob
from collections.abc import Callable, Sequence
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import BadParameter, Option

if TYPE_CHECKING:
    from ..scoring import ReadOptions, ScoreOptions

Json = Annotated[bool, Option("--json", help="Print one JSON document, and nothing else.")]
Coding = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="What stage numbers mean: rk (5 is R), compact (4 is R), ucddb (1 is R), deltamed, dreams or alice.",
    ),
]
Labels = Annotated[
    list[str] | None,
    Option(
        "--label",
        metavar="THEIRS=OURS",
        help="What a label of your own means, such as Unsure=hypopnea. Repeat as needed.",
    ),
]
LabelFile = Annotated[Path | None, Option("--labels", metavar="FILE", help="A file of such pairs, one on each line.")]
Columns = Annotated[
    list[str] | None,
    Option(
        "--column",
        metavar="ROLE=TITLE",
        help="A table's column, by title or number, for onset, elapsed, duration, end, date, epoch, stage, label, "
        "channel or scorer. Repeat as needed.",
    ),
]
StartTime = Annotated[
    str | None, Option("--start", metavar="CLOCK", help="When the recording began, for files that do not say.")
]
Reports = Annotated[
    list[Path] | None,
    Option("--output", "-o", metavar="FILE", help="Write .pdf, .html, .json or .csv. Repeat for several."),
]
Offsets = Annotated[
    list[float] | None,
    Option(metavar="SECONDS", help="Add to the times of each file after the first: once for all, or once for each."),
]
IgnoreClock = Annotated[bool, Option("--ignore-clock", help="Take every file's time zero as the same moment.")]
ClassCount = Annotated[
    int, Option(metavar="COUNT", help="Pool the stages: 4 joins N1 and N2, 3 joins all NREM, and 2 is wake or sleep.")
]
WorkerCount = Annotated[int, Option(metavar="COUNT", help="Processes to work at once. 0 is one for each core.")]
Paper = Annotated[str, Option(metavar="SIZE", help="The report's page size: letter or a4.")]
Edition = Annotated[str | None, Option(metavar="NAME", help="The manual's edition: 2007, 2.0 or 2.1 (the default).")]
Hypopnea = Annotated[
    str | None,
    Option(
        metavar="RULE",
        help="1A (3 % or an arousal; the default) or 1B (4 %). In 2007: recommended (the default) or alternative.",
    ),
]
RuleBook = Annotated[
    Path | None, Option(metavar="FILE", help="The lab's own rule book. `epochal rules --toml` prints one to edit.")
]
Age = Annotated[float | None, Option(metavar="YEARS", help="The patient's age. Under 18, the children's rules apply.")]
AdultRules = Annotated[bool, Option("--adult-rules", help="From 13, score breathing by the adult rules.")]
Skip = Annotated[
    list[str] | None,
    Option(
        metavar="NAME",
        help="Leave out what the lab does not score: rera, hypopnea_subtypes, hypoventilation, alma, hft or efm.",
    ),
]
AwakePco2 = Annotated[float | None, Option("--awake-pco2", metavar="MMHG", help="The awake supine PCO₂.")]
Oxygen = Annotated[bool, Option("--oxygen", help="Supplemental oxygen was given; the summary says so.")]
StudyKind = Annotated[str, Option("--study", metavar="KIND", help="diagnostic, or pap to read the device's flow.")]
Channels = Annotated[
    list[str] | None,
    Option("--channel", metavar="ROLE=LABEL", help="Give a role to a channel, or ROLE=none. Repeat as needed."),
]
Stages = Annotated[Path | None, Option(metavar="FILE", help="Score the events on this hypnogram.")]
SecondOpinion = Annotated[
    str | None, Option(metavar="NAME", help="yasa: an epoch stays clear only where YASA concurs. No stage changes.")
]


def channel_roles(given: Sequence[str] | None) -> dict[str, str]:
    return _pairs(given, "--channel", "names no channel. Write it as thermal=Airflow.")


def grouped(**groups: Callable[..., object]) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command each group's options in place of one parameter, which receives what the group makes of them."""
    members = {name: signature(group).parameters for name, group in groups.items()}

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @wraps(command)
        def run(**given: object) -> None:
            made = {name: group(**{key: given.pop(key) for key in members[name]}) for name, group in groups.items()}
            command(**given, **made)

        own = signature(command).parameters
        parameters = [each for name in own for each in members.get(name, {name: own[name]}).values()]
        vars(run)["__signature__"] = Signature([each.replace(kind=Parameter.KEYWORD_ONLY) for each in parameters])
        run.__annotations__ = {each.name: each.annotation for each in parameters}
        return run

    return decorate


def scoring(
    edition: Edition = None,
    hypopnea: Hypopnea = None,
    rule_book: RuleBook = None,
    skip: Skip = None,
    age: Age = None,
    adult_rules: AdultRules = False,
    awake_pco2: AwakePco2 = None,
    oxygen: Oxygen = False,
    study: StudyKind = "diagnostic",
    channel: Channels = None,
    stages: Stages = None,
    second_opinion: SecondOpinion = None,
) -> "ScoreOptions":
    from ..scoring import ScoreOptions

    return ScoreOptions(
        edition=edition,
        hypopnea=hypopnea,
        rule_book=rule_book,
        skip=tuple(skip or ()),
        age=age,
        adult_rules=adult_rules,
        awake_pco2=awake_pco2,
        oxygen=oxygen,
        study=study,
        channels=channel_roles(channel),
        stages=stages,
        second_opinion=second_opinion,
    )


def reading(
    coding: Coding = None,
    label: Labels = None,
    labels: LabelFile = None,
    column: Columns = None,
    start: StartTime = None,
) -> "ReadOptions":
    from ..scoring import ReadOptions
    from ..scoring.formats.label_map import load_labels

    typed = _pairs(label, "--label", "gives no meaning. Write it as Unsure=hypopnea.", str.rpartition)
    return ReadOptions(
        coding=coding,
        labels=load_labels(labels) | load_labels(typed) if typed and labels else labels or typed,
        columns=_pairs(column, "--column", "names no column. Write it as onset=Time."),
        start=start,
    )


def _pairs(
    given: Sequence[str] | None,
    option: str,
    fault: str,
    split: Callable[[str, str], tuple[str, str, str]] = str.partition,
) -> dict[str, str]:
    pairs = {}
    for each in given or ():
        key, _, value = split(each, "=")
        if not (key.strip() and value.strip()):
            raise BadParameter(f"'{each}' {fault}", param_hint=option)
        pairs[key.strip()] = value.strip()
    return pairs


def named_files(*options: "ReadOptions | ScoreOptions") -> list[Path]:
    """The files that options name, which no output may overwrite."""
    given = (getattr(each, name, None) for each in options for name in ("labels", "stages", "rule_book"))
    return [each for each in given if isinstance(each, Path)]


def epoch_range(given: str | None) -> tuple[int, int] | None:
    from ..qa.alignment import parse_epochs

    return None if given is None else parse_epochs(given)


def expanded(paths: Sequence[Path]) -> list[Path]:
    """Expand `*.edf`, which the Windows shells leave to the program."""
    matches = ([] if path.exists() else sorted(glob.glob(str(path))) for path in paths)  # noqa: PTH207
    return [Path(each) for path, found in zip(paths, matches, strict=True) for each in found or [str(path)]]
