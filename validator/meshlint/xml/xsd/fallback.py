"""Hands a whole file to xmlschema, for what a plan cannot check: keys, assertions, `xsi:type` and the like."""

import re
import warnings
from collections.abc import Iterator
from functools import partial
from itertools import islice, pairwise
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
import xmlschema
from xmlschema.exceptions import XMLSchemaKeyError

from meshlint.arrays.blocks import indices_of
from meshlint.arrays.indexing import is_present
from meshlint.arrays.types import Indices, Mask
from meshlint.core.finding import Finding, fold
from meshlint.core.limits import NESTING, LimitExceeded
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.wording import quote, series, shorten
from meshlint.xml.parse.namespaces import DECLARATION, local_of
from meshlint.xml.parse.rules import SCHEMA_CONSTRAINT
from meshlint.xml.parse.tree import local
from meshlint.xml.xsd.assigning import INSTANCE_TYPE
from meshlint.xml.xsd.compiling import parse_for_xmlschema, plain_words
from meshlint.xml.xsd.document import XmlDocument
from meshlint.xml.xsd.plan import ElementType
from meshlint.xml.xsd.rules import SchemaRules

_MOST_ERRORS = 2000
_KEY = r"\(?(.*?),?\)?"
_REWORDINGS = (
    (rf"duplicated value {_KEY} for .*?(`[^`]*`).*", r"the value \1 occurs twice, but the schema's \2 wants it unique"),
    (rf"value {_KEY} not found for .*?(`[^`]*`).*", r"the value \1 is none of those of the schema's key \2"),
    (r"missing key field (.*?) for .*", r"\1 is missing, but the schema uses it as a key"),
    (r"IDREF (.*) not found in XML document", r"no element has the id \1"),
)


class _Complaint(NamedTuple):
    element: int
    error: Any


def ask_xmlschema(document: XmlDocument, rules: SchemaRules, *, is_lenient: bool, whole: bool) -> bool:
    """Report what xmlschema refuses in elements that are not reported yet. Gives whether it found nothing.

    Unless `whole`, it is spared the parts of the file that the plan has checked in full.
    """
    wanted = np.ones(len(document.tree), bool) if whole else _beyond_the_plan(document)
    try:
        complaints = list(islice(_complaints(document, wanted, is_lenient), _MOST_ERRORS))
    except XMLSchemaKeyError as error:
        if not len(attributes := _naming_type(document, str(error))):
            raise
        message, hint = "the schema has no type {value}", "name one of its types, with the prefix of its namespace"
        document.context.report(rules.invalid_value, document.at_values(attributes, message, hint))
        return False
    blamed = document.bad_children | document.bad_value | document.incomplete | (document.declaration < -1)
    blamed[document.tree.attributes.owner[document.bad_attribute]] = True
    has_findings = any(document.context.reported(rule) for rule in (*rules.all, SCHEMA_CONSTRAINT))
    alike: dict[tuple[Rule, int], list[_Complaint]] = {}
    for complaint in complaints:
        if not (has_findings and (blamed[complaint.element] or "duplicated xs:ID" in str(complaint.error.reason))):
            blamed[complaint.element] = has_findings
            alike.setdefault((_rule_for(complaint.error, rules), id(complaint.error.validator)), []).append(complaint)
    for (rule, _), group in alike.items():
        document.context.report(rule, fold(range(len(group)), partial(_describe, document, group)))
        if rule is not SCHEMA_CONSTRAINT:
            elements = [complaint.element for complaint in group]
            document.bad_value[elements] = document.bad_children[elements] = True
    if len(complaints) == _MOST_ERRORS:
        place = document.tree.place(complaints[-1].element)
        document.context.give_up(f"after {_MOST_ERRORS:,} objections of xmlschema", place)
    return not complaints


def _naming_type(document: XmlDocument, refusal: str) -> Indices:
    """The `xsi:type` attributes that name the type at which xmlschema has given up."""
    names = document.namespaces.attributes
    overrides = indices_of(np.array([name == INSTANCE_TYPE for name in names.distinct], bool)[names.codes])
    missing = plain_words(refusal)
    return np.compress(
        document.values_where(overrides, lambda value: f"`{local(value.strip())}`" in missing), overrides
    )


def _beyond_the_plan(document: XmlDocument) -> Mask:
    """(elements,) whether an element, or one within it, takes part in a key or has an id or a value like a QName."""
    plan, tree = document.compiled_schema.plan, document.tree

    def has_linked_value(type: ElementType) -> bool:
        uses = [*type.attributes.values(), *(plan.attributes.values() if type.any_attribute else ())]
        values = [plan.values[value] for value in (type.value, *(use.value for use in uses)) if value is not None]
        return any(value.needs_xmlschema or (value.is_id and has_references) for value in values)

    has_references = any(value.name.startswith("xs:IDREF") for value in plan.values)
    declared = [one.needs_xmlschema or one.is_keyed for one in plan.declarations]
    wanted: Mask = np.array([*declared, False, False])[document.declaration]
    wanted |= np.array([*map(has_linked_value, plan.types), False])[document.type]
    for first, last in reversed(list(pairwise(tree.levels[1:]))):
        wanted[tree.parent[first:last][wanted[first:last]]] = True
    return wanted


