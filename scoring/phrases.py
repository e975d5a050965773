"""Small pieces of the sentences that users read."""

from collections.abc import Iterable


def count_of(count: int, noun: str) -> str:
    plural = "studies" if noun == "study" else f"{noun}s"
    return f"{count:,} {noun if count == 1 else plural}"


def listed(items: Iterable[str], conjunction: str = "and") -> str:
    *rest, last = [*items] or [""]
    return f"{', '.join(rest)} {conjunction} {last}" if rest else last


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."


def hours_minutes_seconds(seconds: float) -> str:
    minutes, second = divmod(int(abs(seconds)), 60)
    return f"{'-' if seconds < 0 else ''}{minutes // 60:02}:{minutes % 60:02}:{second:02}"


def printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def quoted(text: str, longest: int = 40) -> str:
    """A user's text, made safe and short enough for a message."""
    shown = printable(text)
    return f"'{shown[:longest]}…'" if len(shown) > longest else f"'{shown}'"
