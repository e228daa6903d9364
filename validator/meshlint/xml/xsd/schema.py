"""Reads an XML file against an XSD."""

from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Literal

import numpy as np

from meshlint.arrays.blocks import indices_of
from meshlint.arrays.grouping import distinct, run_starts
from meshlint.arrays.indexing import is_absent, is_present
from meshlint.core.finding import Finding, fold
from meshlint.core.format import Context
from meshlint.core.lifetime import emptied_after_check
from meshlint.core.rule import Rule, rules_in
from meshlint.core.wording import did_you_mean, quote, series
from meshlint.xml.parse import rules as xml_rules
from meshlint.xml.parse.files import parse_file
from meshlint.xml.parse.flatten import NonElementNodes
from meshlint.xml.parse.namespaces import (
    UNDECLARED,
    Names,
    Namespaces,
    expanded,
    local_of,
    namespace_of,
    resolve_namespaces,
    undeclared_prefixes,
)
from meshlint.xml.parse.prolog import has_root
from meshlint.xml.parse.tree import Tree
from meshlint.xml.xsd import structure
from meshlint.xml.xsd.assigning import INSTANCE_TYPE, NIL, assign_types
from meshlint.xml.xsd.attributes import AttributeCheck, with_schema_case
from meshlint.xml.xsd.compiled import CompiledSchema, compiled_schema_for
from meshlint.xml.xsd.content import check_content_models
from meshlint.xml.xsd.document import XmlDocument
from meshlint.xml.xsd.plan import UNBOUNDED
from meshlint.xml.xsd.rules import SchemaRules
from meshlint.xml.xsd.values import ValueCheck

SMALL_FILE = 50_000
"""Once xmlschema is loaded, a file of up to this many bytes costs little to put to it as well."""
_XSD_NAMESPACE = "http://www.w3.org/2001/XMLSchema"


def shipped(file: str) -> Path:
    """The path of one of meshlint's own schemas."""
    return Path(next(iter(import_module("meshlint.schemas").__path__)), file)


