"""Derives from one of xmlschema's simple types what the array checks can prove about its values."""

import re
from collections.abc import Callable
from typing import Any

from xmlschema.validators import XsdAtomicBuiltin, XsdList, XsdUnion

from meshlint.arrays.indexing import is_absent, is_present
from meshlint.core.wording import amount, quote, series
from meshlint.text.scanner import DECIMAL, EXPONENT, SIGNED
from meshlint.xml.parse.namespaces import local_of
from meshlint.xml.xsd.plan import UNBOUNDED, Numbers, Spelling, ValueType

XS = "{http://www.w3.org/2001/XMLSchema}"

_BITS = {"byte": 8, "short": 16, "int": 32, "long": 64}
_NUMBERS = {
    "integer": Numbers(SIGNED),
    "nonNegativeInteger": Numbers(SIGNED, low=0),
    "positiveInteger": Numbers(SIGNED, low=1),
    "nonPositiveInteger": Numbers(SIGNED, high=0),
    "negativeInteger": Numbers(SIGNED, high=-1),
    **{name: Numbers(SIGNED, -(1 << bits - 1), (1 << bits - 1) - 1) for name, bits in _BITS.items()},
    **{f"unsigned{name.capitalize()}": Numbers(SIGNED, 0, (1 << bits) - 1) for name, bits in _BITS.items()},
    "decimal": Numbers(DECIMAL),
    "double": Numbers(EXPONENT),
    "float": Numbers(EXPONENT),
}
_SPELLINGS = {
    "string": Spelling(False),
    "anySimpleType": Spelling(False),
    "token": Spelling(True),
    "boolean": Spelling(True, ("true", "false", "1", "0")),
    "date": Spelling(True, is_date=True),
}
_DEPEND_ON_DOCUMENT = ("QName", "NOTATION", "IDREF", "IDREFS", "ENTITY", "ENTITIES")
_NAME = "a name that starts with a letter or `_` and has no blank or colon"
_WORDS = {
    "boolean": "`true`, `false`, `1` or `0`",
    "date": "a date such as `2024-03-31`",
    "dateTime": "a date and time such as `2024-03-31T12:30:00`",
    "time": "a time such as `12:30:00`",
    "duration": "a duration such as `P1DT2H`",
    "gYear": "a year such as `2024`",
    "hexBinary": "pairs of hexadecimal digits",
    "base64Binary": "base64 text",
    "anyURI": "a URI",
    "language": "a language code such as `en-US`",
    "NMTOKEN": "one word of letters, digits, `.`, `-`, `_` and `:`",
    "NCName": _NAME,
    "ID": _NAME,
    **dict.fromkeys(("string", "token", "normalizedString", "anySimpleType"), "text"),
}
_DIGIT_FREE_SYNTAX = re.compile(r"(?<![\\-])0-9|\{\d*,?\d*\}")


def plan_value(xsd: Any, planned: Callable[[Any], tuple[int, ValueType]], *, documented: bool) -> ValueType:
    """`planned` gives the index and plan of another type. With `documented`, a type's documentation words it."""
    if isinstance(xsd, XsdAtomicBuiltin) or (xsd.name or "").startswith(XS):
        return _built_in(xsd.local_name)
    if isinstance(xsd, XsdList):
        found = _list_of(*planned(xsd.item_type))
    elif isinstance(xsd, XsdUnion):
        found = _union([planned(member)[1] for member in xsd.member_types])
    else:
        base = xsd.base_type if xsd.base_type.is_simple() else xsd.base_type.content
        facets = {local_of(tag): facet for tag, facet in xsd.facets.items() if tag}
        is_plain = base.is_simple() if hasattr(base, "is_simple") else False
        inherited = planned(base)[1] if is_plain else ValueType("", "a valid value")
        found = _restricted(inherited, facets, of_union=is_plain and base.is_union())
    notes = xsd.annotation.documentation if documented and xsd.annotation is not None else []
    description = " ".join(word for note in notes for word in (note.text or "").split())
    return found._replace(name=xsd.local_name or "", wanted=description or found.wanted)


def _built_in(name: str) -> ValueType:
    numbers, spelling = _NUMBERS.get(name), _SPELLINGS.get(name)
    wanted = _number_words(numbers) if numbers else _WORDS.get(name, f"a value of the XSD type `{name}`")
    if numbers and numbers.kind == EXPONENT:
        spelling = Spelling(True, ("NaN", "INF", "-INF"))
    spellings = (spelling,) if spelling else ()
    return ValueType(f"xs:{name}", wanted, (), numbers, spellings, name == "ID", name in _DEPEND_ON_DOCUMENT)


def _list_of(index: int, item: ValueType) -> ValueType:
    if item.numbers and is_absent(item.numbers.item):
        return ValueType("", item.wanted, item.choices, item.numbers._replace(item=index, fewest=0, most=UNBOUNDED))
    wanted = f"a list in which each item is {item.wanted}"
    return ValueType("", wanted, item.choices, needs_xmlschema=item.needs_xmlschema or item.is_id)


