"""XML, parsed without entities and within bounds. Tags and attributes lose their namespace and their letter case."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from .limits import DEEPEST_NESTING, MOST_ELEMENTS
from .source import Source

_FIRST_TAG = re.compile(r"<(?![?!])(?:[\w.-]{1,80}:)?([\w.-]{1,80})")


def root_tag(source: Source) -> str | None:
    """The first element's name, where the file is markup."""
    found = source.head.startswith("<") and _FIRST_TAG.search(re.sub(r"(?s)<!--.{0,4000}?-->", "", source.head))
    return found[1] if found else None


def root_named(source: Source, tag: str) -> Element | None:
    return source.once(_parsed) if source.once(root_tag) == tag else None


def text_at(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def numbered(element: Element, path: str, noun: str) -> Iterator[tuple[str, Element]]:
    """Each element at `path`, with its place for messages."""
    return ((f"{noun} {number}", each) for number, each in enumerate(element.iterfind(path), start=1))


def require_few_elements(source: Source) -> None:
    if source.text.count("<") - source.text.count("</") > MOST_ELEMENTS:
        raise source.error(
            "it holds over five million elements, more than Epochal reads", "Export one study to a file."
        )


class _Builder(TreeBuilder):
    def __init__(self, source: Source) -> None:
        super().__init__()
        self._source = source
        self._depth = 0

    def start(self, tag: str, attributes: dict[str, str], /) -> Element:
        self._depth += 1
        if self._depth > DEEPEST_NESTING:
            raise self._source.error(f"its XML is nested more than {DEEPEST_NESTING} deep", "Export it again.")
        return super().start(_bare(tag), {_bare(name): value.strip() for name, value in attributes.items()})

    def end(self, tag: str, /) -> Element:
        self._depth -= 1
        return super().end(_bare(tag))


def _bare(name: str) -> str:
    return name.rpartition("}")[2].lower()


def _parsed(source: Source) -> Element:
    require_few_elements(source)
    parser: Any = DefusedXMLParser(target=_Builder(source))
    try:
        parser.feed(source.text.lstrip())
        root: Element = parser.close()
    except ParseError as error:
        raise source.error(f"the XML is broken or cut short ({error})", "Export it again.") from None
    except DefusedXmlException:
        raise source.error("its XML declares entities, which no scored file needs", "Export it again.") from None
    return root
