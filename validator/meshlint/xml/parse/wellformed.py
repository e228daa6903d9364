"""Well-formedness, checked by expat. Common slips are reported, fixed in a copy, and the check goes on."""

import re
from dataclasses import replace
from xml.parsers import expat

from meshlint.arrays.spans import as_array, visible_end
from meshlint.core.finding import Finding, fold
from meshlint.core.format import Context
from meshlint.core.limits import ENTITY_EXPANSION, NESTING, LimitExceeded
from meshlint.core.place import Edit
from meshlint.core.wording import nearest, quote
from meshlint.text.source_map import Text
from meshlint.xml.parse.entities import LITERAL
from meshlint.xml.parse.rules import NOT_WELL_FORMED

Diagnosis = tuple[Finding, list[Edit]]

_MOST_REPAIRS = 6
_STRETCH = 1 << 17
_BARE_AMPERSAND = re.compile(LITERAL + rb"|&(?!(?:#[0-9]+|#x[0-9a-fA-F]+|[A-Za-z_][\w.:-]*);)", re.DOTALL)
_FORBIDDEN_CONTROL = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_NAME = re.compile(rb"[^\s<>/=\"']{1,200}")
_OPEN_VALUE = re.compile(rb"""=\s*(?:"([^"<]*)|'([^'<]*))\Z""")
_CODES = expat.errors.codes
_TRUNCATED = {
    _CODES[expat.errors.XML_ERROR_NO_ELEMENTS],
    _CODES[expat.errors.XML_ERROR_UNCLOSED_TOKEN],
    _CODES[expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION],
    _CODES[expat.errors.XML_ERROR_PARTIAL_CHAR],
}
_PLAIN_WORDS = {
    expat.errors.XML_ERROR_DUPLICATE_ATTRIBUTE: ("the attribute {} is given twice", "remove one"),
    expat.errors.XML_ERROR_JUNK_AFTER_DOC_ELEMENT: (
        "{} comes after the end of the root element",
        "remove it, or move it inside",
    ),
    expat.errors.XML_ERROR_UNDEFINED_ENTITY: ("the entity {} is not defined", "write the character itself"),
    expat.errors.XML_ERROR_BAD_CHAR_REF: ("{} names a character that XML does not allow", "remove the reference"),
    expat.errors.XML_ERROR_XML_DECL: ("the XML declaration is malformed at {}", 'write `<?xml version="1.0"?>`'),
}


def well_formed(text: Text, context: Context) -> Text | None:
    """The text, fixed if need be, or None if there is no going on."""
    for _ in range(_MOST_REPAIRS):
        failure = first_fault(text.data, expat.ParserCreate("utf-8"), skipping=True)
        if failure is None:
            return text
        finding, repairs = _diagnose(text, *failure, context)
        context.report(NOT_WELL_FORMED, finding)
        if not repairs:
            return None
        text = text.edited(repairs)
    context.give_up(f"after {_MOST_REPAIRS} faults of XML syntax", finding.place)
    return None


def first_fault(data: bytes, parser: expat.XMLParserType, *, skipping: bool = False) -> tuple[int, int] | None:
    """Expat's error code and the offset at which it stopped. With `skipping` it is spared plain stretches of CDATA."""
    view, done, skipped = memoryview(data), 0, 0
    open_sections: list[bool] = []
    parser.StartCdataSectionHandler, parser.EndCdataSectionHandler = (
        lambda: open_sections.append(True),
        open_sections.clear,
    )
    try:
        while skipping and done < len(data):
            if open_sections and _is_plain(data, done - 4, done + _STRETCH):
                done, skipped = done + _STRETCH, skipped + _STRETCH
                continue
            start = done if open_sections else data.find(b"[", done)
            if start < 0:
                break
            parser.Parse(view[done : start + _STRETCH])
            done = start + _STRETCH
        parser.Parse(view[done:], True)
    except expat.ExpatError as error:
        return error.code, min(max(parser.ErrorByteIndex, 0) + skipped, len(data))
    return None


def _is_plain(data: bytes, start: int, end: int) -> bool:
    """Printable ASCII and line ends that cannot end a CDATA section."""
    if end >= len(data) or data.find(b"]", start, end) >= 0:
        return False
    stretch = as_array(data)[start:end].view("int8")
    return not ((stretch < 32) & (stretch != 10) & (stretch != 9) & (stretch != 13)).any()


def _diagnose(text: Text, code: int, at: int, context: Context) -> Diagnosis:
    data, reason = text.data, expat.errors.messages[code]
    if "amplification" in reason:
        raise LimitExceeded(ENTITY_EXPANSION, "entities expand to far more than the file's size", text.place(at))
    if code in _TRUNCATED:
        return _truncated(text, code, at, context), []
    if reason == expat.errors.XML_ERROR_TAG_MISMATCH:
        return _mismatched(text, at, context)
    if reason == expat.errors.XML_ERROR_MISPLACED_XML_PI:
        end = data.find(b"?>", at) + 2
        finding = Finding("the XML declaration must be the very first thing in the file", text.place(at, at + 5))
        first = data.count(b"<?xml", 0, at) == 0
        return replace(
            finding, hint="remove what comes before it" if first else "put each document in a file of its own"
        ), [Edit(at, end, b"")]
    if reason == expat.errors.XML_ERROR_INVALID_TOKEN and (diagnosis := _unescaped(text, at)):
        return diagnosis
    if control := _FORBIDDEN_CONTROL.match(data, at):
        message = f"XML does not allow the control character {quote(control[0])}"
        return Finding(message, text.place(at, at + 1), hint="remove it"), []
    word = re.compile(rb"&[^;\s]{1,40};|</?[^\s<>]{0,40}>?|[^\s<>=]{1,40}|.?", re.DOTALL).match(data, at)
    found = word[0] if word else b""
    message, hint = _PLAIN_WORDS.get(reason, ("{} is not allowed here in XML", _syntax_hint(data, at)))
    return Finding(message.format(quote(found)), text.place(at, at + len(found)), hint=hint), []


