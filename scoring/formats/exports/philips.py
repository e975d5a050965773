"""Philips Alice and Sleepware: the RML study file, and Alice 5's CSV of stages."""

import math
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from ..clocks import DAY_SECONDS, Clock, parse_clock
from ..limits import LONGEST_SECONDS
from ..markup import numbered, root_named, text_at
from ..plain_list import bare_lines
from ..rows import Due, Row, Table, stage_runs
from ..scorers import HUMAN, MACHINE
from ..source import Source

_LIGHTS = {"lightsoff": "lights off", "lightson": "lights on"}


def read_rml(source: Source) -> Table | None:
    if (root := root_named(source, "patientstudy")) is None:
        return None
    sessions = root.findall("acquisition/sessions/session")
    session = sessions[0] if sessions else Element("session")
    scorings = root.findall("scoringdata")
    rows = list(_lights(session, source))
    for number, scoring in enumerate(scorings, start=1):
        suffix = f" {number}" if len(scorings) > 1 else ""
        rows += _stages(scoring, "userstaging", HUMAN + suffix, source)
        rows += _stages(scoring, "machinestaging", MACHINE + suffix, source)
        rows += _events(scoring, suffix, source)
    start, length = text_at(session, "recordingstart"), text_at(session, "duration")
    paused = len(sessions) > 1 or len(session.findall(".//segment")) > 1
    return Table(
        "rml",
        rows,
        source.clock(start, "start", "RecordingStart").start if start else None,
        changes_only=True,
        end=source.seconds(length, "duration", "Session") if length and len(sessions) == 1 else None,
        notes=("The recording is in several parts. Times were counted from the start of the first.",) * paused,
    )


def _lights(session: Element, source: Source) -> Iterator[Row]:
    times = {tag: source.seconds(text, "time", tag) for tag in _LIGHTS if (text := text_at(session, tag))}
    if times.get("lightson") != 0:
        yield from (Row(tag, time, 0.0, _LIGHTS[tag]) for tag, time in times.items())


def _stages(scoring: Element, block: str, scorer: str, source: Source) -> Iterator[Row]:
    """A block can hold a staging for each manual. The AASM's comes first, if it was used."""
    stagings = [each for each in scoring.iterfind(f"stagingdata/{block}/*") if _is_used(each)]
    for staging in sorted(stagings, key=lambda each: "aasm" not in each.tag)[:1]:
        for place, stage in numbered(staging, "stage", f"{scorer} stage"):
            onset = source.seconds(stage.get("start", ""), "start", place)
            yield Row(place, onset, 0.0, stage.get("type", ""), due=Due.STAGE, scorer=scorer)


def _is_used(staging: Element) -> bool:
    return any(stage.get("type", "").lower() != "notscored" for stage in staging.iterfind("stage"))


def _events(scoring: Element, suffix: str, source: Source) -> Iterator[Row]:
    for place, event in numbered(scoring, "events/event", "event"):
        onset = source.seconds(event.get("start", ""), "start", place)
        duration = source.seconds(event.get("duration") or "0", "duration", place)
        text = event.get("type", "")
        if text.lower() == "bradycardia":
            text = f"Heart rate: {text}"  # by the recorder's limits, not the manual's
        scorer = MACHINE if event.get("machine", "").lower() in ("true", "1") else HUMAN
        yield Row(place, onset, duration, text, due=Due.EVENT, scorer=scorer + suffix)


def read_stage_csv(source: Source) -> Table | None:
    """A header with the start and the end, then a stage for each second."""
    lines = [line for line in source.head.split("\n", 12)[:12] if line.strip(',;"\t ')]
    at = next((index for index, line in enumerate(lines) if _header_clocks(line)), None)
    if at is None or not all(re.fullmatch(r'[\s",;]*\d+([.,]0*)?[\s",;]*', line) for line in lines[at + 1 : at + 3]):
        return None
    start, end = _header_clocks(lines[at])
    values = bare_lines(source.numbered_lines(LONGEST_SECONDS)[at + 1 :])
    missing = math.remainder(end.second - start.second - len(values), DAY_SECONDS)
    notes = (f"It has {len(values):,} rows, which is not the time from its start to its end. It may be cut short.",)
    rows = stage_runs(((f"line {number}", value) for number, value in values), 1.0)
    return Table("alice", rows, start.start, coding="alice", notes=notes if abs(missing) > 1 else ())


def _header_clocks(line: str) -> list[Clock]:
    cells = [cell.strip(' "') for cell in re.split("[,;\t]", line[:500].rstrip(",;\t "))]
    clocks = [parse_clock(f"{date} {time}") for date, time in zip(cells[-4::2], cells[-3::2], strict=False)]
    return list(filter(None, clocks)) if len(cells) >= 7 and all(clocks) else []
