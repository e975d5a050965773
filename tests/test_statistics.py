"""Statistics and matching against published answers and other libraries."""

from itertools import permutations

import krippendorff
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn import metrics
from statsmodels.stats import inter_rater

from epochal.qa.agreement import kappa as figures
from epochal.qa.agreement.classes import Classes
from epochal.qa.agreement.measurements import bland_altman, intraclass
from epochal.qa.agreement.panel import panel_agreement
from epochal.qa.agreement.stages import stage_agreement
from epochal.qa.matching import MatchRule, match
from epochal.scoring import Event, Stage

STAGES = [Stage.W, Stage.N1, Stage.N2, Stage.N3, Stage.R]
FLEISS_1971 = (
    "00060 03003 01401 00006 03030 20400 00402 20310 20040 00006 10050 11040 03300 10050 02031 "
    "00501 30012 51000 02040 10203 00006 01050 02013 20040 10041 05010 40002 02040 10500 00006"
)


def nights(scorers):
    return st.lists(st.tuples(*[st.sampled_from(STAGES)] * scorers), min_size=2, max_size=60).filter(
        lambda epochs: len({epoch[0] for epoch in epochs}) > 1
    )


def of_pair(first, second, classes=5):
    return stage_agreement(first, second, 0, "", Classes(classes))


def of_panel(hypnograms):
    return panel_agreement("abcd", hypnograms, lambda index: (index + 1, 30.0 * index, ""), Classes())


SMALL, LARGER = [[0, 4, 1], [0, 8, 0], [0, 1, 5]], [[10, 4, 1, 0], [5, 10, 12, 2], [2, 4, 12, 5], [0, 2, 6, 13]]


@pytest.mark.parametrize(
    ("table", "power", "kappa", "error"),
    [
        (SMALL, 0, 0.484163, 0.138014),
        (SMALL, 1, 0.470120, 0.145746),
        (LARGER, 0, 0.344875, 0.072397),
        (LARGER, 2, 0.660723, 0.061643),
        ([[106, 10, 4], [22, 28, 10], [2, 12, 6]], 0, 0.428571, 0.053711),
        ([[176, 0], [24, 0]], 0, 0, 0),
    ],
)
def test_known_kappas(table, power, kappa, error):
    found = figures.cohen_kappa(np.array(table), power), figures.kappa_error(np.array(table), power)
    assert found == pytest.approx((kappa, error), abs=1e-6)


@pytest.mark.parametrize(
    ("table", "known"),
    [
        ([[118, 5], [2, 0]], (0.944, -0.023392, 0.940776, 0.888, 0)),
        ([[80, 10], [5, 5]], (0.85, 0.318182, 0.808, 0.70, 0.4)),
        ([[176, 0], [24, 0]], (0.88, 0, 0.864743, 0.76, 0)),
    ],
)
def test_known_figures_where_one_class_is_rare(table, known):
    first, second = (np.repeat(each, np.ravel(table)) for each in ([0, 0, 1, 1], [0, 1, 0, 1]))
    found = of_pair([STAGES[each] for each in first], [STAGES[each] for each in second], classes=2)
    ours = found.agreement, found.kappa, found.ac1, found.pabak, found.specific_agreement["Sleep"]
    assert ours == pytest.approx(known, abs=1e-6)


def test_fleiss_own_example():
    votes = np.array([[int(count) for count in subject] for subject in FLEISS_1971.split()])
    assert figures.fleiss_kappa(votes) == pytest.approx(0.430245, abs=1e-6)
    assert figures.krippendorff_alpha(votes) == pytest.approx(0.433410, abs=1e-6)


def test_krippendorffs_own_example_with_gaps():
    raters = ("123321412...", "1233224125..", ".33323422513", "12332441251.")
    hypnograms = [[Stage.UNSCORED if each == "." else STAGES[int(each) - 1] for each in rater] for rater in raters]
    assert of_panel(hypnograms).krippendorff_alpha == pytest.approx(0.743421, abs=1e-6)


def test_shrout_and_fleiss_own_example():
    found = intraclass(np.array([[9, 2, 5, 8], [6, 1, 3, 2], [8, 4, 6, 8], [7, 1, 2, 6], [10, 5, 6, 9], [6, 2, 4, 7]]))
    known = 0.289764, 0.018787, 0.761084, 0.714841
    assert (found.absolute, *found.interval, found.consistency) == pytest.approx(known, abs=1e-6)


def test_an_icc_of_the_same_values_is_one_and_of_constant_ones_undefined():
    assert intraclass(np.array([[1.0, 1], [4, 4], [9, 9]])).interval == (1, 1)
    assert intraclass(np.full((3, 2), 5.0)).absolute is None


def test_bland_and_altmans_own_example():
    large = np.array([494, 395, 516, 434, 476, 557, 413, 442, 650, 433, 417, 656, 267, 478, 178, 423, 427])
    mini = np.array([512, 430, 520, 428, 500, 600, 364, 380, 658, 445, 432, 626, 260, 477, 259, 350, 451])
    found = bland_altman(mini, large)
    known = -2.117647, 38.765130, -78.097302, 73.862007
    assert (found.bias, found.deviation, *found.limits) == pytest.approx(known, abs=1e-6)


@given(nights(2), st.sampled_from([(4, "W L L D R"), (3, "W N N N R"), (2, "W S S S S")]))
def test_pooled_stages_agree_with_scikit_learn(epochs, pooling):
    pools = dict(zip(STAGES, pooling[1].split(), strict=True))
    first, second = zip(*epochs, (Stage.W, Stage.W), (Stage.R, Stage.N2), strict=True)
    expected = metrics.cohen_kappa_score(*([pools[each] for each in side] for side in (first, second)))
    assert of_pair(first, second, pooling[0]).kappa == pytest.approx(expected)
    assert of_pair(first, second).by_classes[pooling[0]].kappa == pytest.approx(expected)


