"""Evidence → stages and events, each with its Decision. Knows no sample."""

from .choosing import choose_book
from .night import Night
from .registry import REGISTRY, RuleBook

__all__ = ["REGISTRY", "Night", "RuleBook", "choose_book"]
