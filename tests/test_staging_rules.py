"""The staging rules on hand-built evidence. Each expected hypnogram is worked out from the manual."""

import pytest

from epochal.scoring.evidence import Evidence, EyeMovement, EyeTrain, Reading, Shift, SleepEvidence, Wave
from epochal.scoring.model import Interval, Spans
from epochal.scoring.rules import REGISTRY, Night, RuleBook


def alpha(onset, seconds):
    return "rhythms", Wave(onset, onset + seconds, frequency=10)


def spindle(onset, seconds=1.0, frequency=13):
    return "spindles", Wave(onset, onset + seconds, frequency, 40, prominence=6)


def k_complex(onset, seconds=1.0):
    return "k_complexes", Wave(onset, onset + seconds, 1, 150, prominence=6)


def slow(onset, seconds, amplitude=120, frequency=1.0):
    return "slow_waves", Wave(onset, onset + seconds, frequency, amplitude)


def vertex(onset, seconds=0.2):
    return "vertex_waves", Wave(onset, onset + seconds, prominence=6)


def eyes(onset, deflection):
    return "eye_movements", EyeMovement(onset, onset + deflection, deflection)


def rem(onset):
    return eyes(onset, 0.2)


def sem(onset):
    return eyes(onset, 1.5)


def blinks(onset, seconds, kind="blinks"):
    return kind, EyeTrain(onset, onset + seconds, 10, 1.0)


def shift(onset, seconds=5.0):
    return "shifts", Shift(onset, onset + seconds, strength=20)


def span(kind, onset, seconds):
    return kind, Interval(onset, onset + seconds)


def arousal(onset):
    return [shift(onset), span("chin_rises", onset, 3)]


def low_chin(onset, end):
    return "low_chin", Interval(onset, end)


def frequency(onset, end, hertz):
    return "background", Reading(onset, end, hertz)


def night(epochs, *signs):
    fields = {}
    for kind, item in (each for sign in signs for each in (sign if isinstance(sign, list) else [sign])):
        fields.setdefault(kind, []).append(item)
    low = Spans(fields.pop("low_chin", []))
    raised = Spans([Interval(0, 30 * epochs)]) - low
    fields["chin_tone"] = [
        Reading(each.onset, each.end, tone) for spans, tone in ((low, 1), (raised, 3)) for each in spans
    ]
    for kind in {"artifact", "chin_rises", "no_eeg", "disconnected"} & set(fields):
        fields[kind] = Spans(fields[kind])
    return Night(Evidence(30 * epochs, SleepEvidence(30 * epochs, **fields)), RuleBook())


AWAKE = alpha(0, 30)
IN_R = [spindle(2), low_chin(30, 999), rem(35)]
MOVING = span("artifact", 62, 20)

