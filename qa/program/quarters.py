"""A quarter's name, such as 2026-Q4."""

import datetime
import re

from ...scoring import InputError
from ...scoring.phrases import quoted


def quarter_in(text: str) -> str | None:
    """`2026q4` and `Q4 2026` are read too."""
    found = re.fullmatch(r"(?i)(\d{4})[-_ ]*q([1-4])|q([1-4])[-_ ]*(\d{4})", text.strip(), re.ASCII)
    return f"{found[1] or found[4]}-Q{found[2] or found[3]}" if found else None


def require_quarter(text: str, option: str = "--quarter") -> str:
    if (quarter := quarter_in(text)) is None:
        raise InputError(f"{option} was given {quoted(text)}. Write it as 2026-Q4.")
    return quarter


def this_quarter() -> str:
    today = datetime.date.today()
    return f"{today.year}-Q{(today.month + 2) // 3}"
