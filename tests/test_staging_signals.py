"""Stages and arousals through the real detectors."""

import pytest
from plain_signals import Page, hypnogram, labels, recording

from epochal.scoring import score


def stages(study):
    return " ".join(study.scoring.stages)


@pytest.fixture(params=[(100, 0), (200, 1), (256, 2), (128, 3)], ids=lambda param: f"{param[0]}Hz")
def page(request):
    return lambda epochs, **options: Page(epochs, *request.param, **options)


def test_a_whole_cycle(page):
    night = page(12).alpha(0, 60).tone(0, 60, 15).slow_eyes(64, 48).spindle(124).k_complex(160)
    night.slow_waves(182, 14).slow_waves(212, 20).spindle(245).spindle(262).tone(270, 90, 1.2).rems(305, 308, 312, 320)
    assert stages(night.score()) == "W W N1 N1 N2 N2 N3 N3 N2 R R R"


@pytest.mark.parametrize("frequency", [8.5, 10, 12.5])
@pytest.mark.parametrize(("seconds", "stage"), [(17, "W"), (13, "N1")])
def test_alpha_for_more_than_half(page, frequency, seconds, stage):
    assert stages(page(3).alpha(0, 30 + seconds, frequency).score()) == f"W {stage} N1"


@pytest.mark.parametrize("without", [(), ("E1-M2", "E2-M2")])
def test_a_larger_background_is_not_wake(page, without):
    night = page(6)
    for lead in night.eeg.values():
        lead += 6 * night.random.standard_normal(lead.size)
        lead[lead.size // 2 :] *= 1.6
    assert stages(night.alpha(0, 30).spindle(124).spindle(134).score(without=without)) == "W N1 N1 N1 N2 N2"


def test_blinks_make_w_without_alpha(page):
    study = page(3, chin=12).blinks(1, 58).slow_eyes(62, 24).score()
    assert stages(study) == "W W N1"
    assert [epoch.decision.rule for epoch in study.scoring.epochs][1:] == ["stage.w.eyes", "stage.n1.no_alpha"]


@pytest.mark.parametrize(("onset", "expected"), [(65, "W N1 N2 N2"), (80, "W N1 N1 N2")])
@pytest.mark.parametrize("wave", ["spindle", "k_complex"])
def test_n2_starts_by_the_half_that_holds_the_wave(page, wave, onset, expected):
    assert stages(getattr(page(4).alpha(0, 30), wave)(onset).score()) == expected


@pytest.mark.parametrize("frequency", [11.5, 13, 15.5])
@pytest.mark.parametrize("seconds", [0.75, 2.5])
def test_spindles(page, frequency, seconds):
    assert stages(page(3).alpha(0, 30).spindle(65, seconds, frequency).score()) == "W N1 N2"


@pytest.mark.parametrize("frequency", [11.5, 13, 15.5])
def test_a_brief_burst_never_makes_a_clear_n2(page, frequency):
    last = page(3).alpha(0, 30).spindle(65, 0.25, frequency).score().scoring.epochs[-1]
    assert last.stage == "N1" or last.decision.borderline


@pytest.mark.parametrize(("seconds", "height", "stage"), [(8, 110, "N3"), (4, 130, "N2"), (20, 50, "N2")])
def test_slow_waves(page, seconds, height, stage):
    assert stages(page(3).spindle(3).slow_waves(35, seconds, height).score()) == f"N2 {stage} N2"


@pytest.mark.parametrize("frequency", [5.5, 10, 20])
def test_an_arousal_is_found_and_ends_n2(page, frequency):
    study = page(5).spindle(3).spindle(33).shift(63, 5, frequency).spindle(124).score()
    assert stages(study) == "N2 N2 N1 N1 N2"
    (arousal,) = study.scoring.events
    assert (arousal.onset, arousal.end) == pytest.approx((63, 68), abs=0.5)


def test_an_arousal_shows_on_slow_waves(page):
    assert labels(page(3).slow_waves(0, 90).shift(50, 5).score(), "arousal") == ["arousal"]


def test_sawtooth_waves_and_twitches_support_r(page):
    night = page(2, chin=1.2).rems(5, 9, 40).slow_waves(33, 1.5, height=120, frequency=3).tone(50, 0.15, 20)
    first, second = (epoch.decision for epoch in night.score().scoring.epochs)
    assert (first.rule, second.rule) == ("stage.r.definite", "stage.r.definite")
    assert "sawtooth waves showed and a twitch showed" in second.explanation
    assert "showed" not in first.explanation


def test_a_short_shift_is_no_arousal(page):
    study = page(4).spindle(3).shift(63, 2.2).score()
    assert (stages(study), study.scoring.events) == ("N2 N2 N2 N2", ())


@pytest.mark.parametrize(("sleep", "count"), [(7, 1), (13, 2)])
def test_an_arousal_needs_stable_sleep(page, sleep, count):
    study = page(4).spindle(3).shift(50, 4).shift(54 + sleep, 4).score()
    assert len(labels(study, "arousal")) == count


@pytest.mark.parametrize(("rise", "count"), [(0, 0), (0.5, 0), (2, 1)])
def test_an_arousal_in_r_needs_the_chin(page, rise, count):
    study = page(5).spindle(3).tone(30, 120, 1.2).rems(35, 38, 65, 130).shift(95, 5).tone(95.5, rise, 15).score()
    assert stages(study) == "N2 R R R R"
    assert len(labels(study, "arousal")) == count


def test_an_arousal_with_slow_eye_movements_ends_r(page):
    night = page(5).spindle(3).tone(30, 120, 1.2).rems(35, 38, 65).shift(92, 5).tone(92, 3, 15).slow_eyes(100, 40)
    assert stages(night.score()) == "N2 R R N1 N1"


def test_a_body_movement_takes_the_next_stage(page):
    study = page(4).spindle(3).movement(33, 22).spindle(64).score()
    assert stages(study) == "N2 N2 N2 N2"
    assert study.scoring.epochs[1].decision.rule == "stage.movement.following"


def test_arousals_are_scored_on_a_given_hypnogram(page):
    night = page(4).shift(70, 5)
    assert labels(night.score(stages=hypnogram("N2 N2 N2 N2")), "arousal") == ["arousal"]
    assert labels(night.score(stages=hypnogram("R R R R")), "arousal") == []
    assert labels(night.score(stages=hypnogram("W W W W")), "arousal") == []


def test_one_eeg_lead_is_staged_with_its_limits_stated(page):
    study = (
        page(4)
        .alpha(0, 30)
        .spindle(64)
        .slow_waves(92, 20, 200)
        .score(without=("F4-M1", "O2-M1", "E1-M2", "E2-M2", "Chin"))
    )
    assert stages(study) == "W N1 N2 N3"
    assert [epoch.decision.borderline for epoch in study.scoring.epochs] == [False, True, False, False]
    assert "N3 may be underscored" in " ".join(study.notes)
    assert study.summary["r_time"].reason == "not assessed: no EOG"


@pytest.mark.parametrize(("flat", "stage"), [(("F4-M1", "C4-M1", "O2-M1"), "?"), (None, "W")])
def test_flat_leads_are_unscored_unless_all_are_off(flat, stage):
    signals = Page(4).spindle(3).spindle(95).signals()
    for label in flat or signals:
        signals[label][6000:12000] = 0
    study = score(recording(signals, 120))
    assert study.scoring.stages[1] == stage
    assert study.scoring.events == ()


def test_less_than_an_epoch_is_not_staged_and_says_so():
    signals = {label: samples[:4000] for label, samples in Page(1, chin=1.2).rems(5, 9).signals().items()}
    study = score(recording(signals, 20))
    assert study.scoring.epochs == ()
    assert "The last 20 s make no whole epoch, and were not staged." in study.notes
