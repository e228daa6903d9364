"""Gives each element its declaration and type."""

from collections.abc import Callable
from functools import cache
from itertools import pairwise

import numpy as np
import numpy.typing as npt

from meshlint.arrays.blocks import FEW, indices_of
from meshlint.arrays.grouping import factorize, run_starts
from meshlint.arrays.indexing import is_absent, is_present, steps
from meshlint.arrays.types import Indices, Integers
from meshlint.xml.parse.namespaces import XSI, Namespaces, expanded
from meshlint.xml.parse.tree import Tree, local
from meshlint.xml.xsd.compiled import CompiledSchema
from meshlint.xml.xsd.plan import Plan

UNKNOWN, UNCHECKED = -2, -1
INSTANCE_TYPE, NIL = expanded(XSI, "type"), expanded(XSI, "nil")


def assign_types(tree: Tree, names: Namespaces, compiled_schema: CompiledSchema, root: int) -> tuple[Indices, Indices]:
    """Gives (elements,) each one's index into the plan's declarations, and into its types.

    The declaration is UNKNOWN for an element that its parent does not allow. Both are UNCHECKED below such an element
    or a skipping wildcard, and the type also where only xmlschema can tell it.
    """
    plan, codes, distinct = compiled_schema.plan, names.elements.codes, names.elements.distinct
    small: npt.DTypeLike = np.int16 if max(len(plan.declarations), len(plan.types)) < 1 << 15 else np.int32
    declaration, type = np.full(len(tree), root, small), np.full(len(tree), plan.declarations[root].type, small)
    overrides = _overrides(tree, names, compiled_schema)

    @cache
    def declaration_of(key: int) -> int:
        parent_type, name = divmod(key, len(distinct))
        return UNCHECKED if is_absent(parent_type) else child_declaration(plan, parent_type, distinct[name])

    if len(tree) <= FEW and not overrides:
        declarations, types = [root], [plan.declarations[root].type]
        for parent, code in zip(tree.parent[1:].tolist(), codes[1:].tolist(), strict=True):
            declarations.append(declaration_of(types[parent] * len(distinct) + code))
            types.append(plan.declarations[declarations[-1]].type if is_present(declarations[-1]) else UNCHECKED)
        return np.array(declarations, small), np.array(types, small)
    type_of = np.array([*(one.type for one in plan.declarations), UNCHECKED, UNCHECKED], small)
    bounds = tree.levels.tolist()
    for first, last in pairwise(bounds):
        if first:
            heads = first + run_starts(tree.parent[first:last], codes[first:last])
            found = _looked_up(type[tree.parent[heads]].astype(np.int64) * len(distinct) + codes[heads], declaration_of)
            lengths = steps(heads, last)
            declaration[first:last] = found.astype(small).repeat(lengths)
            type[first:last] = type_of[found].repeat(lengths)
        for element, override in overrides.items():
            if first <= element < last and is_present(declaration[element]):
                type[element] = override
    return declaration, type


def child_declaration(plan: Plan, parent_type: int, name: str) -> int:
    parent = plan.types[parent_type]
    if name in parent.children:
        return parent.children[name]
    wildcard = next((one for one in parent.wildcards if one.matches(name)), None)
    if wildcard is None:
        return UNKNOWN
    if wildcard.process == "skip":
        return wildcard.declaration
    return plan.elements.get(name, plan.undeclared if wildcard.process == "lax" else UNKNOWN)


def _looked_up(keys: Integers, function: Callable[[int], int]) -> Integers:
    if len(keys) <= FEW:
        return np.array([function(key) for key in keys.tolist()])
    codes, firsts = factorize(keys)
    return np.array([function(key) for key in keys[firsts].tolist()])[codes]


def _overrides(tree: Tree, names: Namespaces, compiled_schema: CompiledSchema) -> dict[int, int]:
    """The types that `xsi:type` and `xsi:nil` give elements. Whether they may is for xmlschema to say."""
    overrides: dict[int, int] = {}
    for wanted in (INSTANCE_TYPE, NIL):
        is_wanted = [name == wanted for name in names.attributes.distinct]
        for attribute in indices_of(np.array(is_wanted)[names.attributes.codes]).tolist() if any(is_wanted) else ():
            value, element = tree.value_of(attribute).strip(), int(tree.attributes.owner[attribute])
            if wanted == INSTANCE_TYPE:
                named = compiled_schema.type_numbers.get(local(value), []) if value else []
                overrides[element] = named[0] if len(named) == 1 else UNCHECKED
            elif value in ("true", "1"):
                overrides[element] = UNCHECKED
    return overrides