@dataclass(frozen=True)
class Schema:
    """An XSD, which is loaded on first use, and how a format applies it."""

    path: Path
    root: str | None
    """The local name of the root element; None for any that the schema declares."""
    own_rules: SchemaRules
    is_shipped: bool = False
    """A shipped schema has a stored plan. Its format's program lets blanks stand in an empty element."""
    namespaces: Literal["bind", "warn", "ignore"] = "bind"
    """Unless they bind, elements are matched by their local names. `warn` then reports those in another namespace."""
    ignore_attribute_case: bool = False

    @property
    def rules(self) -> tuple[Rule, ...]:
        return (*rules_in(xml_rules), *self.own_rules.all)

    @cached_property
    def _shipped(self) -> CompiledSchema:
        return CompiledSchema(self.path, shipped=True)

    @property
    def compiled_schema(self) -> CompiledSchema:
        return self._shipped if self.is_shipped else compiled_schema_for(self.path)

    def choices(self, type: str) -> tuple[str, ...]:
        """The words that a simple type of the schema enumerates."""
        return tuple(self.compiled_schema.plan.values[self.compiled_schema.value_named(type)].choices)

    def detect(self, head: bytes) -> bool:
        return has_root(self.root, head)

    def read(self, context: Context) -> XmlDocument | None:
        parsed = parse_file(context)
        return parsed and self.validate(*parsed, context)

    def validate(self, tree: Tree, non_elements: NonElementNodes, context: Context) -> XmlDocument | None:
        compiled_schema = self.compiled_schema
        if self.ignore_attribute_case:
            tree = with_schema_case(tree, compiled_schema.plan.types)
        written = resolve_namespaces(tree)
        undeclared = list(undeclared_prefixes(tree, written))
        context.report(xml_rules.UNDECLARED_PREFIX, undeclared)
        names = written if self.namespaces == "bind" else _by_local_names(written, compiled_schema)
        root = self._root_declaration(tree, names, context)
        if root is None or (undeclared and self.namespaces == "bind"):
            return None
        document = XmlDocument(
            context, tree, non_elements, compiled_schema, names, *assign_types(tree, names, compiled_schema, root)
        )
        tree.text.pointer_at = emptied_after_check(document).pointer_at
        if self.namespaces == "warn":
            self._check_namespaces(document, written.elements)
        found_before = dict(context.found)
        attributes = self._check_by_plan(document)
        is_cheap = compiled_schema.stored_plan is None and len(tree.text.data) <= SMALL_FILE
        is_parsable = not undeclared and not context.reported(xml_rules.UNREAD_ENTITY)
        if (
            (document.needs_xmlschema or is_cheap)
            and is_parsable
            and (compiled_schema.plan.elements or not self.is_shipped)
        ):
            self._put_to_xmlschema(document, found_before, whole=is_cheap or document.types_are_doubtful)
        attributes.add_defaults()
        return document

    def _root_declaration(self, tree: Tree, names: Namespaces, context: Context) -> int | None:
        plan, name = self.compiled_schema.plan, names.elements.distinct[names.elements.codes[0]]
        if name in plan.elements and self.root in (None, local_of(name)):
            return plan.elements[name]
        if self.is_shipped and not plan.elements and self.root == local_of(name):
            return plan.undeclared
        if self.root is None and INSTANCE_TYPE in names.attributes.distinct:
            return plan.undeclared
        allowed = [one for one in plan.elements if self.root in (None, local_of(one))]
        if namesakes := [one for one in allowed if local_of(one) == local_of(name)]:
            found, wanted = (structure.namespace_words(namespace_of(one)) for one in (name, namesakes[0]))
            message = f"the root element {quote(local_of(name))} is in {found}, but the schema is for {wanted}"
            hint = "the file may be of another version of the format; if not, correct its `xmlns`"
        else:
            roots = [local_of(one) for one in allowed] or ([self.root] if self.is_shipped and self.root else [])
            wanted = series(map(quote, roots), "or") or "one that the schema declares, and it declares none"
            message = f"the root element is {quote(local_of(name))}, but must be {wanted}"
            hint = did_you_mean(local_of(name), roots) or "check that this file is of the format that is meant"
        # Always an error, also where other unknown elements are not: nothing of the file can be read.
        if namespace_of(name) != UNDECLARED:
            context.report(self.own_rules.misplaced_element, Finding(message, tree.place(0), hint=hint))
        return None

    def _check_namespaces(self, document: XmlDocument, written: Names) -> None:
        tree, namespaces = document.tree, [namespace_of(name) for name in written.distinct]
        own, wanted = namespaces[written.codes[0]], document.compiled_schema.plan.namespace
        if own not in (wanted, UNDECLARED):
            found, needed = structure.namespace_words(own), structure.namespace_words(wanted)
            hint = f'write `xmlns="{wanted}"`' if wanted else "remove the `xmlns` attribute"
            finding = Finding(f"the file is in {found}, but the format has {needed}", tree.place(0), hint=hint)
            document.context.report(xml_rules.WRONG_NAMESPACE, finding)
        is_foreign = [namespace not in (own, wanted, UNDECLARED) for namespace in namespaces]
        if not any(is_foreign):
            return
        foreign = np.array(is_foreign)[written.codes] & is_present(document.declaration)
        foreign &= document.declaration != document.compiled_schema.plan.undeclared

        def describe(element: int) -> Finding:
            where = structure.namespace_words(namespaces[written.codes[element]])
            message = f"{quote(tree.name_of(element))} is in {where}, and so is not the format's element of that name"
            return Finding(message, tree.place(element), hint="remove its prefix or its `xmlns` attribute")

        outermost = tree.in_file_order(indices_of(foreign & ~foreign[tree.parent]))
        document.context.report(self.own_rules.unknown_element, fold(outermost, describe))

    def _check_by_plan(self, document: XmlDocument) -> AttributeCheck:
        rules, plan = self.own_rules, document.compiled_schema.plan
        heads = run_starts(document.declaration, document.type)
        types = [type for type in distinct(document.type[heads]).tolist() if is_present(type)]
        declarations = [
            plan.declarations[one] for one in distinct(document.declaration[heads]).tolist() if is_present(one)
        ]
        document.types_are_doubtful = (
            any(is_absent(one.type) for one in declarations)
            or any(_exceeds_plan(document, type) for type in types)
            or not {INSTANCE_TYPE, NIL}.isdisjoint(document.namespaces.attributes.distinct)
            or any(namespace_of(name) == _XSD_NAMESPACE for name in document.namespaces.elements.distinct)
        )
        document.needs_xmlschema = document.types_are_doubtful or any(one.needs_xmlschema for one in declarations)
        structure.check_unknown_elements(document, rules.unknown_element)
        if any(one.is_abstract for one in declarations):
            structure.check_abstract_elements(document, rules.misplaced_element)
        structure.check_stray_text(document, rules.stray_text, blanks_are_text=not self.is_shipped)
        check_content_models(document, rules)
        attributes, values = AttributeCheck(document, rules, types), ValueCheck(document, rules.invalid_value)
        values.check_attributes(attributes.by_use)
        values.check_texts(types)
        values.check_ids()
        return attributes

    def _put_to_xmlschema(self, document: XmlDocument, found_before: dict[Rule, list[Finding]], *, whole: bool) -> None:
        from meshlint.xml.xsd.fallback import ask_xmlschema

        is_valid = ask_xmlschema(document, self.own_rules, is_lenient=self.is_shipped, whole=whole)
        is_stricter = any(is_present(wildcard.declaration) for type in document.types for wildcard in type.wildcards)
        if is_valid and whole and not is_stricter:
            for rule in (*self.own_rules.all, xml_rules.SCHEMA_CONSTRAINT):
                if rule not in found_before:
                    document.context.withdraw(rule)


def _by_local_names(written: Namespaces, compiled_schema: CompiledSchema) -> Namespaces:
    known, namespace = compiled_schema.names_by_local, compiled_schema.plan.namespace
    names = [known.get(name) or expanded(namespace, name) for name in map(local_of, written.elements.distinct)]
    return written._replace(elements=Names(names, written.elements.codes))


def _exceeds_plan(document: XmlDocument, type: int) -> bool:
    planned = document.types[type]
    if planned.most_children == UNBOUNDED or planned.most_children > len(document.tree):
        return planned.needs_xmlschema
    children = document.tree.child_counts(indices_of(document.type == type))
    return planned.needs_xmlschema or bool(children.max() > planned.most_children)
