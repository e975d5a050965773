"""Exercises, their keys and their grading."""

import json
import re
from dataclasses import replace
from zlib import crc32

import numpy as np
import pytest

from epochal.fixtures import Apnea, Arousal, Hypopnea, LegMovement, Scenario, drill_questions, synthesize, typical_night
from epochal.fixtures.drills.making import DRILLS, question
from epochal.fixtures.drills.pages import Turn
from epochal.qa import compare, grade, make_drill, make_exercise, weakest_rules
from epochal.qa.practice.parts import contents, scoring_of
from epochal.reports import save
from epochal.scoring import Epoch, Event, InputError, Scoring, Stage, list_rules, score, write_scoring

SCENARIO = Scenario(
    "W W N1 N2 N2 N2 N2 N2 N2 N2 N2 N2 N3 N3",
    [Apnea(150, 20), Hypopnea(220, 20, desaturation=1, scored=False), Arousal(275, 6), LegMovement(320, 2)],
    seed=3,
)
# These are counted by a computer over a night, or never change a mark.
NOT_BY_EYE = {"wave.sawtooth", "arousal.cause", "plm.arousal", "child.hypoventilation"}


@pytest.fixture(scope="module")
def night():
    made = synthesize(SCENARIO)
    return score(made.recording), made.truth


@pytest.fixture(scope="module")
def exercise(night):
    return make_exercise(*night)


def restaged(scoring, index, stage):
    return replace(
        scoring, epochs=tuple(Epoch(e.onset, Stage(stage)) if n == index else e for n, e in enumerate(scoring.epochs))
    )


def misses(feedback):
    return [(each.given, each.outcome, each.rule) for each in feedback.answers if each.outcome != "right"]


def test_the_true_scoring_has_no_miss(exercise, night):
    feedback = grade(exercise, night[1])
    assert (misses(feedback), feedback.score().right, feedback.unanswered) == ([], 14 + 3, 0)


def test_each_miss_gets_its_rule_and_the_measured_value(exercise, night):
    events = (Event(151, 18, "central_apnea"), Event(221, 19, "hypopnea"), Event(320, 2, "limb_movement"))
    feedback = grade(exercise, replace(restaged(night[1], 13, "N2"), events=(*events, Event(100, 2, "plm"))))
    assert misses(feedback) == [
        ("plm", "wrong", "lm.duration"),
        ("central_apnea", "wrong", "resp.apnea.obstructive"),
        ("hypopnea", "wrong", "resp.hypopnea"),
        (None, "wrong", "arousal.shift"),
        ("N2", "wrong", "stage.n3"),
    ]
    assert (
        "(needs ≥ 10 s), but no desaturation"
        in next(each for each in feedback.answers if each.given == "hypopnea").explanation
    )


def test_a_borderline_case_is_not_marked_wrong():
    made = synthesize(Scenario("N2 " * 9, [Apnea(150, 10.1, kind="central", desaturation=0)], seed=1))
    feedback = grade(make_exercise(made.recording, made.truth), replace(made.truth, events=()))
    assert [outcome for _, outcome, _ in misses(feedback)] == ["close"]


def test_a_trainee_who_is_right_against_a_wrong_key_is_not_faulted(night):
    study, truth = night
    wrong_key = replace(restaged(truth, 13, "N2"), events=truth.events[1:])
    assert [outcome for _, outcome, _ in misses(grade(make_exercise(study, wrong_key), truth))] == ["close", "close"]


def test_what_was_not_reached_is_unanswered_and_not_missed(exercise, night):
    feedback = grade(exercise, Scoring(night[1].epochs[:4]))
    assert (misses(feedback), feedback.unanswered) == ([], 10 + 3)


def test_a_stretch_keeps_the_keys_numbering_and_the_recordings_time(night):
    study, truth = night
    later = replace(truth.moved(-60), start=truth.start.later(60))
    key = contents(make_exercise(study, replace(later, epochs=later.epochs[2:]), epochs=(3, 6)))[0]
    assert (key.first_number, [each.onset for each in key.epochs]) == (3, [120, 150, 180, 210])


