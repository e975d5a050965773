"""One scorer's rows out of a file that holds several. People and machines are never mixed."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from ..errors import InputError
from ..model import Stage
from ..phrases import count_of, listed, quoted
from .rows import Due, Row
from .source import Source
from .spelling import plain, unaccented
from .vocabulary import means_no_stage

HUMAN, MACHINE = "human", "machine"
_MACHINE_WORD = re.compile(
    r"machine|auto(mati\w+|mated|scor\w+|stag\w+)?|ai|algo(rithm\w*)?|computer|device|software|pred(icted|iction)?|model"
)
_MOST_SHOWN = 12


def is_machine(name: str) -> bool:
    """AI and stage_ai are machines, but Ai is a given name."""
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200]))
    return any(word != "Ai" and _MACHINE_WORD.fullmatch(unaccented(word)) for word in words)


def distinct(names: Iterable[str]) -> list[str]:
    """Scorers who share a name, or have none, stay apart."""
    seen: Counter[str] = Counter()
    apart = []
    for name in (name.strip() or "unnamed" for name in names):
        seen[plain(name)] += 1
        apart.append(name if seen[plain(name)] == 1 else f"{name} ({seen[plain(name)]})")
    return apart


def one_scorer(rows: Sequence[Row], source: Source) -> tuple[Sequence[Row], str | None, list[str]]:
    """The rows of the scorer who was asked for, or of the only person; the name, if asked for; and notes."""
    names = list(dict.fromkeys(row.scorer for row in rows if row.scorer))
    if not names and not source.choices:
        return rows, None, []
    active = list(dict.fromkeys(row.scorer for row in rows if row.scorer and _says_something(row, source))) or names[:1]
    people = [name for name in active if not is_machine(name)]
    if source.choices:
        chosen = pick(names, "#".join(source.choices), source, "scorer")
    elif len(people or active) > 1:
        raise ask(people or active, source, "scorer")
    else:
        (chosen,) = people or active
    kept = [row for row in rows if row.scorer in (None, chosen)]
    notes = ["This is automatic scoring, not a person's."] if is_machine(chosen) else []
    if not source.choices and len(active) > 1:
        left_out = count_of(sum(row.scorer in active and row.scorer != chosen for row in rows), "row")
        notes.append(f"Left out: {left_out} of automatic scoring. To read those instead, add #machine to the name.")
    return kept, chosen if source.choices else None, notes


def _says_something(row: Row, source: Source) -> bool:
    unscored = source.understand(row.text) is Stage.UNSCORED or (row.due is Due.STAGE and means_no_stage(row.text))
    return bool(row.text) and not unscored


def find(names: Sequence[str], choice: str) -> str | None:
    return next((name for name in names if plain(name) == plain(choice)), None)


def pick(names: Sequence[str], choice: str, source: Source, noun: str) -> str:
    """By name, by number from 1, or as the only `machine` or `human`."""
    ways = {str(number): name for number, name in enumerate(names, start=1)}
    for word, machine in ((MACHINE, True), (HUMAN, False)):
        if len(alike := [name for name in names if is_machine(name) is machine]) == 1:
            ways[word] = alike[0]
    if chosen := find(names, choice) or ways.get(plain(choice)):
        return chosen
    cure = f"It has {_shown(names)}." if names else "It holds one scoring: leave out the # and what follows."
    raise source.error(f"it has no {noun} {quoted(choice)}", cure)


def ask(names: Sequence[str], source: Source, noun: str) -> InputError:
    example = quoted(names[0], 80)[1:-1]
    return source.error(
        f"it holds {count_of(len(names), noun)}: {_shown(names)}",
        f'Name the one to read after a #, as in "{source.path.name}#{example}".',
    )


def _shown(names: Sequence[str]) -> str:
    return listed([*map(quoted, names[:_MOST_SHOWN]), *(["more"] if len(names) > _MOST_SHOWN else [])])
