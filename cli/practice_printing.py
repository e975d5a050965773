"""Exercises and their feedback on the terminal."""

from collections.abc import Sequence
from pathlib import Path

from ..qa import Exercise, Feedback
from ..qa.practice.key_files import key_path
from ..reports import numbers, save
from ..scoring.phrases import count_of
from .printing import document, table, warn, wrote


def exercise(result: Exercise, path: Path, as_json: bool) -> None:
    save(result, path)
    warn(result.notes)
    if as_json:
        return document(
            {**result.to_dict(), "output": str(path), "key_file": str(key_path(path)) if result.exam else None}
        )
    print(f"{result.title}.")
    wrote([path, *[key_path(path)] * result.exam])
    if result.exam:
        print("Give the scorer the page alone, and keep the key.")
    return print(
        f"Open the page in a browser, score, and save. Then: epochal practice grade {path} SAVED.csv -o feedback.pdf"
    )


def feedback(result: Feedback, written: Sequence[Path], record: Path | None) -> None:
    total, unanswered = (
        result.score(),
        f" {count_of(result.unanswered, 'question')} not answered." * bool(result.unanswered),
    )
    print(f"{result.key.title}: {total.right} right, {total.wrong} wrong, {total.close} not counted.{unanswered}")
    rows = (
        (rule, *map(str, (each.right, each.wrong, each.close)), _history(result, rule))
        for rule, each in result.rules.items()
    )
    table(("Rule", "Right", "Wrong", "Not counted", "Last attempts"), rows)
    wrote(written) if written else print("For the rule behind each miss, add -o feedback.pdf.")
    if record is None:
        print("To follow progress from one exercise to the next, add --record NAME.json.")


def _history(result: Feedback, rule: str) -> str:
    return " → ".join([numbers.percent(each.rules[rule].share) for each in result.attempts if rule in each.rules][-4:])