def test_a_key_of_another_night_is_doubted():
    night = synthesize(typical_night(1, hours=1))
    backwards = (
        Epoch(each.onset, stage) for each, stage in zip(night.truth.epochs, night.truth.stages[::-1], strict=True)
    )
    notes = make_exercise(night.recording, Scoring(tuple(backwards)), epochs=(1, 2)).notes
    assert any("hardly agree" in each for each in notes)


def test_several_keys_make_a_consensus(night):
    study, truth = night
    key = contents(make_exercise(study, [restaged(truth, 4, "R"), truth, restaged(truth, 5, "W")]))[0]
    assert scoring_of(key).stages == truth.stages


def test_an_exam_holds_no_key_and_no_page_holds_a_name(tmp_path, epochal):
    made = synthesize(SCENARIO)
    channels = [
        replace(each, label=f"{each.label[:9]} Smith") if "EEG" in each.label else each
        for each in made.recording.channels
    ]
    replace(made, recording=replace(made.recording, channels=tuple(channels))).write_edf(
        recording := tmp_path / "Smith.edf"
    )
    pages = []
    for name, truth in (("a", made.truth), ("b", replace(restaged(made.truth, 4, "R"), events=made.truth.events[1:]))):
        write_scoring(truth, key := tmp_path / "Smith.csv")
        run = epochal("practice", "new", recording, "--key", key, "--exam", "-o", tmp_path / f"{name}.html", "--json")
        pages.append((tmp_path / f"{name}.html").read_text(encoding="utf-8").replace(run.json["exercise"], ""))
    assert pages[0] == pages[1]
    assert epochal("practice", "new", recording, "--key", key, "-o", tmp_path / "c.html").code == 0
    assert not [
        each for each in ("a.html", "a.key.json", "c.html") if re.search(rb"\bSmith\b", (tmp_path / each).read_bytes())
    ]
    assert epochal("practice", "grade", tmp_path / "b.html", key, "--json").json["wrong"] == 0
    (tmp_path / "a.key.json").replace(tmp_path / "b.key.json")
    assert "key of another exam" in epochal("practice", "grade", tmp_path / "b.html", key).err
    assert "holds no key" in epochal("practice", "grade", tmp_path / "a.html", key).err
    assert "another exercise's" in epochal("practice", "new", recording, "-o", tmp_path / "c.html").err


def test_answers_to_another_exercise_are_refused(exercise, write):
    answers = write("a.csv", "onset,duration,label,exercise\n0,30,W,exercise-0123456789ab\n")
    with pytest.raises(InputError, match="was saved from exercise-0123456789ab"):
        grade(exercise, answers)


