"""The scoring page: an exercise, or a comparison to review, as one file that needs nothing else."""

import base64
import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from functools import cache
from pathlib import Path

import msgspec
from markupsafe import Markup

from ..qa import Comparison, Exercise
from ..qa.practice.parts import Part, contents
from ..qa.review import Review, Stop
from ..scoring.catalogue import entries
from ..scoring.formats import native_csv
from ..scoring.model import EPOCH_SECONDS, Interval, Start
from ..scoring.model.labels import EVENT_LABELS, group_of, label_name
from ..scoring.phrases import listed
from ..scoring.traces import Trace
from .lanes import GROUPS, MONTAGES, STEPS_IN_LANE, lanes_of
from .pages import fill

_FOLDER = Path(__file__).with_name("viewer")
_SCRIPTS = "data state verdicts layout traces marks strip panel saving actions controls main"
_VIEWS = (30, 120, 180, 300)
_KEYS = {"obstructive_hypopnea": "h", "central_hypopnea": "y"}
_COLOURS = ("#1b2a38", "#0b62c4", "#c2410c", "#0f7b4f", "#9333b8", "#a16207", "#be185d", "#0e7490")
_MONTAGE_FOR = {
    **dict.fromkeys(("wave", "stage", "arousal"), "staging"),
    **dict.fromkeys(("resp", "child", "lm"), "breathing"),
}
_LANES_OF = {
    "respiratory": "respiratory events on an airflow or effort channel",
    "arousal": "arousals on an EEG channel",
    "limb_movement": "leg movements on a leg channel",
    "hypoventilation": "hypoventilation on the PCO₂ channel",
}


def exercise_page(exercise: Exercise) -> str:
    key, parts, traces = contents(exercise)
    placed = [(trace, part.shift) for part, own in zip(parts, traces, strict=True) for trace in own]
    span = Interval(key.epochs[0].onset, key.epochs[-1].onset + EPOCH_SECONDS)
    mode = "exam" if exercise.exam else "practice"
    data = {"id": key.id, "firstNumber": key.first_number, "parts": [_part(each, span, mode) for each in parts]}
    return _page(
        mode,
        f"{mode.capitalize()} · {key.title}",
        data,
        placed,
        span,
        key.clock,
        key=None if exercise.exam else msgspec.to_builtins(key),
        asks_stages=any(each.asks_stages for each in parts),
        asks_events=any(each.labels for each in parts),
    )


def _part(part: Part, span: Interval, mode: str) -> dict[str, object]:
    where = (_LANES_OF.get(group, f"{label_name(group)} on an airflow channel") for group in part.groups)
    task = (
        "Stage each epoch with the number keys. " * part.asks_stages
        + f"Drag to mark {listed(where)}. " * bool(part.labels)
        + "There may be none. " * bool(part.labels and part.topic)
        + "Enter then shows what you missed. " * bool(part.labels and mode == "practice")
    )
    return {
        "first": round((part.window.onset + part.shift - span.onset) / EPOCH_SECONDS),
        "count": len(part.epochs),
        "given": None if part.asks_stages else [each.stage.value for each in part.epochs],
        "labels": part.labels,
        "seconds": part.view_seconds,
        "montage": _MONTAGE_FOR.get((part.topic or "").partition(".")[0], "all"),
        "note": part.note,
        "task": task + "When you have finished, save.",
    }


def review_page(comparison: Comparison, review: Review, report: str) -> str:
    """`report` is the comparison's report, which the page holds too."""
    span = review.window
    middles = [span.onset + (index + 0.5) * EPOCH_SECONDS for index in range(round(span.duration / EPOCH_SECONDS))]
    scorers = [
        {
            "name": scoring.name,
            "colour": _COLOURS[index % len(_COLOURS)],
            "stages": [scoring.stage_at(middle).value for middle in middles],
            "events": [
                {"onset": round(each.onset, 2), "end": round(each.end, 2), "label": each.label}
                for each in scoring.events
                if each.family
            ],
        }
        for index, scoring in enumerate(review.scorings)
    ]
    rules = {each.id: f"{each.id}: {each.statement}" for each in entries(comparison.book)}
    stops = [_stop(each, rules) for each in review.stops]
    task = "N and P step through the disagreements." if stops else "The scorers agree on everything here."
    part = {
        "first": 0,
        "count": len(middles),
        "labels": (),
        "seconds": 30,
        "note": " ".join(comparison.warnings),
        "task": task,
    }
    identity = hashlib.sha256(msgspec.json.encode((scorers, stops))).hexdigest()[:12]
    data = {"id": f"review-{identity}", "firstNumber": review.first_number, "parts": [part]}
    placed = [(each, 0.0) for each in review.traces]
    return _page(
        "review", "Review", {**data, "scorers": scorers, "stops": stops}, placed, span, review.start, report=report
    )


def _stop(stop: Stop, rules: Mapping[str, str]) -> dict[str, object]:
    outcomes = {"too_close": "close", "reference": "wrong"}
    cards = [
        {
            "heading": "",
            "text": each.explanation,
            "advice": "",
            "outcome": outcomes.get(each.supports or ""),
            "stated": [rules[each.rule]] if each.rule in rules and each is stop.discrepancies[-1] else [],
        }
        for each in stop.discrepancies
    ]
    return {
        **asdict(stop.span),
        "seconds": stop.view_seconds,
        "cards": cards,
        "evidence": list(map(asdict, stop.evidence)),
    }


def _page(
    mode: str,
    title: str,
    own: Mapping[str, object],
    traces: Sequence[tuple[Trace, float]],
    span: Interval,
    start: Start | None,
    **context: object,
) -> str:
    lanes, signals = lanes_of(traces, span)
    labels = (each for each in EVENT_LABELS if group_of(each) in GROUPS)
    data = {
        "mode": mode,
        "origin": span.onset,
        "epochs": round(span.duration / EPOCH_SECONDS),
        "start": Start(start.time).isoformat() if start else "",
        "startSecond": start.second_of_day if start else 0,
        "csvVersion": native_csv.VERSION,
        "views": _VIEWS,
        "stepsInLane": STEPS_IN_LANE,
        "lanes": lanes,
        "groups": GROUPS,
        "labels": {
            each: {"name": label_name(each), "group": group_of(each), "key": _KEYS.get(each, each[0])}
            for each in labels
        },
        "scorers": (),
        "stops": (),
        **own,
    }
    montages = [name for name in MONTAGES if any(name in str(lane["montages"]) for lane in lanes)]
    shared = {"key": None, "report": None, "mode": mode, "title": title, "montages": montages, **_assets()}
    return fill("viewer.html", "letter", data=data, signals=signals, **(shared | context))


@cache
def _assets() -> dict[str, object]:
    """A browser loads no module from a local file, so they are joined in order, without their imports."""
    joined = "\n".join((_FOLDER / f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS.split())
    script = re.sub(r"(?m)^import [^;]*;\n|^export ", "", joined)
    return {
        "script": Markup(script),
        "script_digest": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        "style": Markup((_FOLDER / "viewer.css").read_text(encoding="utf-8")),
    }