def _complaints(document: XmlDocument, wanted: Mask, is_lenient: bool) -> Iterator[_Complaint]:
    tree, compiled_schema = document.tree, document.compiled_schema
    resource = parse_for_xmlschema(document.non_elements.text.data.decode().lstrip(), len(tree))
    in_file_order = np.argsort(tree.start).tolist()
    numbers = dict(zip(resource.root.iter(), in_file_order, strict=False))
    if is_lenient:
        _apply_leniencies(document, numbers)

    def is_spared(node: Element, _declaration: object) -> bool:
        return not wanted[numbers.get(node, 0)]

    try:
        with compiled_schema.lock, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            for error in compiled_schema.compiled.iter_errors(
                resource, use_location_hints=False, validation_hook=is_spared
            ):
                yield _Complaint(numbers.get(error.elem, 0), error)
    except RecursionError:
        raise LimitExceeded(NESTING, "elements are nested too deeply for xmlschema", tree.place(0)) from None


def _apply_leniencies(document: XmlDocument, numbers: dict[Element, int]) -> None:
    """Show xmlschema the names as the array checks took them, and no blanks in elements that must be empty."""
    elements, attributes = document.namespaces
    spelling = {name.lower(): name for name in attributes.distinct if name != DECLARATION}
    for node, number in numbers.items():
        node.tag = elements.distinct[elements.codes[number]]
        node.attrib = {
            name if name in attributes.distinct else spelling.get(name.lower(), name): value
            for name, value in node.items()
        }
        if is_present(document.type[number]) and document.types[document.type[number]].is_empty and node.text:
            node.text = node.text.strip()


def _rule_for(error: Any, rules: SchemaRules) -> Rule:
    if isinstance(error, xmlschema.XMLSchemaChildrenValidationError):
        return rules.missing_element if error.invalid_tag is None else rules.misplaced_element
    is_value = isinstance(error.validator, xmlschema.validators.XsdFacet | xmlschema.validators.XsdSimpleType)
    return rules.invalid_value if is_value else SCHEMA_CONSTRAINT


def _describe(document: XmlDocument, complaints: list[_Complaint], index: int) -> Finding:
    tree, (element, error) = document.tree, complaints[index]
    owner, reason = quote(tree.name_of(element)), plain_words(str(error.reason or "it does not fit its type"))
    if isinstance(error, xmlschema.XMLSchemaChildrenValidationError):
        names = (quote(local_of(one.name)) if one.name else "another element" for one in error.expected or ())
        expected = series(dict.fromkeys(names), "or")
        if error.invalid_tag is None:
            return Finding(f"{owner} lacks {expected or 'a child'}", tree.place(element), hint="add what is missing")
        message = f"{quote(local_of(error.invalid_tag))} is out of place in {owner}"
        hint = f"expected {expected}" if expected else "move or remove it"
        return Finding(message, tree.place(tree.first_child[element] + error.index), hint=hint)
    for pattern, replacement in _REWORDINGS:
        if re.fullmatch(pattern, reason):
            message = re.sub(pattern, replacement, reason)
            place = _place_of_value(document, element, re.sub(pattern, r"\1", reason).strip("`"), "twice" in message)
            return Finding(shorten(message, 200), place, hint="correct this value, or the element that it should match")
    if test := getattr(error.validator, "path", None) if "assert" in reason else None:
        reason = f"the schema asserts {quote(test)}, which does not hold"
    message = f"{owner} breaks the schema: {shorten(reason, 160)}"
    return Finding(message, tree.place(element), hint="compare the element with its declaration in the schema")


def _place_of_value(document: XmlDocument, element: int, value: str, is_duplicate: bool) -> Place:
    """The attribute or text that holds a value which xmlschema reports on an element, or on the scope of a key."""
    tree, attributes = document.tree, document.tree.attributes
    start, end = tree.start[element], tree.content_start[element] if is_duplicate else tree.end[element]
    within = np.flatnonzero((attributes.value_start >= start) & (attributes.value_end <= end))
    codes, values = tree.distinct_values(within)
    for attribute in within[np.array([value in one.split() for one in values], bool)[codes]][-1:]:
        return tree.value_place(attribute)
    found = tree.text.data.rfind(b">%s<" % value.encode(), start, tree.end[element])
    return tree.text.place(found + 1, found + 1 + len(value.encode())) if is_present(found) else tree.place(element)