def test_the_record_follows_each_rule_and_adds_nothing_twice(exercise, night, tmp_path):
    record, truth = tmp_path / "ann.json", night[1]
    first = restaged(restaged(truth, 12, "N2"), 13, "N2")
    for answers in (first, first, restaged(truth, 13, "N2")):
        feedback = grade(exercise, answers, record=record, name="<i>Ann</i>")
    assert [each.rules["stage.n3"].share for each in feedback.attempts] == [0, 0.5]
    assert weakest_rules(record) == ["stage.n3"]
    for suffix in ("pdf", "html", "csv", "json"):
        save(feedback, tmp_path / f"feedback.{suffix}")
    page = (tmp_path / "feedback.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("0 of 2", "1 of 2", "&lt;i&gt;Ann", "share of slow waves"))
    with pytest.raises(InputError, match="not a practice record"):
        grade(exercise, truth, record=tmp_path / "feedback.json")


def test_version_1_of_a_key_and_of_a_record_opens(write):
    verdict = {"outcome": "wrong", "rule": "stage.n3", "topic": "stage.n3", "text": "No.", "advice": "", "evidence": []}
    key = {"format_version": 1, "id": "exercise-0123456789ab", "title": "T", "source": "S", "rule_book": "B"}
    key |= {"start": "T22:00:00", "first_number": 7, "rules": {"stage.n3": ["IV.H.2", "Slow waves."]}}
    key["epochs"] = [{"onset": 180, "stage": "N3", "verdicts": {"N2": verdict}, "strays": {}}]
    place = {"onset": 185, "end": 190, "group": "arousal", "label": "arousal", "verdicts": {}, "unmarked": verdict}
    key["places"] = [{**place, "repeated": None, "misdrawn": None, "slack": 30}]
    attempt = {"exercise": "e", "title": "T", "answers": "a", "date": "2026-01-02"}
    attempt["rules"] = {"stage.n3": {"right": 3, "wrong": 1, "close": 0}}
    record = write(
        "r.json", json.dumps({"format": "epochal practice record", "format_version": 1, "attempts": [attempt]})
    )
    answers = write(
        "a.csv", "onset,duration,label,start,format_version,exercise\n180,30,N2,T22:00:00,1,exercise-0123456789ab\n"
    )
    feedback = grade(write("k.key.json", json.dumps(key)), answers, record=record)
    assert [(each.epoch, each.time) for each in feedback.answers] == [(7, "22:03:00"), (7, "22:03:05")]
    assert [each.total.wrong for each in feedback.attempts] == [1, 2]
    with pytest.raises(InputError, match="Upgrade"):
        grade(write("k.key.json", json.dumps({**key, "format_version": 2})), answers)


def test_a_comparisons_weakest_rules_are_drilled(night, tmp_path, epochal):
    truth = night[1]
    result = compare(truth, [restaged(truth, 13, "N2"), truth], names=["Ref", "Ann", "Bo"])
    save(result, last := tmp_path / "last.json")
    asked = ("practice", "new", "--weakest", last, "--cases", 2, "-o", tmp_path / "d.html", "--json")
    assert "--scorer" in epochal(*asked).err
    assert "shows no error" in epochal(*asked, "--scorer", "bo").err
    assert epochal(*asked, "--scorer", "ann").json["title"] == "Drill: stage.n3"


def test_every_rule_that_an_eye_can_apply_has_a_drill():
    ids = {each.id for each in list_rules() if not each.id.startswith(("move.", "cardiac."))}
    assert set(DRILLS) == ids - NOT_BY_EYE


@pytest.mark.parametrize("rule", DRILLS)
def test_a_drill_tells_the_two_sides_apart(rule):
    """At the hardest, its own answers pass, and the other side's answer to each case does not."""
    sides = [
        question(rule, Turn(fires, 5, "1A", np.random.default_rng(crc32(rule.encode())))) for fires in (True, False)
    ]
    drill = make_drill(sides)
    key, parts, _ = contents(drill)
    feedback = grade(drill, scoring_of(key))
    assert (misses(feedback), feedback.unanswered) == ([], 0)
    assert feedback.rules[rule].right >= 2
    swapped = [other.truth.moved(part.shift) for other, part in zip(sides[::-1], parts, strict=True)]
    epochs = [
        each for scoring, part in zip(swapped, parts, strict=True) for each in scoring.epochs[-len(part.epochs) :]
    ]
    feedback = grade(drill, Scoring(tuple(epochs), tuple(each for scoring in swapped for each in scoring.events)))
    assert feedback.rules[rule].wrong >= 1
    assert not [each.explanation for each in feedback.answers if "does not side" in each.explanation]


def test_cases_come_nearer_the_line_but_never_onto_it():
    def distances(difficulty):
        questions = drill_questions("arousal.shift", cases=40, difficulty=difficulty, seed=1)
        assert 12 < sum(bool(each.truth.events) for each in questions) < 28
        return [abs((each.truth.events or each.decoys)[0].duration - 3) for each in questions]

    easy, middling, hard = map(distances, (1, 3, 5))
    assert np.mean(easy) > np.mean(middling) > np.mean(hard)
    assert min(hard) >= 0.8


def test_a_drill_follows_the_labs_hypopnea_rule():
    questions = drill_questions("resp.desaturation", cases=2, difficulty=5, hypopnea="1B", seed=2)
    places = [each for each in contents(make_drill(questions))[0].places if each.label is None and each.unmarked]
    assert "3 % (needs ≥ 4 %" in places[0].verdicts["hypopnea"].text


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "either a recording"),
        (["--rule", "cardiac"], "has no drill"),
        (["--rule", "lm", "--difficulty", "9"], "from 1 to 5"),
        (["--rule", "lm", "--edition", "2007"], "edition 2.1"),
        (["--rule", "lm", "--epochs", "1-4"], "for a recording"),
        (["--rule", "lm", "-o", "a.pdf"], ".html"),
    ],
)
def test_bad_options_are_refused(epochal, arguments, words):
    run = epochal("practice", "new", *arguments)
    assert (run.code, words in run.err) == (2, True)
