"""The scoring page, in a real browser. Any console error or network request fails a test."""

import re
from dataclasses import replace

import numpy as np
import pytest
from browser import Screen
from test_practice import SCENARIO, restaged

from epochal.fixtures import drill_questions, synthesize
from epochal.qa import compare, grade, make_drill, make_exercise
from epochal.reports import save
from epochal.scoring import Recording, read_scoring, score
from epochal.scoring.model import Channel

DIGITS = {"W": "0", "N1": "1", "N2": "2", "N3": "3", "R": "5"}
# The rows of the canvas that hold a trace's black ink, in a stretch of its width.
INKED_ROWS = """([first, last]) => {
  const canvas = document.getElementById("traces"), width = Math.round((last - first) * canvas.width);
  const copy = new OffscreenCanvas(width, canvas.height - 44).getContext("2d");
  copy.drawImage(canvas, -Math.round(first * canvas.width), -24);
  const { data } = copy.getImageData(0, 0, width, canvas.height - 44);
  const inked = [...data.keys()].filter((i) => i % 4 == 0 && data[i + 3] > 99 && data[i] < 90);
  return inked.map((i) => Math.floor(i / 4 / width));
}"""


@pytest.fixture(scope="module")
def night():
    made = synthesize(SCENARIO)
    return score(made.recording), made.truth


@pytest.fixture
def show(chromium, tmp_path):
    screens = []

    def show(result):
        screens.append(Screen(chromium, save(result, tmp_path / "page.html").path))
        return screens[-1]

    yield show
    for each in screens:
        each.context.close()
        assert each.faults == []


def tally(screen):
    return tuple(map(int, re.findall(r"\d+", screen.text("tally"))))


def test_stage_mark_undo_reload_save_and_grade(show, night, tmp_path, epochal):
    screen = show(make_exercise(*night))
    screen.press(*(DIGITS[each] for each in night[1].stages[:12]))
    assert "Epoch 13 of 14" in screen.text("where")
    screen.press("2")
    assert "Epoch 13 of 14" in screen.text("where")
    assert re.search(r"Not right.*slow waves was \d+ % \(needs ≥ 20 %\).*stage\.n3", screen.text("cards"), re.DOTALL)
    screen.press("ArrowRight", "3", "Home", *["ArrowRight"] * 5)
    screen.drag("thermal", 0.01, 0.66)
    screen.press("c")
    assert re.search(r"central apnea of 19\.\d s. Not right", screen.text("cards"))
    screen.press("z")
    screen.drag("thermal", 0.66, 0.01)
    screen.page.click("#menu [data-label=obstructive_apnea]")
    screen.drag("eeg_central", 0.8, 0.95)
    screen.press("Delete")
    screen.reload()
    assert (tally(screen), "Epoch 6" in screen.text("where")) == ((14, 1, 0), True)
    screen.press("Control+z", "z")
    saved = read_scoring(screen.save(tmp_path / "saved.csv"))
    assert (saved.stages, saved.notes) == (restaged(night[1], 12, "N2").stages, ())
    assert [(each.label, round(each.onset), round(each.end)) for each in saved.events] == [
        ("obstructive_apnea", 150, 170)
    ]
    graded = epochal("practice", "grade", tmp_path / "page.html", tmp_path / "saved.csv", "--json").json
    wrong = [each["rule"] for each in graded["answers"] if each["outcome"] == "wrong"]
    assert [each.partition(".")[0] for each in wrong] == ["arousal", "lm", "stage"]


def test_the_page_and_the_grader_agree_on_haphazard_marks(show, tmp_path):
    drill = make_drill(drill_questions(["resp.duration", "resp.hypopnea", "lm.end"], cases=6, seed=4))
    screen, random = show(drill), np.random.default_rng(0)
    for _ in range(6):
        for role in ("thermal", "leg_left") * 3:
            screen.drag(role, first := random.uniform(0.1, 0.6), first + random.uniform(0.05, 0.3))
            if screen.page.is_visible("#menu"):
                screen.page.click("#menu button")
        screen.press("Enter", "Enter")
    total = grade(drill, screen.save(tmp_path / "saved.csv")).score()
    assert tally(screen) == (total.right, total.wrong, total.close)
    assert total.counted >= 12


