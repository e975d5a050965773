"""The engine's answer on a disputed epoch."""

from ...scoring.model import EPOCH_SECONDS, Decision, Epoch, Stage
from ...scoring.rules.registry import doubted
from .disputes import Dispute
from .engine_view import Answer, EngineView

_CLAIMED_BY = {Stage.W: "stage.w.alpha", Stage.N2: "stage.n2.start", Stage.N3: "stage.n3", Stage.R: "stage.r.definite"}
_SPECIAL = ("stage.movement", "stage.majority")
# The rules for N1 that speak to a claim of each other stage.
_SPEAKING_TO = {
    Stage.W: ("stage.n1.alpha_loss", "stage.n1.no_alpha"),
    Stage.N2: ("stage.n2.end", "stage.r.end"),
    Stage.R: ("stage.r.end",),
}


def stage_answer(engine: EngineView, dispute: Dispute) -> Answer | None:
    if (epoch := _epoch(engine, dispute)) is None or (own := epoch.decision) is None:
        return None
    claims = [Stage(label) for label in dispute.labels if label and label != epoch.stage]
    against = {claim.value: failed for claim in claims if (failed := _against(engine, epoch, own, claim))}
    if not _gives_way(epoch.stage, own.rule, claims[-1]) or (failed := against.get(claims[-1])) is None:
        return Answer(epoch.stage.value, own, against=against)
    # The share of slow waves settles N3 alone. Any other claim fails no more surely than the engine's stage holds.
    if own.borderline and claims != [Stage.N3]:
        failed = doubted(failed, f"{epoch.stage} is not certain either")
    return Answer(epoch.stage.value, failed, own, against)


def stage_rule(engine: EngineView, dispute: Dispute) -> str | None:
    """The rule that `stage_answer` would name, without its reasons, where the engine sides with the reference."""
    if not ((epoch := _epoch(engine, dispute)) and epoch.decision and epoch.stage == dispute.labels[0]):
        return None
    claim = Stage(dispute.labels[1] or Stage.UNSCORED)
    return _CLAIMED_BY[claim] if _gives_way(epoch.stage, epoch.decision.rule, claim) else epoch.decision.rule


def _epoch(engine: EngineView, dispute: Dispute) -> Epoch | None:
    epoch = engine.scoring.epoch_at(dispute.onset + engine.shift + EPOCH_SECONDS / 2)
    return epoch if epoch and epoch.stage is not Stage.UNSCORED else None


def _gives_way(stage: Stage, rule: str, claim: Stage) -> bool:
    """Whether the rule that the claim fails says more than the one that gave the engine its stage."""
    if stage is Stage.W or claim not in _CLAIMED_BY or (rule.startswith(_SPECIAL) and claim is not Stage.N3):
        return False
    if stage is Stage.N1 and claim in _SPEAKING_TO:
        return not rule.startswith(_SPEAKING_TO[claim])
    return claim in (Stage.W, Stage.N3)


def _against(engine: EngineView, epoch: Epoch, own: Decision, claim: Stage) -> Decision | None:
    """The engine has kept its verdicts on W and N3, with any doubt that it had of them."""
    kept = (each for each in own.related if each.rule.startswith(f"stage.{claim.lower()}") and not each.held)
    return next(kept, None) or (engine.claims.judge(epoch, claim) if engine.claims else None)
