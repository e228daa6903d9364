"""The checks that formats share, and how a format takes them as its own rules."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

from meshlint.core.finding import Finding, Findings
from meshlint.core.format import CURRENT, Context
from meshlint.core.rule import Rule, Severity, once_per_document, rules_in
from meshlint.core.source import Source
from meshlint.data import cell_checks, faults
from meshlint.data.dataset import Dataset
from meshlint.data.faults import shared
from meshlint.data.running import DatasetCheck, Datasets, ItemCounter, run_checks
from meshlint.data.to_mesh import analysis_of
from meshlint.mesh.analysis import Analysis
from meshlint.mesh.causes import common_cause
from meshlint.mesh.model import Mesh
from meshlint.mesh.rules.table import MESH_RULES, NORMAL_RULES


@dataclass(frozen=True)
class RuleOverride:
    """How a format takes a shared check."""

    severity: Severity
    why: str | None = None
    """What the fault does to the format's program, or why it is harmless there."""
    name: str | None = None
    """The rule's name in this format, if it differs."""
    hint: str | None = None
    """What to do in the format's own program, in place of the general advice."""
    fixable: bool = False


def _no_finite_value(dataset: Dataset) -> Findings:
    for on, (header, _, array, _) in dataset.fields():
        if array and array.size and not array.has_finite():
            message = f"the {on} field {header.title} has no finite value"
            hint = "the run may have diverged, or never set this field"
            yield Finding(f"{message}{dataset.suffix}", header.place, hint=hint)


_ON_CELLS_AND_FIELDS: dict[Rule, DatasetCheck] = {
    shared(
        "cell-type", "error", "value",
        summary="Every cell has a type that exists.", why="The cell is silently empty.",
        bad="type: 99", good="type: 10",
    ): cell_checks.cell_type,
    shared(
        "node-count", "error", "count",
        summary="Every cell has the number of nodes that its type needs.",
        why="Programs take nodes from the next cell, or from beyond the list.",
        bad="tetrahedron: 0 1 2", good="tetrahedron: 0 1 2 3",
    ): cell_checks.node_count,
    shared(
        "too-few-nodes", "warning", "count",
        summary="A polygon or a triangle strip has three nodes or more, and a polyline two.",
        why="With fewer there is nothing to draw, and some programs crash.",
        bad="polygon: 0 1", good="polygon: 0 1 2",
    ): cell_checks.too_few_nodes,
    shared(
        "index-range", "error", "index",
        summary="Every node of a cell names a point that exists.",
        why="Most programs load the mesh without a word, and later read memory that is not the mesh's.",
        bad="3 points\ntriangle: 1 2 3", good="3 points\ntriangle: 0 1 2",
    ): cell_checks.index_range,
    shared(
        "no-finite-value", "warning", "value",
        summary="Every field has a finite value somewhere. Some NaN among others is a mask, and passes.",
        why="A field that is all NaN or infinite is the result of a run that has diverged.",
        bad="pressure: nan nan nan", good="pressure: 1 nan 3",
    ): _no_finite_value,
}  # fmt: skip


def _on_mesh(rule: Rule, dataset: Dataset) -> Findings:
    needs_normals = rule.id.removeprefix("mesh/") in NORMAL_RULES and not dataset.mesh
    if needs_normals and not any(field.role == "Normals" for _, field in dataset.fields()):
        return
    if rule.check and (analysis := analysis_of(dataset)):
        for finding in rule.check(analysis):
            cause = common_cause(analysis) if rule.severity != "note" else None
            yield replace(finding, hint=cause) if cause else finding


_ON_ARRAYS = rules_in(faults)
_CHECKS = _ON_CELLS_AND_FIELDS | {rule: partial(_on_mesh, rule) for rule in MESH_RULES.values()}
SHARED_RULES = {rule.id.removeprefix("mesh/"): rule for rule in (*_ON_ARRAYS, *_CHECKS)}
"""By name, in the order in which they run."""
_ONLY_ON_DATASETS = [name for name in SHARED_RULES if name not in MESH_RULES]


def in_each(datasets: Sequence[Dataset], check: DatasetCheck) -> Findings:
    """A check's findings in all data sets of a file, with their items counted through those of one time step."""
    counter = ItemCounter()
    for dataset in datasets:
        counter.enter(dataset)
        yield from map(counter.shifted, check(dataset))


@lru_cache(256)
def _once(datasets: Callable[[Any], Datasets]) -> Callable[[Any], list[Any]]:
    return once_per_document(lambda document: list(datasets(document)))


def dataset_rules(
    family: str,
    datasets: Callable[[Any], Datasets],
    overrides: Mapping[str, RuleOverride] | None = None,
    *,
    without: Iterable[str] = (),
    after: Iterable[Rule] = (),
) -> tuple[Rule, ...]:
    """Every shared check on numbers, lengths, indices, fields and shapes, with the prefix `family`.

    `datasets` gives the data sets of a document. `overrides` holds the format's own severities, by rule name, and
    `without` names the checks that cannot apply to it. None runs on a file in which one of `after` found something.
    """
    overrides, left_out, given = overrides or {}, set(without), _once(datasets)
    if unknown := (overrides.keys() | left_out) - SHARED_RULES.keys():
        raise ValueError(f"there is no mesh rule {min(unknown)!r}")

    @once_per_document
    def findings(document: object) -> dict[Rule, list[Finding]]:
        context = CURRENT.get() or Context(Source(b"", b""))
        wanted = [rule for rule, own in adopted.items() if own.severity != "note" or context.is_shown(own)]
        return run_checks(context, given(document), {rule: _CHECKS[rule] for rule in wanted if rule in _CHECKS})

    def adopt(name: str, rule: Rule) -> Rule:
        own = overrides.get(name, RuleOverride(rule.severity))
        return replace(
            rule,
            id=f"{family}/{own.name or name}",
            why=own.why or rule.why,
            severity=own.severity,
            fixable=own.fixable,
            check=lambda document: (
                replace(one, hint=own.hint or one.hint) for one in findings(document).get(rule, ())
            ),
            after=tuple(after),
        )

    adopted = {rule: adopt(name, rule) for name, rule in SHARED_RULES.items() if name not in left_out}
    return tuple(adopted.values())


def mesh_rules(
    family: str,
    meshes: Callable[[Any], Iterable[Mesh | Dataset]],
    choices: Mapping[str, RuleOverride] | None = None,
    *,
    without: Iterable[str] = (),
    after: Iterable[Rule] = (),
) -> tuple[Rule, ...]:
    """Like `dataset_rules`, but only the checks on shapes, for a format that builds its meshes itself.

    It also gets those other checks that `choices` names.
    """
    left_out = (*without, *(name for name in _ONLY_ON_DATASETS if name not in (choices or {})))
    return dataset_rules(family, _as_datasets(meshes), choices, without=left_out, after=after)


@lru_cache(256)
def _as_datasets(meshes: Callable[[Any], Iterable[Mesh | Dataset]]) -> Callable[[Any], list[Dataset]]:
    return lambda document: [Dataset(mesh=one) if isinstance(one, Mesh) else one for one in meshes(document)]


def analyses_of(meshes: Callable[[Any], Iterable[Mesh | Dataset]]) -> Callable[[object], list[Analysis]]:
    """A function that gives the analyses which the rules of `mesh_rules` work on."""
    given = _once(_as_datasets(meshes))
    return lambda document: [analysis for dataset in given(document) if (analysis := analysis_of(dataset))]