def test_an_exam_gives_no_verdict_and_its_file_fits_the_reference(show, night, tmp_path):
    study, truth = night
    screen = show(make_exercise(study, truth, epochs=(11, 14), exam=True))
    screen.press("2", "1", "3", "3", "Enter")
    assert (screen.text("cards"), screen.text("tally")) == ("", "4 staged · 0 marked")
    (pair,) = compare(truth, screen.save(tmp_path / "saved.csv"), epochs=(11, 14)).pairs
    assert (pair.stages.epochs, [each.epoch for each in pair.discrepancies]) == (4, [12])


def test_negative_is_up_and_75_microvolts_fill_half_a_lane(show):
    time = np.arange(60 * 200) / 200
    wave = np.random.default_rng(0).normal(0, 0.5, time.size) + 37.5 * np.sin(2 * np.pi * 4 * time) * (time < 10)
    wave[4000:4020] -= 80
    screen = show(make_exercise(Recording((Channel("EEG C4-M1", 200, "µV", wave.copy),), 60)))
    lane = screen.page.locator("#lane-eeg_central").bounding_box()["height"]
    sine, spike, rest = (screen.page.evaluate(INKED_ROWS, each) for each in ([0.1, 0.25], [0.66, 0.68], [0.85, 0.95]))
    assert np.ptp(sine) == pytest.approx(lane / 2, rel=0.03)
    assert np.median(rest) - min(spike) > 4 * (max(spike) - np.median(rest))
    screen.page.click("#lane-eeg_central [data-gain='-1']")
    assert np.ptp(screen.page.evaluate(INKED_ROWS, [0.1, 0.25])) == pytest.approx(lane / 2 / 2**0.5, rel=0.03)


def test_the_strip_and_the_views(show, night):
    screen = show(make_exercise(*night))
    box = screen.page.locator("#strip").bounding_box()
    screen.page.mouse.click(box["x"] + box["width"] * 8.5 / 14, box["y"] + 20)
    assert "Epoch 9 of 14 · 22:34:00" in screen.text("where")
    screen.page.click("[data-seconds='300']")
    screen.page.click("[data-montage=breathing]")
    assert not screen.page.is_visible("#lane-eog_left")
    screen.press("Enter")
    assert screen.text("cards").count("No mark") == 3


def test_a_team_steps_through_its_disagreements(show, night):
    study, truth = night
    scorers = [restaged(truth, 13, "N2"), replace(restaged(truth, 13, "N2"), events=truth.events[1:])]
    name = "</script><img src=x onerror=alert(1)>"
    screen = show(compare(truth, scorers, recording=study, names=["Ref", "Ann", name]))
    assert name in screen.text("scorers")
    assert "Disagreement 1 of 2" in screen.text("tally")
    assert f"{name} scored nothing" in screen.text("cards")
    screen.press("n")
    assert (screen.text("cards").count("scored N2"), "Epoch 14" in screen.text("where")) == (2, True)
    screen.page.click("[data-action=report]")
    assert "Inter-scorer agreement" in screen.page.frame_locator("#report").locator("h1").inner_text()


def test_a_real_recording(show, data, tmp_path):
    folder = data / "recordings" / "staged"
    screen = show(exercise := make_exercise(folder / "osas2002.edf", folder / "osas2002.csv"))
    screen.press(*(DIGITS[each] for each in read_scoring(folder / "osas2002.csv").stages))
    assert grade(exercise, screen.save(tmp_path / "saved.csv")).score().right == tally(screen)[0] == 40
