"""Any scorer behind one interface: Epochal's engine, a command, or a Python function."""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from ...scoring import InputError, ReadOptions, Recording, ScoreOptions, Scoring, Study, read_scoring, write_scoring
from ...scoring.formats.edf_writing import write_recording
from ...scoring.formats.files import csv_text, write_text
from ...scoring.phrases import listed, quoted
from ...scoring.rules import choose_book

PLACEHOLDERS = ("recording", "output", "stages", "options", "edition", "hypopnea", "age", "study")
_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_LONGEST_MESSAGE = 300


@dataclass(frozen=True)
class Command:
    """Another program as the scorer. It runs without a shell, and is stopped after `time_limit` seconds.

    In the `template`, `{recording}` is an EDF, and `{output}` is the scored file to write; without it, the program
    prints its scoring. `{stages}` is a hypnogram to score events on, `{options}` a JSON file, and `{edition}`,
    `{hypopnea}`, `{age}` and `{study}` are its values. One that does not apply is empty.
    """

    template: str | Sequence[str]
    time_limit: float = 300
    reading: ReadOptions = field(default_factory=ReadOptions)

    def __post_init__(self) -> None:
        used = {name for word in self.words for name in _PLACEHOLDER.findall(word)}
        if unknown := used - set(PLACEHOLDERS):
            known = listed(f"{{{name}}}" for name in PLACEHOLDERS)
            raise InputError(f"--command holds {{{min(unknown)}}}, which means nothing. It may hold {known}.")
        if "recording" not in used:
            raise InputError('--command must say where the recording goes, as in "my-scorer {recording} {output}".')
        if shutil.which(self.words[0]) is None:
            raise InputError(f"--command starts with {quoted(self.words[0])}, which is no program here. Give its path.")
        if not 0 < self.time_limit <= 86_400:
            raise InputError(f"--time-limit was given {self.time_limit:g}. Give seconds, up to a day.")

    @property
    def words(self) -> list[str]:
        if not isinstance(self.template, str):
            return list(map(str, self.template))
        try:
            return shlex.split(self.template.replace("\\", "\\\\") if os.name == "nt" else self.template)
        except ValueError as error:
            raise InputError(f"--command cannot be split into words ({error}). Check its quotes.") from None


# A function takes the EDF's path and the options. It returns a Scoring, a Study, or rows of onset, duration and label.
Function = Callable[[Path, ScoreOptions], Any]
Engine = Command | Function | None


def function_command(name: str, time_limit: float) -> Command:
    """A function by its name, run in a process of its own so that it can hang or crash."""
    if not re.fullmatch(r".+:\w+", name):
        raise InputError(f"--function was given {quoted(name)}. Write it as my_engine:score, or my_engine.py:score.")
    calling = (sys.executable, "-m", f"{__package__}.calling", name)
    _run([*calling], time_limit, f"--function {name} cannot be loaded: it")
    return Command([*calling, "{recording}", "{options}", "{output}"], time_limit)


def scoring_by(engine: Command | Function, recording: Path | Recording, options: ScoreOptions) -> Scoring:
    """A scorer's failure is an InputError."""
    with tempfile.TemporaryDirectory(prefix="epochal-", ignore_cleanup_errors=True) as scratch:
        stem = Path(scratch) / "study"
        if isinstance(recording, Recording):
            write_recording(recording, recording := stem.with_suffix(".edf"))
        options = with_stages_in_a_file(options, stem.with_suffix(".stages.csv"))
        output = stem.with_suffix(".csv")
        if isinstance(engine, Command):
            _run_command(engine, recording, options, output)
        else:
            write_result(_called(engine, recording, options), output)
        try:
            return read_scoring(output, reading=engine.reading if isinstance(engine, Command) else None)
        except InputError as error:
            raise InputError(str(error).replace(str(output), "The scorer's output")) from None


def with_stages_in_a_file(options: ScoreOptions, path: Path) -> ScoreOptions:
    if not isinstance(options.stages, Scoring):
        return options
    write_scoring(options.stages, path)
    return replace(options, stages=path)


def options_document(options: ScoreOptions) -> dict[str, object]:
    """With the edition and the hypopnea rule spelled out. `ScoreOptions(**document)` reads it back."""
    book = choose_book(options)
    given = asdict(replace(options, edition=book.edition, hypopnea=book.hypopnea or None))
    return {name: os.fspath(value) if isinstance(value, os.PathLike) else value for name, value in given.items()}


def write_result(result: Any, path: Path) -> None:
    """What a function returned, as a scored file."""
    result = result.scoring if isinstance(result, Study) else result
    if isinstance(result, Scoring):
        return write_scoring(result, path)
    rows = result[["onset", "duration", "label"]].itertuples(index=False) if hasattr(result, "itertuples") else result
    try:
        return write_text(path, csv_text(("onset", "duration", "label"), _rows(rows)))
    except (TypeError, ValueError):
        cure = "Return a Scoring, or rows of onset, duration and label."
        raise InputError(f"The scorer returned {type(result).__name__}, which is no scoring. {cure}") from None


def _rows(rows: Iterable[Any]) -> list[tuple[float, float, str]]:
    return [(float(onset), float(duration), str(label)) for onset, duration, label in rows]


def _called(function: Function, recording: Path, options: ScoreOptions) -> Any:
    try:
        result = function(recording, options)
        return list(result) if hasattr(result, "__next__") else result
    except (Exception, SystemExit) as error:
        raise InputError(f"The scorer crashed: {type(error).__name__}: {str(error)[:_LONGEST_MESSAGE]}") from None


def _run_command(command: Command, recording: Path, options: ScoreOptions, output: Path) -> None:
    document, options_file = options_document(options), output.with_suffix(".json")
    write_text(options_file, json.dumps(document))
    given = {**document, "recording": recording, "output": output, "options": options_file}
    values = {name: "" if given[name] is None else str(given[name]) for name in PLACEHOLDERS}
    words = [_PLACEHOLDER.sub(lambda found: values[found[1]], word) for word in command.words]
    printed = _run(words, command.time_limit, "The scorer")
    if not any("{output}" in word for word in command.words):
        output.write_bytes(printed)
    elif not output.exists():
        raise InputError("The scorer ended without writing its output.")


def _run(words: list[str], time_limit: float, who: str) -> bytes:
    """Output goes to files, since a child of the scorer could hold a pipe open for ever."""
    with tempfile.TemporaryFile() as printed, tempfile.TemporaryFile() as errors:
        try:
            process = subprocess.Popen(
                words, stdin=subprocess.DEVNULL, stdout=printed, stderr=errors, start_new_session=True
            )
        except OSError as error:
            raise InputError(f"{who} could not be started: {error.strerror}.") from None
        try:
            code = process.wait(time_limit)
        except subprocess.TimeoutExpired:
            raise InputError(f"{who} was stopped after the time limit of {time_limit:g} s.") from None
        finally:
            _stop(process)
        if code:
            errors.seek(max(errors.seek(0, os.SEEK_END) - 4000, 0))
            last = (errors.read().decode(errors="replace").strip().splitlines() or ["no message"])[-1]
            raise InputError(f"{who} failed with exit code {code}: {quoted(last, _LONGEST_MESSAGE)}.")
        printed.seek(0)
        return printed.read()


def _stop(process: "subprocess.Popen[bytes]") -> None:
    """With whatever it has started."""
    with suppress(OSError):
        os.killpg(process.pid, signal.SIGKILL) if hasattr(os, "killpg") else process.kill()
    process.wait()
