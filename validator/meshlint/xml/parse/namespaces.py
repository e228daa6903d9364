"""Works out the namespace of each element and attribute."""

from typing import NamedTuple

import numpy as np

from meshlint.arrays.blocks import indices_of
from meshlint.arrays.grouping import factorize
from meshlint.arrays.types import Indices, Integers
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.place import Place
from meshlint.core.wording import quote
from meshlint.xml.parse.tree import Tree

XML = "http://www.w3.org/XML/1998/namespace"
XSI = "http://www.w3.org/2001/XMLSchema-instance"
DECLARATION = "xmlns"
"""The expanded name of every attribute that declares a namespace."""
UNDECLARED = "?"
"""The namespace of a name whose prefix is not declared."""

Scope = dict[str, str]
"""The namespace of each prefix; "" is the default one."""


class Names(NamedTuple):
    """Expanded names, such as `{urn:example}mesh`, or just `mesh` in no namespace."""

    distinct: list[str]
    codes: Integers
    """For each element or attribute, an index into `distinct`."""


class Namespaces(NamedTuple):
    elements: Names
    attributes: Names


def expanded(namespace: str, name: str) -> str:
    return f"{{{namespace}}}{name}" if namespace else name


def namespace_of(name: str) -> str:
    return name[1:].rpartition("}")[0] if name.startswith("{") else ""


def local_of(name: str) -> str:
    return name.rpartition("}")[2]


def resolve_namespaces(tree: Tree) -> Namespaces:
    attributes = tree.attributes
    scopes, scope_of = _scopes(tree)
    if scope_of is None:
        return Namespaces(
            Names([_expand(name, scopes[-1], is_attribute=False) for name in tree.names], tree.name),
            Names([_expand(name, scopes[-1], is_attribute=True) for name in attributes.names], attributes.name),
        )

    def names(written: list[str], codes: Integers, owners: Indices, *, is_attribute: bool) -> Names:
        pairs, firsts = factorize(owners.astype(np.int64) * len(written) + codes)
        found = [_expand(written[codes[first]], scopes[owners[first]], is_attribute=is_attribute) for first in firsts]
        return Names(found, pairs)

    return Namespaces(
        names(tree.names, tree.name, scope_of, is_attribute=False),
        names(attributes.names, attributes.name, scope_of[attributes.owner], is_attribute=True),
    )


def _is_declaration(name: str) -> bool:
    return name == "xmlns" or name.startswith("xmlns:")


def _expand(name: str, scope: Scope, *, is_attribute: bool) -> str:
    prefix, _, local = name.rpartition(":")
    if is_attribute and (not prefix or _is_declaration(name)):
        return DECLARATION if _is_declaration(name) else name
    return expanded(scope.get(prefix) or (UNDECLARED if prefix else ""), local)


def _scopes(tree: Tree) -> tuple[list[Scope], Indices | None]:
    """The distinct scopes, and (elements,) each element's; None if the last scope holds for all."""
    attributes, scopes = tree.attributes, [{"xml": XML}]
    declares = [_is_declaration(name) for name in attributes.names]
    declared: dict[int, list[tuple[str, str]]] = {}
    for attribute in indices_of(np.array(declares)[attributes.name]).tolist() if any(declares) else ():
        prefix = tree.attribute_name(attribute).partition(":")[2]
        declared.setdefault(int(attributes.owner[attribute]), []).append((prefix, tree.value_of(attribute)))
    if declared.keys() <= {0}:
        return [scopes[0] | dict(declared.get(0, ()))], None
    known: dict[tuple[int, tuple[tuple[str, str], ...]], int] = {}
    scope_of, declarers = np.zeros(len(tree), np.int32), np.array(sorted(declared))
    for first, last in zip(tree.levels, tree.levels[1:], strict=False):
        scope_of[first:last] = scope_of[tree.parent[first:last]] if first else 0
        for element in declarers[slice(*declarers.searchsorted([first, last]))].tolist():
            key = int(scope_of[element]), tuple(declared[element])
            if key not in known:
                known[key] = len(scopes)
                scopes.append(scopes[key[0]] | dict(key[1]))
            scope_of[element] = known[key]
    return scopes, scope_of


def undeclared_prefixes(tree: Tree, namespaces: Namespaces) -> Findings:
    def finding(name: str, place: Place) -> Finding:
        prefix = name.rpartition(":")[0]
        hint = f'declare it on the root, as `xmlns:{prefix}="{XSI if prefix == "xsi" else "..."}"`, or remove it'
        return Finding(f"the prefix of {quote(name)} is not declared", place, hint=hint)

    def lacking(names: Names) -> Indices:
        is_undeclared = [namespace_of(name) == UNDECLARED for name in names.distinct]
        return indices_of(np.array(is_undeclared)[names.codes]) if any(is_undeclared) else np.zeros(0, int)

    elements = tree.in_file_order(lacking(namespaces.elements))
    yield from fold(elements, lambda one: finding(tree.names[tree.name[one]], tree.place(one)))
    yield from fold(
        lacking(namespaces.attributes), lambda one: finding(tree.attribute_name(one), tree.attribute_place(one))
    )