def _syntax_hint(data: bytes, at: int) -> str:
    before = data[max(0, at - 200) : at]
    if before.endswith(b"--"):
        return "a comment must not hold `--`"
    if before.rstrip().endswith(b"="):
        return "put the attribute's value in quotes"
    if before.endswith(b"<!"):
        return "write `<![CDATA[` or `<!--`, without blanks"
    if before.endswith(b"<"):
        return "write `&lt;` for a less-than sign in text"
    if before.rfind(b"<") > before.rfind(b">"):
        return "look for a missing `>`, quote or blank in this tag"
    return "remove it; if the file was damaged on its way, copy it again"


def _unescaped(text: Text, at: int) -> Diagnosis | None:
    """A `&` or `<` that was written as it is, as exporters do with names."""
    data = text.data
    if re.search(rb"&[\w#.:\x80-\xff-]*\Z", data[max(0, at - 100) : at]):
        bare = [match.start() for match in _BARE_AMPERSAND.finditer(data) if match[0] == b"&"]
        findings = fold(bare, lambda hit: Finding("a bare `&` is not allowed in XML", text.place(hit, hit + 1)))
        for finding in findings:
            return replace(finding, hint="write `&amp;`"), [Edit(hit, hit + 1, b"&amp;") for hit in bare]
    value = _OPEN_VALUE.search(data, max(data.rfind(b"<", 0, at), at - 1000), at)
    if not value or data[at : at + 1] != b"<":
        return None
    mark = b'"' if value[1] is not None else b"'"
    rest = re.compile(rb"[^\n%s]*(?=%s(?:\s*/?>|\s+[\w:.-]+\s*=))" % (mark, mark)).match(data, at)
    hint = "write `&lt;`" if rest else "the value's closing quote seems to be missing"
    finding = Finding("`<` is not allowed in an attribute value", text.place(at, at + 1), hint=hint)
    return finding, [Edit(at, rest.end(), rest[0].replace(b"<", b"&lt;"))] if rest else []


def _open_elements(text: Text, context: Context) -> list[tuple[str, int]]:
    """The names and offsets of the elements that are open where parsing fails."""
    stack: list[tuple[str, int]] = []
    parser = expat.ParserCreate("utf-8")

    def enter(name: str, _attributes: object) -> None:
        stack.append((name, parser.CurrentByteIndex))
        if len(stack) > context.limits.nesting:
            message = f"elements are nested over {context.limits.nesting:,} deep"
            raise LimitExceeded(NESTING, message, text.place(parser.CurrentByteIndex))

    parser.StartElementHandler, parser.EndElementHandler = enter, lambda _: stack.pop()
    try:
        first_fault(text.data, parser)
    finally:
        parser.StartElementHandler = None  # it refers to the parser, and that cycle would keep the text
    return stack


def _truncated(text: Text, code: int, at: int, context: Context) -> Finding:
    end = visible_end(text.data)
    stack = _open_elements(text, context)
    hint = "the file seems to be cut short; write or copy it again"
    if not stack:
        return Finding("the file ends before its root element is complete", text.place(end), hint=hint)
    name, start = stack[-1]
    related = [(f"{quote(name)} is opened here", text.place(start + 1, start + 1 + len(name.encode())))]
    if text.data.startswith(b"<!--", at):
        return Finding("this comment is never closed", text.place(at, at + 4), hint="end it with `-->`")
    if code == _CODES[expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION]:
        return Finding(f"the file ends inside a CDATA section of {quote(name)}", text.place(end), related, hint)
    return Finding(f"the file ends before {quote(name)} is closed", text.place(end), related, hint)


def _mismatched(text: Text, at: int, context: Context) -> Diagnosis:
    match = _NAME.match(text.data, at)
    found, end = (match[0].decode(errors="replace"), match.end()) if match else ("", at)
    *outer, (name, start) = _open_elements(text, context)
    related = [(f"{quote(name)} is opened here", text.place(start + 1, start + 1 + len(name.encode())))]
    finding = Finding(
        f"expected {quote(f'</{name}>')}, but found {quote(f'</{found}>')}",
        text.place(at, end),
        related,
        hint="correct this tag, or add the end tag that is missing before it",
    )
    # Only a misspelt end tag can be fixed with confidence: where a tag is missing, its place is a guess.
    misspelt = found not in dict(outer) and nearest(found, [name]) == name
    return finding, [Edit(at, end, name.encode())] if misspelt else []
