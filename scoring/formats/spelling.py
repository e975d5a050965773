"""Users' words, without the differences that carry no meaning."""

import re
import unicodedata

LONGEST_LABEL = 120
_FULL_WIDTH = {0xFEE0 + ord(character): character for character in "0123456789.,:-+"}


def plain(text: str) -> str:
    """Without letter case and stray spaces."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def narrow(text: str) -> str:
    """With ordinary digits for those that East Asian keyboards type."""
    return text if text.isascii() else text.translate(_FULL_WIDTH)


def unaccented(text: str) -> str:
    return "".join(each for each in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(each))


def squeezed(text: str) -> str:
    """Letters and digits alone, without accents."""
    return re.sub(r"[\W_]+", "", unaccented(text))


def is_blank(text: str) -> bool:
    """Whether a cell is empty, or holds one of the usual marks for that."""
    return len(text) < 5 and text.lower() in ("", "-", "--", "–", ".", "n/a", "na", "nan", "none", "null")


def is_comment(text: str) -> bool:
    """A line that starts with #, unless that is a spreadsheet's error, such as #N/A, in place of a value."""
    return text.startswith("#") and not re.match(r"#([A-Z/0]+[!?]|N/[AD]|NV|##)(?![A-Za-z])", text)
