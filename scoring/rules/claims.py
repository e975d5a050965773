"""Why a stage that someone gave to an epoch, and the engine did not, fails."""

from ..model import EPOCH_SECONDS, Decision, Epoch, Interval, Stage, Timeline
from ..model.spans import widened
from . import stages
from .checks import fact, missing
from .night import Night, held
from .registry import as_check
from .signs import Sign, Signs


class StageClaims:
    def __init__(self, night: Night, signs: Signs) -> None:
        self.signs, self.book = signs, night.book
        arousals = (each for each in held(night.candidates) if each.label == "arousal")
        self.waves = signs.n2_waves(
            Timeline(Sign(each.onset, each.end, "", as_check(each.decision)) for each in arousals)
        )

    def judge(self, epoch: Epoch, claimed: Stage) -> Decision | None:
        """`epoch` is the engine's. None where the claim fails only because the engine's stage comes first."""
        window = Interval(epoch.onset, epoch.end)
        if claimed is Stage.N2 and epoch.stage is Stage.N1:
            return self._n2(window)
        rule = {Stage.W: self.signs.awake, Stage.N3: self.signs.n3, Stage.R: self._r}.get(claimed)
        return decision if rule and not (decision := rule(window)).held else None

    def _n2(self, window: Interval) -> Decision:
        half = EPOCH_SECONDS / 2
        waves = self.waves.starting_in(widened(window, half, -half))
        why = (
            "N2 ended after its last spindle or K complex"
            if waves
            else "no spindle, or K complex free of an arousal, began in its first half or the half epoch before"
        )
        return stages.n2_start.decision(missing(why))

    def _r(self, window: Interval) -> Decision:
        signs = self.signs
        rems = bool(signs.rems.starting_in(window))
        seen = fact(rems, "there were rapid eye movements", "there was no rapid eye movement")
        waves = len(self.waves.starting_in(window)) if self.book.has(stages.r_mixed) else None
        blind = "there is no EOG" if signs.evidence.no_eog.overlapping(window) else None
        low_percent = 100 - signs.raised_chin.percent_of(window)
        return stages.r_definite(self.book, signs.lamf(window), seen.doubting(blind), waves, low_percent)
