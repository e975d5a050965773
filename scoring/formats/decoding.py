"""Bytes → text, in whatever encoding a recorder, an editor or a spreadsheet chose."""

import codecs
import re
from collections.abc import Callable
from contextlib import suppress

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = ("cp1252", "cp850", "mac_roman")  # Excel's CSV for Windows, MS-DOS and Macintosh
_OTHERS = ("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp932", "cp949", "cp950", "gb18030")
_SAMPLE_BYTES = 200_000
_MOST_PHRASES = 200


def decode(content: bytes, is_known: Callable[[str], bool]) -> tuple[str, str | None]:
    """The text with plain line ends, and the code page if it had to be inferred.

    `is_known` says whether a phrase is a label or a title, which tells code pages apart better than statistics do.
    """
    guessed = None
    if (encoding := _unicode_form(content)) is None:
        encoding = guessed = _code_page(content[:_SAMPLE_BYTES], is_known)
    text = content.decode(encoding, errors="replace")
    for line_end in ("\r\r\n", "\r\n", "\r"):
        text = text.replace(line_end, "\n")
    return text.replace("\ufeff", "").replace("\x1a", "").rstrip("\0"), guessed


def _unicode_form(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:200]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > 0.6 * len(zeros):
            return encoding
    with suppress(UnicodeDecodeError):
        codecs.getincrementaldecoder("utf-8")().decode(content)  # a cut may fall inside the last character
        return "utf-8"
    return "utf-8" if content.startswith(codecs.BOM_UTF8) else None


def _code_page(sample: bytes, is_known: Callable[[str], bool]) -> str:
    cells = dict.fromkeys(cell.strip() for cell in re.split(rb'[\r\n\t,;="<>]', sample) if not cell.isascii())
    phrases = list(cells)[:_MOST_PHRASES]
    known = {
        page: sum(is_known(phrase.decode(page, errors="replace")) for phrase in phrases if _has_letters(phrase, page))
        for page in ("utf-8", *_WESTERN, *_OTHERS)
    }
    if any(known.values()):
        return max(known, key=known.__getitem__)
    if not any(re.search(rb"[\x80-\xff]{3}", phrase) for phrase in phrases):
        return _WESTERN[0]  # accents among Latin letters
    from charset_normalizer import from_bytes

    best = from_bytes(b"\n".join(phrases), cp_isolation=[_WESTERN[0], *_OTHERS]).best()
    return best.encoding if best else _WESTERN[0]


def _has_letters(phrase: bytes, page: str) -> bool:
    return any(each.isalpha() and not each.isascii() for each in phrase.decode(page, errors="replace"))