# The expected stages; the rule of the epoch marked with *; the evidence.
CASES = [
    ("W W* N1", "w.alpha", [alpha(0, 45.01)]),
    ("W N1* N1", "n1.alpha_loss", [alpha(0, 45)]),
    ("W N1 N1*", "n1.continue", [AWAKE]),
    ("W W* N1", "w.eyes", [alpha(0, 38), blinks(45, 7.1)]),
    ("W N1* N1", "n1.alpha_loss", [alpha(0, 38), blinks(45, 7)]),
    ("W W*", "w.eyes", [AWAKE, blinks(32, 20, "reading")]),
    ("W W*", "w.eyes", [AWAKE, *map(rem, range(32, 56, 3))]),
    ("N2 W*", "w.disconnected", [spindle(2), span("disconnected", 30, 30), span("no_eeg", 30, 30)]),
    ("N2 ?* N1", "majority", [spindle(2), span("no_eeg", 30, 30)]),
    # Without alpha, W lasts until a sign of sleep.
    ("W W* W", "n1.no_alpha", [blinks(0, 28)]),
    ("W W N1*", "n1.no_alpha", [blinks(0, 28), sem(62)]),
    ("W W N1*", "n1.no_alpha", [blinks(0, 28), vertex(62)]),
    ("W W W*", "n1.no_alpha", [blinks(0, 28), vertex(62, 0.5)]),
    ("W W N1*", "n1.no_alpha", [blinks(0, 28), frequency(0, 60, 8), frequency(60, 90, 7)]),
    ("W W W*", "n1.no_alpha", [blinks(0, 28), frequency(0, 60, 8), frequency(60, 90, 7.01)]),
    # N2
    ("W N2* N2", "n2.start", [AWAKE, spindle(44.9)]),
    ("W N1 N2*", "n2.start", [AWAKE, spindle(45.1)]),
    ("W N2*", "n2.start", [alpha(0, 20), spindle(25)]),
    ("W N2*", "n2.start", [AWAKE, spindle(35, 0.5, 11)]),
    ("W N2*", "n2.start", [AWAKE, spindle(35, 0.5, 16)]),
    ("W N1*", "n1.alpha_loss", [AWAKE, spindle(35, 0.49), spindle(37, 1, 10.99), spindle(39, 1, 16.01)]),
    ("W N2*", "n2.start", [AWAKE, k_complex(35, 0.5)]),
    ("W N1*", "n1.alpha_loss", [AWAKE, k_complex(35, 0.49)]),
    ("W N1 N1* N1", "n1.continue", [AWAKE, k_complex(62), arousal(64)]),
    ("W N1 N1* N1", "n1.continue", [AWAKE, k_complex(63), arousal(62)]),
    ("W N1 N1 N1*", "n2.end_arousal", [AWAKE, k_complex(62), arousal(64.01)]),
    ("N2 N2 N2*", "n2.continue", [spindle(2)]),
    ("N2 N2* N1", "n2.majority", [spindle(2), arousal(46)]),
    ("N2 N1* N1", "n2.end_arousal", [spindle(2), arousal(44)]),
    ("N2 N2* N2", "n2.majority", [spindle(2), arousal(35), spindle(42)]),
    ("N2 N2 N2*", "n2.continue", [spindle(2), shift(35, 2.99)]),
    ("N2 N1* N1", "n2.end_arousal", [spindle(2), shift(35, 3)]),
    # N3
    ("N2 N3* N2", "n3", [spindle(2), slow(35, 6)]),
    ("N2 N2* N2", "n2.continue", [spindle(2), slow(35, 5.99)]),
    ("N2 N2*", "n2.continue", [spindle(2), slow(35, 10, amplitude=75)]),
    ("N2 N3*", "n3", [spindle(2), slow(35, 3, 75.01, 0.5), slow(40, 3, 75.01, 2), spindle(50)]),
    ("N2 N2*", "n2.continue", [spindle(2), slow(31, 10, frequency=0.49), slow(45, 10, frequency=2.01)]),
    ("N3 N2*", "n2.after_n3", [slow(5, 15)]),
    ("N3 N1*", "n2.end_arousal", [slow(5, 15), arousal(24)]),
    # R. The first two are the worked cases of the lead-in rule.
    ("N2 R* R R", "r.lead_in", [spindle(2), low_chin(35, 999), rem(100)]),
    ("N2 N2 R*", "r.definite", [spindle(2), low_chin(50, 999), rem(85)]),
    ("W R* R", "r.lead_in", [AWAKE, low_chin(30, 999), rem(70)]),
    ("W N1* R", "n1.alpha_loss", [AWAKE, low_chin(30, 999), sem(50), rem(70)]),
    ("N2 N2 R* R", "r.lead_in", [spindle(2), low_chin(0, 999), spindle(52), rem(100)]),
    ("N2 N2 R* R", "r.lead_in", [spindle(2), low_chin(30, 999), arousal(52), rem(100)]),
    ("N2 R* R", "r.majority", [spindle(2), low_chin(30, 999), spindle(35), rem(70)]),
    ("N2 N2*", "n2.continue", [spindle(2), low_chin(30, 999), eyes(40, 0.5)]),
    ("N2 R*", "r.definite", [spindle(2), low_chin(30, 999), eyes(40, 0.499)]),
    ("N2 N2*", "n2.continue", [spindle(2), low_chin(30, 45), rem(35)]),
    ("N2 R R*", "r.continue", IN_R),
    ("N2 R R*", "r.continue", [spindle(2), low_chin(30, 75), rem(35)]),
    ("N2 R N1*", "r.end_tone", [spindle(2), low_chin(30, 74.9), rem(35)]),
    ("N2 R N1* N1", "r.end_arousal", [*IN_R, arousal(62), sem(72)]),
    ("N2 R R* R", "r.end_arousal", [*IN_R, arousal(62)]),
    ("N2 R R* R", "r.continue", [*IN_R, shift(62), sem(72)]),
    ("N2 R N2*", "r.end_n2", [*IN_R, k_complex(65)]),
    ("N2 R R N2*", "n2.start", [*IN_R, k_complex(80)]),
    ("N2 R N2*", "r.mixed", [*IN_R, rem(62), spindle(65), spindle(88)]),
    ("N2 R R*", "r.mixed", [*IN_R, spindle(62), spindle(68), rem(80)]),
    # Major body movements
    ("N2 N2 W* N1", "movement.alpha", [spindle(2), MOVING, alpha(84, 1), sem(92)]),
    ("N2 N2 W* W", "movement.next_to_w", [spindle(2), MOVING, alpha(90, 30)]),
    ("W W W* N1", "movement.next_to_w", [alpha(0, 60), MOVING]),
    ("N2 N2 N3* N3", "movement.following", [spindle(2), MOVING, slow(95, 10)]),
    ("N2 N2 N2*", "movement.following", [spindle(2), MOVING]),
    ("N2 N2 N2* N2", "n2.continue", [spindle(2), span("artifact", 62, 15)]),
    ("N2 N2 N1 N1*", "n2.end_movement", [spindle(2), MOVING, sem(95)]),
    ("N2 N2 N2 N2*", "n2.end_movement", [spindle(2), MOVING]),
    ("N2 R N1 N1*", "r.end_movement", [*IN_R, MOVING, sem(95)]),
    ("N2 R R R*", "r.end_movement", [*IN_R, MOVING]),
]


