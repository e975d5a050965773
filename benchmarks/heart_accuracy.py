"""The cardiac findings against the cardiologists' marks in the MIT-BIH Arrhythmia Database."""

from collections import Counter
from pathlib import Path

import numpy as np
from real_data import RECORDINGS, f1, marks, rows, touched

from epochal.scoring import Study, score
from epochal.scoring.model import Interval, Spans

_BEAT_SYMBOLS = set("NLRBAaJSVrFejnE/fQ")
_MATCH_SECONDS = 0.15  # as in ANSI/AAMI EC57


def report() -> None:
    total = Counter[str]()
    for path in sorted((RECORDINGS / "ecg").glob("*.edf")):
        study = score(path)
        counts = counts_of(path, study)
        total.update(counts)
        found = Counter(each.kind or each.label for each in study._night.candidates if each.decision.held)
        print(f"{path.stem}: {_beats(counts)}; runs {counts['runs found']}/{counts['runs']}; scored {dict(found)}")
    print(f"All: {_beats(total)}")
    print(f"AF by time: F1 {f1(total['AF both'], total['AF marked'], total['AF found']):.3f}")
    print(f"VT and SVT runs over 100 a minute: {total['runs found']} of {total['runs']}")
    print(f"Pauses over 3 s: {total['pauses found']} of {total['pauses']}, and {total['pauses extra']} extra")


def _beats(counts: Counter[str]) -> str:
    matched = counts["beats matched"]
    return f"sensitivity {matched / counts['beats']:.4f}, precision {matched / counts['beats found']:.4f}"


def counts_of(path: Path, study: Study) -> Counter[str]:
    def scored(*labels: str) -> Spans:
        return Spans(each for each in study.scoring.events if each.label in labels)

    beats = rows(path.with_suffix(".beats.csv"))
    marked = np.array([float(row["time_s"]) for row in beats if row["symbol"] in _BEAT_SYMBOLS])
    found = np.array([beat.time for beat in study._night.evidence.heart.beats])
    rhythms = path.with_suffix(".rhythms.csv")
    marked_af, found_af = Spans(marks(rhythms, "rhythm_AFIB")), scored("atrial_fibrillation")
    fast = [run for run in marks(rhythms, "rhythm_VT", "rhythm_SVTA") if _rate(marked, run) > 100]
    pauses = [Interval(*marked[index : index + 2]) for index in np.flatnonzero(np.diff(marked) > 3)]
    found_pauses = touched(pauses, scored("asystole").widened(-0.5))
    counts = {
        "beats": marked.size,
        "beats found": found.size,
        "beats matched": _matched(marked, found),
        "AF marked": round(marked_af.seconds),
        "AF found": round(found_af.seconds),
        "AF both": round((marked_af & found_af).seconds),
        "runs": len(fast),
        "runs found": touched(fast, scored("wide_tachycardia", "narrow_tachycardia")),
        "pauses": len(pauses),
        "pauses found": found_pauses,
        "pauses extra": sum(each.label == "asystole" for each in study.scoring.events) - found_pauses,
    }
    return Counter(counts)


def _matched(marked: np.ndarray, found: np.ndarray) -> int:
    """Each found beat serves one marked beat at most."""
    later = np.searchsorted(found, marked).clip(1, found.size - 1)
    nearest = later - (marked - found[later - 1] < found[later] - marked)
    return np.unique(nearest[np.abs(found[nearest] - marked) <= _MATCH_SECONDS]).size


def _rate(beats: np.ndarray, run: Interval) -> float:
    inside = beats[(beats >= run.onset) & (beats < run.end)]
    return 60 / float(np.median(np.diff(inside))) if inside.size > 1 else 0.0
