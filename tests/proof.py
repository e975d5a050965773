"""Put a case to the engine, on its evidence or on its signals."""

from plain_signals import breaths, scored

from epochal.fixtures.cases import BOUNDARIES
from epochal.scoring import InputError, score
from epochal.scoring.engine import score_evidence
from epochal.scoring.model import Interval


def name(boundary):
    place = [each for each in BOUNDARIES if (each.rule, each.key) == (boundary.rule, boundary.key)].index(boundary)
    return f"{boundary.rule}:{boundary.key or 'pair'}{f'-{place + 1}' if place else ''}"


def faults(case, on_signals=False):
    try:
        study = score(case.recording(), case.options) if on_signals else score_evidence(case.evidence(), case.options)
    except InputError as error:
        return [] if case.expected.refused and str(error).startswith(case.expected.refused) else [f"refused: {error}"]
    return ["it was not refused"] if case.expected.refused else case.faults(study)


def unstable_baseline_faults():
    """Shallow breathing with four larger breaths is unstable: its baseline is (2 + 1.6 + 0.9) / 3 = 1.5."""
    larger = [(200, 4, 2), (224, 4, 1.6), (248, 4, 0.9), (272, 4, 0.5)]
    study = scored({"Airflow": breaths([(0, 600, 0.3), *larger], noise=0)})
    drop = study._night.evidence.breathing.measure(Interval(300, 320), True).drop.held_for(10)
    return [] if abs(drop - 100 * (1 - 0.3 / 1.5)) < 1.5 else [f"the drop is {drop} %"]