@given(nights(4), st.sets(st.tuples(st.integers(0, 3), st.integers(2, 59))))
def test_alpha_agrees_with_the_krippendorff_package(epochs, gaps):
    values = np.array([[STAGES.index(each) for each in epoch] for epoch in [STAGES[:4], *epochs]], dtype=float).T
    for rater, epoch in gaps:
        values[rater, epoch:][:1] = np.nan
    hypnograms = [[Stage.UNSCORED if np.isnan(each) else STAGES[int(each)] for each in row] for row in values]
    expected = krippendorff.alpha(values, level_of_measurement="nominal")
    assert of_panel(hypnograms).krippendorff_alpha == pytest.approx(expected)


def test_the_most_disputed_epochs_come_first():
    panel = of_panel([list(map(Stage, each.split())) for each in ("W W N2", "W N1 N2", "W N2 N2", "W R N3")])
    assert [(each.epoch, each.agreement, each.votes) for each in panel.disputed] == [
        (2, 0, {"W": 1, "N1": 1, "N2": 1, "R": 1}),
        (3, 0.5, {"N2": 3, "N3": 1}),
    ]


@given(nights(2))
def test_a_pair_agrees_with_scikit_learn(epochs):
    first, second = zip(*epochs, strict=True)
    result = of_pair(first, second)
    first, second, labels = (list(map(str, each)) for each in (first, second, STAGES))
    assert result.kappa == pytest.approx(metrics.cohen_kappa_score(first, second))
    for weights in ("linear", "quadratic"):
        expected = metrics.cohen_kappa_score(first, second, labels=labels, weights=weights)
        assert getattr(result, f"kappa_{weights}") == pytest.approx(expected)
    assert np.array_equal(result.confusion, metrics.confusion_matrix(first, second, labels=labels))
    expected = metrics.precision_recall_fscore_support(first, second, labels=labels, zero_division=0)[:3]
    ours = [
        [getattr(each, name) or 0 for each in result.by_stage.values()] for name in ("precision", "sensitivity", "f1")
    ]
    assert np.allclose(ours, expected)


@given(nights(4))
def test_a_panel_agrees_with_statsmodels(epochs):
    votes = [[epoch.count(stage) for stage in STAGES] for epoch in epochs]
    panel = of_panel(list(zip(*epochs, strict=True)))
    assert panel.fleiss_kappa == pytest.approx(inter_rater.fleiss_kappa(votes))


def test_one_stage_throughout_is_full_agreement_with_no_kappa():
    result = of_pair([Stage.N2] * 30, [Stage.N2] * 30)
    assert (result.agreement, result.kappa, result.kappa_interval) == (1, None, None)
    assert "same stage" in result.reasons["kappa"]
    assert (result.by_stage["R"].f1, result.by_stage["R"].reasons["f1"]) == (None, "it is a share of no epochs")


def kappa_interval(first, second):
    return of_pair([STAGES[each] for each in first], [STAGES[each] for each in second]).kappa_interval


def test_the_interval_matches_theory_for_independent_epochs_and_widens_for_runs():
    random = np.random.default_rng(0)
    first = random.integers(5, size=2000)
    second = np.where(random.random(2000) < 0.7, first, random.integers(5, size=2000))
    theory = inter_rater.cohens_kappa(metrics.confusion_matrix(first, second))
    assert kappa_interval(first, second) == pytest.approx((theory.kappa_low, theory.kappa_upp), abs=0.008)
    low, high = kappa_interval(np.repeat(first[:200], 10), np.repeat(second[:200], 10))
    assert high - low > 2 * (theory.kappa_upp - theory.kappa_low)


def events(*spans, label="arousal"):
    return [Event(onset, duration, label) for onset, duration in spans]


@given(*[st.lists(st.tuples(st.integers(0, 40), st.integers(1, 15)), max_size=5)] * 2)
def test_matching_finds_as_many_pairs_as_trying_everything(first, second):
    few, many = sorted((first, second), key=len)
    best = max(
        sum(a < c + d and c < a + b for (a, b), (c, d) in zip(few, chosen, strict=True))
        for chosen in permutations(many, len(few))
    )
    matching = match(events(*first), events(*second), MatchRule())
    assert (len(matching.pairs), len(matching.missed), len(matching.extra)) == (
        best,
        len(first) - best,
        len(second) - best,
    )


@pytest.mark.parametrize(
    ("other", "rule", "count"),
    [
        ((19.9, 10), MatchRule(), 1),
        ((20, 10), MatchRule(), 0),
        ((10, 5), MatchRule(min_overlap=0.5), 1),
        ((10, 4.9), MatchRule(min_overlap=0.5), 0),
        ((15, 0), MatchRule(min_overlap=0.5), 1),
        ((21, 0), MatchRule(), 1),
        ((21.1, 0), MatchRule(), 0),
        ((7, 0), MatchRule(point_tolerance=3), 1),
    ],
)
def test_what_can_match(other, rule, count):
    assert len(match(events((10, 10)), events(other), rule).pairs) == count


def test_the_closer_partner_is_preferred():
    ((_, partner),) = match(events((10, 10)), events((2, 9), (11, 10)), MatchRule()).pairs
    assert partner.onset == 11


def test_a_long_chain_of_overlaps_is_matched_whole():
    """Each event's closest neighbour is the wrong partner: taking it would strand both ends."""
    first, second = (events(*((4 * index + lag, 4.5) for index in range(3000))) for lag in (0, 3.9))
    assert len(match(first, second, MatchRule()).pairs) == 3000