def _union(members: list[ValueType]) -> ValueType:
    first, *others = members
    choices = tuple(word for member in members for word in member.choices)
    # Beside numbers there may be words such as `Infinity`, which no numeral can be taken for.
    only_words = all(member.choices and not member.numbers for member in others)
    are_words = only_words and all(re.fullmatch(r"[-+]?[A-Za-z]+", word) for word in choices)
    numbers = first.numbers if are_words and first.numbers and is_absent(first.numbers.item) else None
    is_enumeration = all(member.choices for member in members)
    wanted = series(map(quote, choices) if is_enumeration else dict.fromkeys(one.wanted for one in members), "or")
    return ValueType(
        "",
        first.wanted if numbers else wanted,
        choices,
        numbers,
        tuple(spelling for member in members for spelling in member.spellings),
        needs_xmlschema=any(member.needs_xmlschema or member.is_id for member in members),
    )


def _restricted(base: ValueType, facets: dict[str, Any], *, of_union: bool) -> ValueType:
    if not facets:
        return base
    choices = tuple(node.get("value") for node in facets["enumeration"]) if "enumeration" in facets else None
    patterns = (tuple(one.pattern for one in facets["pattern"].patterns),) if "pattern" in facets else ()
    numbers = _restricted_numbers(base.numbers, facets, patterns) if base.numbers and not of_union else None
    spellings: tuple[Spelling, ...] = ()
    if facets.keys() <= {"enumeration", "pattern"} and len(base.spellings) == 1 and not (of_union or base.numbers):
        (inherited,) = base.spellings
        allowed = choices and tuple(one for one in choices if inherited.choices is None or one in inherited.choices)
        kept = inherited.choices if choices is None else allowed
        spellings = (inherited._replace(choices=kept, patterns=(*inherited.patterns, *patterns)),)
    if choices:
        wanted = series(map(quote, choices), "or")
    elif numbers:
        is_same = base.numbers and numbers[:5] == base.numbers[:5]
        wanted = (base.wanted if is_same else _number_words(numbers)) + _demands(facets.get("pattern"))
    else:
        wanted = base.wanted + "".join(_demands(facet) for facet in facets.values())
    return base._replace(wanted=wanted, choices=choices or base.choices, numbers=numbers, spellings=spellings)


def _restricted_numbers(base: Numbers, facets: dict[str, Any], patterns: tuple[tuple[str, ...], ...]) -> Numbers | None:
    numbers = base
    for name, facet in facets.items():
        if name in ("length", "minLength", "maxLength") and is_present(base.item):
            fewest, most = (facet.value if name != other else None for other in ("maxLength", "minLength"))
            numbers = numbers._replace(
                fewest=numbers.fewest if fewest is None else fewest, most=numbers.most if most is None else most
            )
        elif name.endswith("clusive") and abs(float(facet.value)) < 1e300:
            bound, excludes = int(facet.value) if base.kind == SIGNED else float(facet.value), "Ex" in name
            if name.startswith("min"):
                numbers = numbers._replace(low=bound, excludes_low=excludes)
            else:
                numbers = numbers._replace(high=bound, excludes_high=excludes)
        elif name == "pattern" and is_absent(base.item) and all(map(_treats_digits_alike, facet.regexps)):
            numbers = numbers._replace(patterns=(*numbers.patterns, *patterns))
        elif name != "whiteSpace":
            return None
    return numbers


def _treats_digits_alike(pattern: str) -> bool:
    """Whether a pattern names digits only as `0-9` or `\\d`, and has no other range."""
    return re.search(r"[0-9]|\[[^\]]*[^\\\[]-[^\]]", _DIGIT_FREE_SYNTAX.sub("", pattern)) is None


def _number_words(numbers: Numbers) -> str:
    noun = {SIGNED: "a whole number", DECIMAL: "a decimal number without exponent"}.get(numbers.kind, "a number")
    low, high = (None if bound is None else str(bound).removesuffix(".0") for bound in (numbers.low, numbers.high))
    if low and high and not (numbers.excludes_low or numbers.excludes_high):
        return f"{noun} from {low} to {high}"
    limits = [f"above {low}" if numbers.excludes_low else f"of {low} or more"] if low else []
    limits += [f"below {high}" if numbers.excludes_high else f"of {high} or less"] if high else []
    return " ".join([noun, " and ".join(limits)]).strip()


def _demands(facet: Any) -> str:
    """What a facet adds to the words for a value."""
    name = "" if facet is None else local_of(facet.elem.tag)
    if name == "pattern":
        return f" that matches {series(map(quote, facet.regexps), 'or', 3)}"
    if name in ("length", "minLength", "maxLength"):
        bound = {"minLength": "at least ", "maxLength": "at most "}.get(name, "")
        return f", with a length of {bound}{facet.value}"
    if name.endswith("clusive"):
        words = {"minIn": "at least", "minEx": "above", "maxIn": "at most", "maxEx": "below"}[name[:5]]
        return f", {words} {facet.elem.get('value')}"
    if name.endswith("Digits"):
        return f", with at most {amount(facet.value, 'digit')}{' after the point' * (name == 'fractionDigits')}"
    return f", for which {quote(facet.elem.get('test', ''))} holds" if name == "assertion" else ""
