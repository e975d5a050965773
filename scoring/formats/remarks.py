"""The few things in a technologist's free text that a rule asks for."""

import re
from functools import lru_cache

_REMARKS = {
    "epilepsy": r"epilep|seizure",
    "grinding": r"grind|brux|knirsch|grincement",
    "oxygen": r"(o2|oxygen).*(\d ?l(pm|/min)?\b|\b(on|started|added)\b)"
    r"|\d ?l(pm|/min)? (of )?(o2|oxygen)|supplemental o",
    "disconnected": r"(bath|rest|wash) ?room|toilet|\bwc\b|out of bed|unhooked"
    r"|\b(pt|patient\w*)\b.{0,12}(disconnect|unplug|abgekabelt|débranch|déconnect)",
}
_DENIAL = re.compile(r"\b(no|not|without|off|kein\w*|pas|sans)\b|\?|s[ap]o2|co2|desat")
_OFF_THE_EQUIPMENT = re.compile(r"\boff (the )?(equipment|system)\b|\boff to\b(?= (the )?(bath|rest|wash|toilet))")
_LONGEST_REMARK = 500


@lru_cache(maxsize=4096)
def understand_remark(text: str) -> str | None:
    """Which of the things that only a technologist can know `text` reports, if any."""
    words = _OFF_THE_EQUIPMENT.sub("unhooked", text[:_LONGEST_REMARK].lower())
    if _DENIAL.search(words):
        return None
    return next((kind for kind, pattern in _REMARKS.items() if re.search(pattern, words)), None)