@pytest.mark.parametrize(("expected", "rule", "signs"), CASES, ids=[f"{rule}:{stages}" for stages, rule, _ in CASES])
def test_stages_and_their_rule(expected, rule, signs):
    words = expected.split()
    epochs = night(len(words), *signs).hypnogram.epochs
    assert [epoch.stage for epoch in epochs] == [word.rstrip("*") for word in words]
    assert [epoch.decision.rule for epoch, word in zip(epochs, words, strict=True) if "*" in word] == [f"stage.{rule}"]


def test_every_staging_rule_has_a_case():
    assert {f"stage.{rule}" for _, rule, _ in CASES} == {rule for rule in REGISTRY if rule.startswith("stage.")}


@pytest.mark.parametrize(("seconds", "borderline"), [(6.3, True), (5.7, True), (12, False), (1, False)])
def test_a_value_near_its_line_is_borderline(seconds, borderline):
    assert night(1, spindle(2), slow(10, seconds)).hypnogram.epochs[0].decision.borderline is borderline


@pytest.mark.parametrize(("amplitude", "borderline"), [(60, False), (74, True), (76, True), (90, False)])
def test_slow_waves_near_their_line_make_the_stage_borderline(amplitude, borderline):
    assert night(1, spindle(2), slow(10, 15, amplitude)).hypnogram.epochs[0].decision.borderline is borderline


@pytest.mark.parametrize(
    ("signs", "verdicts"),
    [
        ([spindle(2), shift(40, 4), shift(54)], [("arousal.shift", True), ("arousal.shift", True)]),
        ([spindle(2), shift(40, 4), shift(53.99)], [("arousal.shift", True), ("arousal.stable_sleep", False)]),
        ([*IN_R, shift(70), span("chin_rises", 70, 1)], [("arousal.rem_emg", True)]),
        ([*IN_R, shift(70), span("chin_rises", 70, 0.99)], [("arousal.rem_emg", False)]),
        ([spindle(2), shift(65), alpha(65, 25)], [("arousal.in_wake_epoch", True)]),
        ([alpha(0, 50), shift(70), alpha(70, 20)], [("arousal.stable_sleep", False)]),
    ],
)
def test_arousal_rules(signs, verdicts):
    assert [(each.decision.rule, each.decision.held) for each in night(3, *signs).candidates] == verdicts
