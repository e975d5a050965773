"""Tell the detectors, which know no rule, where the rule book needs them to look."""

from .detect import Baseline, ChildBands, Search, SearchLevels, gather_evidence
from .evidence import Evidence
from .montage import Montage
from .rules import RuleBook, breathing, children, legs, stages, waves

_FASTEST_ADULT_HZ = 0.7
_FASTEST_CHILD_HZ = 1.2
_ALPHA_SEARCH_HZ = 7.5  # the adult search reaches down to here


def measure(montage: Montage, book: RuleBook) -> Evidence:
    onset, slowest = book.limits(stages.n1_no_alpha), waves.slowest_alpha(book).value
    counts_theta = book.minor and "slowest_theta" in onset
    bands = ChildBands(
        posterior_rhythm=(slowest, _ALPHA_SEARCH_HZ) if book.minor or slowest < _ALPHA_SEARCH_HZ else None,
        hypersynchrony=(onset["slowest"].value, onset["fastest"].value) if book.minor else None,
        anterior_theta=(onset["slowest_theta"].value, onset["fastest_theta"].value) if counts_theta else None,
    )
    levels = SearchLevels(_airflow(book), breathing.co2_sensors(book), book.limits(legs.end)["level"].value, bands)
    return gather_evidence(montage, levels)


def _airflow(book: RuleBook) -> Search:
    rule, timing = children.hypopnea_rule(book), book.limits(breathing.duration)
    # The 4 % rule is always reported too, and its drop is the rule's plain one.
    drop = min(book.limits(rule)["drop"].value, rule.limits["drop"].value)
    silence = book.limits(breathing.apnea_sensor)["silence"].value
    return Search(
        apnea_sensors=breathing.apnea_sensors(book),
        hypopnea_sensors=breathing.hypopnea_sensors(book),
        effort_sensors=breathing.effort_sensors(book),
        snore_sensors=breathing.SNORE_SENSORS,
        drop=drop,
        baseline=Baseline(timing.number("baseline"), round(timing.number("largest")), silence),
        fastest=_FASTEST_CHILD_HZ if book.minor else _FASTEST_ADULT_HZ,
        square_root=book.limits(breathing.hypopnea_sensor).chose("transform", "square_root"),
    )
