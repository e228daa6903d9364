"""Entities that a file declares for itself, expanded within a budget."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from xml.parsers import expat

from meshlint.core.limits import ENTITY_EXPANSION, LimitExceeded, Limits
from meshlint.core.place import Edit, Place
from meshlint.text.source_map import Text
from meshlint.xml.parse.prolog import root_start

LITERAL = rb"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)|<\?.*?(?:\?>|\Z)"
"""Markup inside which nothing is markup."""
_REFERENCE = re.compile(LITERAL + rb"|&([^\s&;<#]+);", re.DOTALL)
_DEEPEST = 40


def _declared(prolog: bytes) -> dict[bytes, bytes]:
    entities: dict[bytes, bytes] = {}

    def declare(name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if value is not None and not is_parameter and name not in ("lt", "gt", "amp", "quot", "apos"):
            entities.setdefault(name.encode(), value.encode())

    parser = expat.ParserCreate("utf-8")
    parser.EntityDeclHandler = declare
    with suppress(expat.ExpatError):  # reported when the whole file is parsed
        parser.Parse(prolog)
    return entities


def expand_entities(text: Text, limits: Limits) -> Text:
    """Replace each use of an internal entity, so that no parser ever has one to expand."""
    start = root_start(text.data)
    if text.data.find(b"<!ENTITY", 0, start) < 0:
        return text
    entities = _declared(text.data[:start])
    expanded: dict[bytes, bytes] = {}
    budget = limits.entity_expansion

    def expand(match: re.Match[bytes], use: Callable[[], Place], depth: int) -> bytes:
        nonlocal budget
        name = match[1]
        if name not in entities:
            return match[0]
        if name not in expanded and depth < _DEEPEST:
            expanded[name] = _REFERENCE.sub(lambda inner: expand(inner, use, depth + 1), entities[name])
        budget -= len(expanded.get(name, b""))
        if budget < 0 or name not in expanded:
            message = f"entities expand to over {limits.entity_expansion:,} bytes"
            raise LimitExceeded(ENTITY_EXPANSION, message, use())
        return expanded[name]

    def replacement(use: re.Match[bytes]) -> bytes:
        value = expand(
            use, partial(text.place, *use.span()), 0
        )  # text must not end the attribute value that it may be used in
        return value if b"<" in value else value.replace(b'"', b"&quot;").replace(b"'", b"&apos;")

    uses = (use for use in _REFERENCE.finditer(text.data, start) if use[1] in entities)
    return text.edited([Edit(*use.span(), replacement(use)) for use in uses])
