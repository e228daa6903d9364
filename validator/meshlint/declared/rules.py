"""Makes rules of the checks that a format file declares."""

import tomllib
from collections.abc import Callable, Container, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from meshlint.core.finding import Findings
from meshlint.core.rule import Category, Rule
from meshlint.declared import count_checks, reference_checks
from meshlint.declared.declarations import RuleDeclaration, declaration_of
from meshlint.declared.nodes import Document, nodes_of
from meshlint.declared.paths import NodePath
from meshlint.declared.scopes import Scopes

_CHECKS: dict[str, tuple[Callable[[Scopes, RuleDeclaration], Findings], Category, str, str, str]] = {
    "count": (
        count_checks.count, "count", "{declared} gives the number of {items}{values}.",
        '<points n="3"><p/><p/></points>', '<points n="2"><p/><p/></points>',
    ),
    "width": (count_checks.width, "count", "Every {rows} has {width} values.", "<p>0 0</p>", "<p>0 0 1</p>"),
    "one-to-one": (
        count_checks.one_to_one, "count", "There is one {items} for each {owners}.",
        "<p/><p/> <normal/>", "<p/><p/> <normal/><normal/>",
    ),
    "index": (
        reference_checks.index, "index", "Every value of {values} names one of {items}{size}, counted from {first}.",
        "<p/><p/><p/> <f>0 1 3</f>", "<p/><p/><p/> <f>0 1 2</f>",
    ),
    "unique": (
        reference_checks.unique, "reference", "No value of {values} occurs twice.",
        '<p id="1"/><p id="01"/>', '<p id="1"/><p id="2"/>',
    ),
    "reference": (
        reference_checks.reference, "reference", "Every value of {values} is one of {keys}.",
        '<p id="a"/> <use ref="b"/>', '<p id="a"/> <use ref="a"/>',
    ),
}  # fmt: skip
"""For each check: its function and category, and the summary and examples of a rule that gives none."""
WHY = "A program that trusts the file reads the wrong data, or crashes."


def declared_rules(
    family: str,
    declarations: Sequence[RuleDeclaration],
    document_of: Callable[[Any], Document],
    on_cells: Container[str] = (),
) -> dict[str, Rule]:
    """The rules by their names. Declarations with one id are one rule, which the first of them describes.

    `on_cells` names the rules whose values are the corners of the mesh's cells.
    """
    by_id: dict[str, list[RuleDeclaration]] = {}
    for declaration in declarations:
        by_id.setdefault(declaration.id, []).append(declaration)
    rules = {}
    for id, (first, *others) in by_id.items():
        _, category, pattern, bad, good = _CHECKS[first.check]
        keys = {
            key: f"`{value.text}`" if isinstance(value, NodePath) else value or "" for key, value in vars(first).items()
        }
        summary = first.summary or pattern.format(**keys | {"first": first.first})
        is_index_range = first.check == "index" and id in on_cells
        check = partial(_check, [first, *others], document_of, is_index_range)
        texts = (" ".join(summary.split()), " ".join((first.why or WHY).split()), first.bad or bad, first.good or good)
        rules[id] = Rule(
            f"{family}/{id}",
            first.severity,
            category,
            *texts,
            check=check,
            holds_back=first.check in ("count", "width"),
            shared_rule="mesh/index-range" if is_index_range else None,
        )
    return rules


def _check(
    declarations: list[RuleDeclaration], document_of: Callable[[Any], Document], on_cells: bool, model: object
) -> Findings:
    nodes = nodes_of(document_of(model))
    for declaration in declarations:
        if not nodes.may_find(declaration.within, declaration.declared or declaration.rows or declaration.values):
            continue
        scopes = Scopes(nodes, declaration.within)
        if len(scopes):
            hint = declaration.hint or declarations[0].hint
            findings = list(_CHECKS[declaration.check][0](scopes, declaration))
            yield from (
                replace(one, hint=hint or one.hint, items=one.items if on_cells else None)
                for one in (*scopes.complaints, *findings)
            )


def built_in_rules(module_file: str, on_cells: Container[str] = ()) -> dict[str, Rule]:
    """The rules of the `format.toml` beside a module, for a format whose model has an `XmlDocument` as `document`."""
    declared = declaration_of(tomllib.loads(Path(module_file).with_name("format.toml").read_text("utf-8")))
    return declared_rules(declared.name, declared.rules, lambda model: model.document, on_cells)
