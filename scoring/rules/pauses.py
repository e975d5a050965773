"""Whether a dip is an apnea, and of which type, by the adults' rules or the children's."""

from collections.abc import Callable
from dataclasses import replace

from ..evidence import FlowDip
from ..model import Decision, Interval, Spans
from ..model.spans import widened
from . import breathing, children
from .checks import Check, all_of, missing
from .heartbeats import Heartbeats
from .registry import REGISTRY, RuleBook, as_check, doubted

_SLACK_BREATHS = 0.65  # airflow and effort lag one another by up to this
_HEART_LAG_SECONDS = 10.0
_ADULT_TYPES = {"central": breathing.central, "mixed": breathing.mixed, "obstructive": breathing.obstructive}
_NO_CONSEQUENCE = missing("nothing followed it")


class PauseJudge:
    def __init__(self, book: RuleBook, heart: Heartbeats | None) -> None:
        self.book, self._heart = book, heart
        self._stop = book.limits(children.central if book.child else breathing.apnea)["drop"]

    def stops(self, dip: FlowDip) -> bool:
        """Whether airflow stops for long enough. A child's central pause may still need a consequence."""
        if not self.book.child:
            return breathing.apnea.check(self.book, dip).held
        return self.decision(dip, Check(True))[1].held

    def pause(self, dip: FlowDip) -> Interval | None:
        """The longest stretch without airflow."""
        return max(dip.drop.stretches_at(self._stop.value), key=lambda each: each.duration, default=None)

    def is_central(self, dip: FlowDip) -> bool:
        return dip.effort_drop is not None and self._by_effort(dip, children.effort)[0] == "central"

    def decision(self, dip: FlowDip, consequence: Check = _NO_CONSEQUENCE) -> tuple[str, Decision]:
        """The label, and the verdict of the most specific rule."""
        label, decision = self._child(dip, consequence) if self.book.child else self._adult(dip)
        pause = self.pause(dip)
        sensor = breathing.apnea_sensor(self.book, dip.channel or "airflow", pause.duration if pause else 0)
        return label, replace(decision, related=(*decision.related, sensor)) if sensor.held else sensor

    def as_type(self, dip: FlowDip, label: str) -> Decision | None:
        """One type's own rule, on an adult's apnea."""
        kind = label.removesuffix("_apnea")
        if self.book.child or dip.effort_drop is None or (rule := _ADULT_TYPES.get(kind)) is None:
            return None
        return rule.decision(self._by_effort(dip, lambda pause, still: (kind, rule.check(self.book, pause, still)))[1])

    def _adult(self, dip: FlowDip) -> tuple[str, Decision]:
        found = breathing.apnea(self.book, dip)
        if dip.effort_drop is None:
            return "apnea", replace(found, related=(self._untyped(dip),))
        kind, typed = self._by_effort(dip, self._adult_type)
        typed_rule = REGISTRY[f"resp.apnea.{kind}"]
        if not found.held:
            return f"{kind}_apnea", replace(found, related=(typed_rule.decision(typed),))
        return f"{kind}_apnea", typed_rule.decision(all_of(as_check(found), typed), found)

    def _adult_type(self, pause: Interval, no_effort: Spans) -> tuple[str, Check]:
        checks = ((kind, rule.check(self.book, pause, no_effort)) for kind, rule in _ADULT_TYPES.items())
        return next((kind, check) for kind, check in checks if check.held)

    def _child(self, dip: FlowDip, consequence: Check) -> tuple[str, Decision]:
        if dip.effort_drop is None:
            found = children.obstructive(self.book, dip)
            doubt = "were it central, it would need more than its length" if found.held else None
            return "apnea", replace(doubted(found, doubt), related=(self._untyped(dip),))
        kind, typed = self._by_effort(dip, children.effort)
        if kind == "central":
            check = children.central.check(self.book, dip, consequence, self._slow_heart(dip))
        else:
            check = (children.mixed if kind == "mixed" else children.obstructive).check(self.book, dip)
        return f"{kind}_apnea", REGISTRY[f"child.apnea.{kind}"].decision(all_of(check, typed))

    def _slow_heart(self, dip: FlowDip) -> Check | None:
        limits = self.book.limits(children.central)
        if not limits["infant"].admits(self.book.years):
            return None
        window = widened(dip, 0, _HEART_LAG_SECONDS)
        if self._heart is None or self._heart.no_ecg.percent_of(window) > 50:
            return children.slow_heart(limits, None)
        # A slowing that begins in the window counts for its whole length.
        return children.slow_heart(limits, self._heart.rates.overlapping(widened(window, 0, limits["longer"].value)))

    def _untyped(self, dip: FlowDip) -> Decision:
        return doubted(breathing.effort_sensor(self.book, dip), "effort could not be checked")

    def _by_effort(self, dip: FlowDip, judge: Callable[[Interval, Spans], tuple[str, Check]]) -> tuple[str, Check]:
        pause = self.pause(dip) or dip
        slack = min(_SLACK_BREATHS * dip.breath_seconds, pause.duration / 4)
        absent = self.book.limits(breathing.effort_sensor)["absent"]
        readings = dip.effort_drop.readings if dip.effort_drop else ()

        def judged(shift: float) -> tuple[str, Check]:
            still = Spans((each for each in readings if absent.admits(each.value + shift)), bridge=1e-6)
            return judge(widened(pause, -slack, -slack), still)

        kind, check = judged(0)
        steady = all(judged(sign * absent.margin)[0] == kind for sign in (-1, 1))
        return kind, check.doubting(None if steady else "effort is close to the line between present and absent")
