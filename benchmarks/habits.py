"""How often a planted habit's rule is ranked first, and whether a faultless scorer is faulted."""

import argparse
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from epochal.fixtures import synthesize
from epochal.fixtures.habits import RULES
from epochal.fixtures.nights import tempting_night
from epochal.fixtures.technologists import Technologist
from epochal.qa import compare
from epochal.scoring import score

WAYS = ("a person, with signals", "the engine", "a person, no signals")
FAULTLESS = "is faultless"


def first_rules(seed: int) -> dict[tuple[str, str], str | None]:
    """For each habit and each kind of reference, the rule that comes first."""
    scenario = tempting_night(seed)
    night = synthesize(scenario)
    study = score(night.recording)
    habits = {FAULTLESS: (), **{name: (habit,) for name, (habit, _) in RULES.items()}}
    scorers = [Technologist(name, each).score(scenario, night.truth) for name, each in habits.items()]
    results = compare(night.truth, scorers, recording=study), compare(study, scorers), compare(night.truth, scorers)
    return {
        (pair.scorer, way): pair.rules[0].rule if pair.rules else None
        for way, result in zip(WAYS, results, strict=True)
        for pair in result.pairs
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nights", type=int, default=40)
    parser.add_argument("--first-seed", type=int, default=1000)
    asked = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        nights = list(pool.map(first_rules, range(asked.first_seed, asked.first_seed + asked.nights)))
    print(f"Of {len(nights)} nights, against: {' | '.join(WAYS)}")
    for name, rule in {FAULTLESS: None, **{name: rule for name, (_, rule) in RULES.items()}}.items():
        counts = [Counter(night[name, way] for night in nights) for way in WAYS]
        instead = [dict(each - Counter({rule: len(nights)})) for each in counts]
        print(f"{name:34}{rule or 'none':22}{' | '.join(f'{each[rule]:3}' for each in counts)}", *filter(None, instead))


if __name__ == "__main__":
    main()
