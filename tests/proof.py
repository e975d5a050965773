"""Put a case to the engine, on its evidence or on its signals."""

from epochal.fixtures.cases import BOUNDARIES
from epochal.scoring import InputError, score
from epochal.scoring.engine import score_evidence


def name(boundary):
    place = [each for each in BOUNDARIES if (each.rule, each.key) == (boundary.rule, boundary.key)].index(boundary)
    return f"{boundary.rule}:{boundary.key or 'pair'}{f'-{place + 1}' if place else ''}"


def faults(case, on_signals=False):
    try:
        study = score(case.recording(), case.options) if on_signals else score_evidence(case.evidence(), case.options)
    except InputError as error:
        return [] if case.expected.refused and str(error).startswith(case.expected.refused) else [f"refused: {error}"]
    return ["it was not refused"] if case.expected.refused else case.faults(study)
