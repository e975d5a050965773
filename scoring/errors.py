"""The one error that bad input raises."""

from collections.abc import Iterable


class InputError(ValueError):
    """A file or an option that cannot be used. The message names it, the cause and the cure."""


def require_choice(option: str, given: str, allowed: Iterable[str]) -> str:
    """Return the allowed spelling of `given`, whatever its letter case."""
    spellings = {choice.lower(): choice for choice in allowed}
    try:
        return spellings[given.strip().lower()]
    except KeyError:
        raise InputError(f"{option} was given '{given}'. Use one of: {', '.join(spellings.values())}.") from None
