"""Statistics and matching against published answers and other libraries."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn import metrics
from statsmodels.stats import inter_rater

from epochal.qa.agreement.kappa import cohen_kappa, fleiss_kappa, kappa_interval
from epochal.qa.matching import MatchRule, match
from epochal.qa.stage_agreement import panel_agreement, stage_agreement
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


@pytest.mark.parametrize(
    ("table", "kappa"),
    [
        ([[0, 4, 1], [0, 8, 0], [0, 1, 5]], 0.484163),
        ([[10, 4, 1, 0], [5, 10, 12, 2], [2, 4, 12, 5], [0, 2, 6, 13]], 0.344875),
        ([[106, 10, 4], [22, 28, 10], [2, 12, 6]], 0.428571),
        ([[118, 5], [2, 0]], -0.023392),
        ([[176, 0], [24, 0]], 0),
    ],
)
def test_known_kappas(table, kappa):
    assert cohen_kappa(np.array(table)) == pytest.approx(kappa, abs=1e-6)


def test_fleiss_own_example():
    votes = np.array([[int(count) for count in subject] for subject in FLEISS_1971.split()])
    assert fleiss_kappa(votes) == pytest.approx(0.430245, abs=1e-6)


@given(nights(2))
def test_a_pair_agrees_with_scikit_learn(epochs):
    first, second = zip(*epochs, strict=True)
    result = stage_agreement(first, second, 0, "")
    first, second, labels = (list(map(str, each)) for each in (first, second, STAGES))
    assert result.kappa == pytest.approx(metrics.cohen_kappa_score(first, second))
    assert np.array_equal(result.confusion, metrics.confusion_matrix(first, second, labels=labels))
    expected = metrics.precision_recall_fscore_support(first, second, labels=labels, zero_division=0)[:3]
    ours = [
        [getattr(each, name) or 0 for each in result.by_stage.values()] for name in ("precision", "sensitivity", "f1")
    ]
    assert np.allclose(ours, expected)


@given(nights(4))
def test_a_panel_agrees_with_statsmodels(epochs):
    votes = [[epoch.count(stage) for stage in STAGES] for epoch in epochs]
    panel = panel_agreement("abcd", list(zip(*epochs, strict=True)))
    assert panel.fleiss_kappa == pytest.approx(inter_rater.fleiss_kappa(votes))


def test_one_stage_throughout_is_full_agreement_with_no_kappa():
    result = stage_agreement([Stage.N2] * 30, [Stage.N2] * 30, 0, "")
    assert (result.agreement, result.kappa, result.kappa_interval) == (1, None, None)
    assert "same stage" in result.reasons["kappa"]
    assert (result.by_stage["R"].f1, result.by_stage["R"].reasons["f1"]) == (None, "it is a share of no epochs")


def test_the_interval_matches_theory_for_independent_epochs_and_widens_for_runs():
    random = np.random.default_rng(0)
    first = random.integers(5, size=2000)
    second = np.where(random.random(2000) < 0.7, first, random.integers(5, size=2000))
    theory = inter_rater.cohens_kappa(metrics.confusion_matrix(first, second))
    assert kappa_interval(first, second, 5) == pytest.approx((theory.kappa_low, theory.kappa_upp), abs=0.008)
    low, high = kappa_interval(np.repeat(first[:200], 10), np.repeat(second[:200], 10), 5)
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
