"""Finds the paths of a format file that its schema or grammar shows can match nothing."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

from meshlint.arrays.indexing import is_present
from meshlint.core.wording import did_you_mean, quote, series
from meshlint.declared.declarations import FormatDeclaration, MeshDeclaration, RuleDeclaration, WrongKey
from meshlint.declared.paths import NodePath, Step
from meshlint.xml.parse.namespaces import local_of
from meshlint.xml.xsd.plan import Plan

Kind = tuple[str, Hashable]
"""An element's name and type. An attribute is `@name` and its element's kind."""
ANYTHING: Kind = ("*", None)


@dataclass
class Outline:
    """What each kind of element may hold. ANYTHING stands for what a wildcard lets in."""

    roots: set[Kind]
    children: dict[Kind, set[Kind]] = field(default_factory=dict)
    attributes: dict[Kind, set[str]] = field(default_factory=dict)

    @staticmethod
    def of_plan(plan: Plan, root: str | None) -> "Outline":
        def kind(name: str, declaration: int) -> Kind:
            type = plan.declarations[declaration].type
            return (local_of(name), type) if is_present(type) else ANYTHING

        family = [[type] for type in plan.types]
        for type in plan.types:
            base = type.base
            while is_present(base) and type not in family[base][1:]:
                family[base].append(type)
                base = plan.types[base].base
        outline = Outline({kind(*pair) for pair in plan.elements.items() if root in (None, local_of(pair[0]))})
        pending = list(outline.roots)
        while pending:
            parent = pending.pop()
            if parent not in outline.children and isinstance(parent[1], int):
                types = family[parent[1]]
                found = {kind(*pair) for type in types for pair in type.children.items()}
                outline.children[parent] = found | ({ANYTHING} if any(type.wildcards for type in types) else set())
                outline.attributes[parent] = {local_of(name) for type in types for name in type.attributes}
                outline.attributes[parent] |= {"*"} if any(type.any_attribute for type in types) else set()
                pending += found
        return outline

    def follow(self, start: set[Kind], path: NodePath, key: str) -> set[Kind]:
        """The kinds that a path can find. Raises `WrongKey` if there are none."""
        found: set[Kind] = set()
        advice = ""
        for steps in path.alternatives:
            kinds = start
            for step in steps:
                offered = self._offered(kinds, step)
                kinds = {kind for kind in offered if step.name in ("*", kind[0].lstrip("@")) or kind == ANYTHING}
                for condition in step.conditions if kinds else ():
                    if not condition.is_negated:
                        self.follow(kinds, condition.path, key)
                if not kinds:
                    advice = advice or _advice(step, sorted({name.lstrip("@") for name, _ in offered}))
                    break
            found |= kinds
        if not found:
            raise WrongKey(key, f"the path `{path.text}` can match nothing, so it would check nothing: {advice}")
        return found

    def _offered(self, kinds: set[Kind], step: Step) -> set[Kind]:
        if step.axis in ("root", "self"):
            return self.roots if step.axis == "root" else kinds
        if step.axis == "target":
            with_id = {kind for kind, names in self.attributes.items() if names & {"id", "*"}}
            return with_id | (self._below(self.roots) & {ANYTHING})
        if ANYTHING in kinds:
            return {ANYTHING}
        if step.axis == "attribute":
            pairs = ((name, kind) for kind in kinds for name in self.attributes.get(kind, ()))
            return {ANYTHING if name == "*" else (f"@{name}", kind) for name, kind in pairs}
        if step.axis == "parent":
            owners = {kind for kind in self.children if any(owner == kind for _, owner in kinds)}
            return owners | {kind for kind, children in self.children.items() if children & kinds}
        if step.axis == "child":
            return {child for kind in kinds for child in self.children.get(kind, ())}
        return self._below(kinds) | (kinds if step.axis == "anywhere" else set())

    def _below(self, kinds: set[Kind]) -> set[Kind]:
        found: set[Kind] = set()
        while kinds := {child for kind in kinds for child in self.children.get(kind, ())} - found:
            found |= kinds
        return found


def _advice(step: Step, names: list[str]) -> str:
    if step.name == "*":
        return "no element has an `id`" if step.axis == "target" else "it leads out of the document"
    problem = f"there is no {'attribute' if step.axis == 'attribute' else 'element'} {quote(step.name)} there"
    choices = f"there can be {series(map(quote, names), 'or')}" if names else "there can be none"
    return f"{problem}; {did_you_mean(step.name, names, 0.6) or choices}"


def check_paths(declared: FormatDeclaration, outline: Outline) -> None:
    """Raises `WrongKey` for the first path that can match nothing."""
    tables: list[tuple[str, RuleDeclaration | MeshDeclaration]] = [(f"rules[{one.id}]", one) for one in declared.rules]
    tables += [(f"mesh[{number}]", one) for number, one in enumerate(declared.mesh, 1)]
    for name, table in tables:
        scopes = outline.follow(outline.roots, table.within, f"{name}.within") if table.within else outline.roots
        for key, path, origin in _paths(table):
            start = outline.follow(scopes, origin, f"{name}.{key}") if origin else scopes
            outline.follow(start, path, f"{name}.{key}")


def _paths(table: RuleDeclaration | MeshDeclaration) -> Iterator[tuple[str, NodePath, NodePath | None]]:
    """Each key that holds a path, the path, and the path that it starts from if that is not the scope."""
    for key, value in vars(table).items():
        if isinstance(value, NodePath) and key != "within":
            yield key, value, table.points if isinstance(table, MeshDeclaration) and key == "ids" else None
        elif isinstance(value, tuple) and not isinstance(value, NodePath) and isinstance(table, MeshDeclaration):
            origins = [table.points] if key == "coordinates" else table.cell_paths
            yield from ((key, path, origin) for path in value for origin in origins)
        elif key == "cells" and value:
            yield from ((f"cells.{type}", path, None) for type, path in value.items())
