"""What must hold for any night."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epochal.fixtures import Apnea, Arousal, Hypopnea, LegMovement, Scenario, synthesize
from epochal.fixtures.sketches import marks
from epochal.fixtures.sketches.as_evidence import as_evidence
from epochal.scoring import ScoreOptions, score
from epochal.scoring.engine import score_evidence
from epochal.scoring.model.labels import APNEAS, HYPOPNEAS

FLOW = ("Thermistor", "Nasal pressure", "Chest", "Abdomen")
few = settings(max_examples=settings().max_examples // 10)
books = st.sampled_from(
    [
        {},
        {"hypopnea": "1B"},
        {"edition": "2.0"},
        {"edition": "2007"},
        {"edition": "2007", "hypopnea": "alternative"},
        {"age": 9},
    ]
)


@st.composite
def scenarios(draw):
    """Events of any size, on a line or not, and as close together as one breath."""
    events, time = [], 130.0
    while (time := time + draw(st.floats(4, 50))) < 420:
        seconds, fall = draw(st.floats(5, 40)), draw(st.integers(0, 6))
        if draw(st.booleans()):
            kind = draw(st.sampled_from(["obstructive", "central", "mixed"]))
            events.append(Apnea(time, seconds, kind=kind, drop=draw(st.floats(85, 100)), desaturation=fall))
        else:
            kind = draw(st.sampled_from(["obstructive", "central"]))
            events.append(Hypopnea(time, seconds, kind=kind, drop=draw(st.floats(15, 88)), desaturation=fall))
        time += seconds
        events += [Arousal(time, draw(st.floats(2, 8)))] * draw(st.booleans())
        events += [LegMovement(time + draw(st.floats(-3, 9)), draw(st.floats(0.3, 3)))] * draw(st.booleans())
    stages = "W W N1 " + "N2 " * 6 + "N3 N3 N2 R R R R N2 N2"
    return Scenario(stages, events, seed=draw(st.integers(0, 999)), breaths_per_minute=draw(st.floats(12, 19)))


def with_samples(recording, change):
    channels = (replace(each, samples=change(each).copy) for each in recording.channels)
    return replace(recording, channels=tuple(channels))


def assert_alike(study, other, shift=0.0, slack=0.0, start=0.0):
    """Each clear stage and event of one is in the other. A borderline one may go either way."""
    for first, second, by in ((study, other, shift), (other, study, -shift)):
        begin = start + max(-by, 0)
        for epoch in (each for each in first.scoring.epochs if each.onset >= begin and not each.decision.borderline):
            assert second.scoring.stage_at(epoch.onset + by) is epoch.stage
        for event in (each for each in first.scoring.events if each.onset >= begin and not each.decision.borderline):
            partners = [
                each for each in second.scoring.events if each.label.split("_")[-1] == event.label.split("_")[-1]
            ]
            assert any(
                abs(each.onset - by - event.onset) <= slack and abs(each.end - by - event.end) <= slack
                for each in partners
            ), event


def outline(study):
    return study.scoring.stages, [(each.label, each.onset, each.duration) for each in study.scoring.events]


@few
@given(scenarios(), st.integers(1, 4))
def test_a_shift_by_whole_epochs_shifts_the_result(scenario, epochs):
    """Time before the first epoch is filled with more of the first epoch."""
    recording = synthesize(scenario).recording

    def later(channel):
        samples = channel.samples()
        return np.concatenate([np.tile(samples[: round(30 * channel.rate)], epochs), samples])

    moved = replace(with_samples(recording, later), duration=recording.duration + 30 * epochs)
    assert_alike(score(recording), score(moved), 30 * epochs, slack=1, start=60)


@given(
    st.integers(1, 40),
    st.lists(st.tuples(st.floats(4, 40), st.floats(5, 30), st.floats(20, 100), st.integers(0, 5)), max_size=6),
)
def test_on_evidence_the_shift_is_exact(epochs, dips):
    def study(shift):
        found, time = [marks.alpha(0, shift + 30), marks.spindle(shift + 40)], shift + 60
        for gap, seconds, drop, fall in dips:
            onset, time = round(time + gap), round(time + gap) + round(seconds)
            found += [marks.dip(onset, time - onset, drop), marks.kick(time + 2)]
            found += [marks.desaturation(time, fall)] if fall else marks.arousal(time)
        sketch = marks.Sketch(tuple(found), shift // 30 + 18, (*marks.HEAD, *marks.BREATHING, *marks.LEGS))
        return outline(score_evidence(as_evidence(sketch, marks.Conditions()), ScoreOptions()))

    (stages, events), (later_stages, later_events) = study(0), study(30 * epochs)
    assert later_stages[epochs:] == stages
    assert [(label, onset - 30 * epochs, length) for label, onset, length in later_events] == events


@few
@given(
    scenarios(),
    books,
    st.lists(st.sampled_from([2.0**power for power in range(-10, 11)] + [0.37, 913]), min_size=4, max_size=4),
)
def test_flow_gain_changes_nothing(scenario, book, gains):
    recording, gain_of = synthesize(scenario).recording, dict(zip(FLOW, gains, strict=True))
    scaled = with_samples(recording, lambda channel: channel.samples() * gain_of.get(channel.label, 1))
    assert outline(score(scaled, ScoreOptions(**book))) == outline(score(recording, ScoreOptions(**book)))


@few
@given(scenarios(), books)
def test_a_trip_through_edf_changes_nothing(tmp_path_factory, scenario, book):
    night, path = synthesize(scenario), tmp_path_factory.mktemp("trip") / "night.edf"
    night.write_edf(path)
    assert_alike(score(night.recording, ScoreOptions(**book)), score(path, ScoreOptions(**book)), slack=0.21)


@few
@given(scenarios())
def test_a_1b_hypopnea_is_always_a_1a_one(scenario):
    recording = synthesize(scenario).recording
    wide, strict = (score(recording, ScoreOptions(hypopnea=rule)) for rule in ("1A", "1B"))
    under_1a, under_1b = (
        {each.onset for each in study.scoring.events if each.label in HYPOPNEAS} for study in (wide, strict)
    )
    assert under_1b <= under_1a
    assert wide.summary["ahi_4_percent"].value == strict.summary["ahi"].value <= wide.summary["ahi"].value


@given(
    st.lists(
        st.tuples(st.integers(4, 25), st.integers(10, 25), st.integers(0, 2), st.integers(0, 28), st.integers(2, 5)),
        max_size=8,
    )
)
def test_that_holds_however_desaturations_are_shared(dips):
    found, time = [], 100
    for gap, seconds, kind, lag, fall in dips:
        onset, time = time + gap, time + gap + seconds
        found += [marks.dip(onset, seconds, 99 if kind == 0 else 50), marks.desaturation(onset + lag, fall)]
    sketch = marks.asleep(marks.BREATHING, found, epochs=20)
    evidence = as_evidence(sketch, marks.Conditions())
    under_1a, under_1b = (
        {
            each.onset
            for each in score_evidence(evidence, replace(sketch.score_options, hypopnea=rule)).scoring.events
            if each.label in HYPOPNEAS
        }
        for rule in ("1A", "1B")
    )
    assert under_1b <= under_1a


@few
@given(scenarios(), books)
def test_no_two_respiratory_events_overlap(scenario, book):
    events = score(synthesize(scenario).recording, ScoreOptions(**book)).scoring.events_of("respiratory")
    assert all(first.end <= second.onset + 1e-6 for first, second in pairwise(events))
    assert all(each.duration > 0 and each.label in (*APNEAS, *HYPOPNEAS, "rera") for each in events)


QUIET = Scenario("N2 " * 16)
LABELS = [channel.label for channel in synthesize(Scenario("W")).recording.channels]


@pytest.mark.parametrize(
    "flat",
    [*([label] for label in LABELS), FLOW, LABELS[:6], LABELS[1:]],
    ids=lambda labels: f"{labels[0]}×{len(labels)}",
)
@settings(max_examples=settings().max_examples // 20)
@given(
    st.sampled_from([(0, 480), (150, 480), (0, 200), (140, 330)]),
    st.sampled_from(["zero", "last", "rail"]),
    st.integers(0, 99),
)
def test_a_flat_channel_makes_no_event(flat, span, level, seed):
    def flattened(channel):
        samples = channel.samples()
        if channel.label in flat:
            first, stop = (round(time * channel.rate) for time in span)
            rail = 127 if channel.label == "SpO2" else 3 * np.abs(samples).max()
            samples[first:stop] = {"zero": 0, "last": samples[first], "rail": rail}[level]
        return samples

    night = synthesize(replace(QUIET, seed=seed))
    study = score(with_samples(night.recording, flattened), ScoreOptions(stages=night.truth))
    assert [(event.label, event.onset) for event in study.scoring.events] == []
