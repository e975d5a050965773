"""Change each threshold and choice in the registry, and see that a case catches it. Run it with `make mutants`."""

import sys
from contextlib import contextmanager
from dataclasses import dataclass, replace

from proof import faults, name, unstable_baseline_faults

from epochal.fixtures.cases import BOUNDARIES
from epochal.scoring.rules import REGISTRY

_FLIPPED = {"≥": ">", ">": "≥", "≤": "<", "<": "≤"}
_MOVE = 0.005  # of a threshold; a count moves by one
_COARSE_MOVE = 0.25  # of a number that steers a detector, and so has no exact line


@dataclass(frozen=True)
class Mutant:
    rule: str
    key: str
    change: str
    parameter: object

    def __str__(self):
        return f"{self.rule}.{self.key} {self.change}"


def _moved(parameter, value, share):
    step = share * value if parameter.unit else 1
    return value - step, value + step


def mutants():
    for rule in REGISTRY.values():
        for key, limit in rule.limits.items():
            flipped = _FLIPPED[limit.comparison]
            yield Mutant(rule.id, key, f"as {flipped}", replace(limit, comparison=flipped))
            for value in _moved(limit, limit.value, _MOVE):
                yield Mutant(rule.id, key, f"at {value:g}", replace(limit, value=value))
            for tag, variant in limit.variants.items():
                for value in _moved(limit, variant, _MOVE):
                    changed = replace(limit, variants={**limit.variants, tag: value})
                    yield Mutant(rule.id, key, f"at {value:g} under {tag}", changed)
        for key, choice in rule.choices.items():
            others = [word for word in choice.phrases if word != choice.value]
            for value in others or _moved(choice, choice.value, _COARSE_MOVE):
                yield Mutant(rule.id, key, f"as {value}", replace(choice, value=value))


@contextmanager
def applied(mutant):
    rule = REGISTRY[mutant.rule]
    parameters = rule.limits if mutant.key in rule.limits else rule.choices
    original, parameters[mutant.key] = parameters[mutant.key], mutant.parameter
    try:
        yield
    finally:
        parameters[mutant.key] = original


def killer(mutant):
    """The first case of the mutant's rule that passes without it, and fails with it."""
    own = [each for each in BOUNDARIES if each.rule == mutant.rule and each.key in (mutant.key, None)]
    for boundary in sorted(own, key=lambda each: (not each.on_evidence, each.key is None)):
        for case in boundary.exact_cases():
            with applied(mutant):
                caught = faults(case, on_signals=not boundary.on_evidence)
            if caught and not faults(case, on_signals=not boundary.on_evidence):
                return name(boundary)
    with applied(mutant):
        caught = mutant.rule == "resp.duration" and unstable_baseline_faults()
    return "the unstable baseline's test" if caught and not unstable_baseline_faults() else None


if __name__ == "__main__":
    killers = [(each, killer(each)) for each in mutants()]
    for mutant, case in killers:
        print(f"{mutant}: {f'caught by {case}' if case else 'SURVIVED'}")
    survivors = sum(case is None for _, case in killers)
    print(f"{len(killers)} mutants, {survivors} survived")
    sys.exit(bool(survivors))
