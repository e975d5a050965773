"""Hypnograms with a value every few seconds, or with the end of each run: Elan, Visbrain and DREAMS."""

from collections.abc import Mapping, Sequence

from ..codings import stage_number
from ..companions import beside
from ..limits import LONGEST_SECONDS
from ..numbers import parse_number
from ..plain_list import bare_lines
from ..rows import Due, Row, Table, stage_runs
from ..source import Source

_DREAMS_SECONDS = 5.0


def read_elan(source: Source) -> Table | None:
    if not source.mentions(r"time_base\s"):
        return None
    lines = bare_lines(source.numbered_lines(LONGEST_SECONDS + 4))
    first = next((index for index, (_, line) in enumerate(lines) if stage_number(line) is not None), len(lines))
    about = _pairs(lines[:first])
    rows = _runs(lines[first:], source.seconds(about.get("time_base", ""), "time base", "the header"), {}, source)
    complete = stage_number(about.get("epoch_nb", "")) == len(lines) - first
    notes = () if complete else ("It does not hold as many values as its header says. It may be cut short.",)
    return Table("elan", rows, coding="rk", notes=notes)


def read_described(source: Source) -> Table | None:
    """Bare numbers, beside a file that gives their step and their meanings."""
    if source.path.stem.lower().endswith("_description") and source.mentions(r"time\s"):
        raise source.no_scoring("a description of a hypnogram", "Name the hypnogram beside it.")
    if source.head[:1] not in "-0123456789" or not (other := beside(source, f"{source.path.stem}_description.txt")):
        return None
    about = _pairs(other.lines)
    step = other.seconds(about.pop("time", ""), "time", "its first line")
    meanings = {stage_number(code): name for name, code in about.items()}
    return Table("visbrain", _runs(bare_lines(source.numbered_lines(LONGEST_SECONDS)), step, meanings, source))


def read_run_ends(source: Source) -> Table | None:
    if not source.mentions(r"\*(duration_sec|datafile)"):
        return None
    rows: list[Row] = []
    onset = 0.0
    for number, line in bare_lines(source.lines):
        stage, end = ["", *line.rsplit(None, 1)][-2:]
        if not line.startswith("*") and (rows or parse_number(end) is not None):
            seconds = source.seconds(end, "end", f"line {number}")
            rows.append(Row(f"line {number}", onset, seconds - onset, stage, due=Due.STAGE))
            onset = seconds
    return Table("visbrain", rows, notes=source.cut_notes)


def read_dreams(source: Source) -> Table | None:
    """A title in brackets, then a stage every 5 s, or the onsets and durations of spindles or K complexes."""
    if not source.head.startswith("[") or not source.head.partition("\n")[0].rstrip(",;\t ").endswith("]"):
        return None
    (_, title), *lines = bare_lines(source.lines)
    if all(stage_number(line) is not None for _, line in lines):
        note = "A title in brackets marks a DREAMS list, with a value every 5 s."
        return Table("dreams", _runs(lines, _DREAMS_SECONDS, {}, source), usual_coding="dreams", notes=(note,))
    label = next((word for word in ("spindle", "complex") if word in title.lower()), None)
    if label is None:
        return None
    return Table(
        "dreams", [_waveform(line, f"line {number}", label, source) for number, line in lines], notes=source.cut_notes
    )


def _waveform(line: str, place: str, word: str, source: Source) -> Row:
    onset, duration = (source.seconds(cell, "time", place) for cell in [*line.split(), ""][:2])
    return Row(place, onset, duration, "spindle" if word == "spindle" else "k_complex")


def _pairs(lines: Sequence[tuple[int, str]]) -> dict[str, str]:
    return {words[0].lower(): words[-1] for _, line in lines if (words := line.split())}


def _runs(
    lines: Sequence[tuple[int, str]], step: float, meanings: Mapping[int | None, str], source: Source
) -> list[Row]:
    source.require_epoch_length(step, or_part=True)
    named = {line: meanings.get(stage_number(line), line) for line in {line for _, line in lines}}
    return stage_runs(((f"line {number}", named[line]) for number, line in lines), step)
