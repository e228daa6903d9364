"""Runs the shared checks on a file's data sets, one data set at a time, so that only one mesh is held."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace

from meshlint.core.finding import Finding, Items, joined_findings
from meshlint.core.format import Context
from meshlint.core.rule import Rule, forget_shared_work
from meshlint.data.array_checks import checked
from meshlint.data.dataset import Dataset
from meshlint.data.digest import mesh_digest
from meshlint.data.outline import Outline
from meshlint.data.steps import Step, check_steps
from meshlint.mesh.rules.table import MESH_RULES, NORMAL_RULES

DatasetCheck = Callable[[Dataset], Iterable[Finding]]
Datasets = Iterable[Dataset | Callable[[], Dataset | None]]
"""A function stands for a data set that is read only when its turn comes, and is dropped after it."""

SHAPE_RULES = frozenset(rule.id for name, rule in MESH_RULES.items() if name not in NORMAL_RULES)
NO_FINITE_VALUE = "mesh/no-finite-value"
_ON_FIELDS = (NO_FINITE_VALUE, *(MESH_RULES[name].id for name in NORMAL_RULES))


def loaded(datasets: Datasets) -> Iterator[Dataset]:
    for entry in datasets:
        if isinstance(entry, Dataset):
            yield entry
        elif dataset := entry():
            yield dataset
            forget_shared_work(checked(dataset).dataset)
            forget_shared_work(dataset)


class ItemCounter:
    """Counts points and cells through the data sets of one time step."""

    def __init__(self) -> None:
        self._before, self._next = Counter[str](), Counter[str]()
        self._step: int | None = None

    def enter(self, dataset: Dataset) -> None:
        self._before = self._next if dataset.step == self._step else Counter()
        self._next = self._before + Counter(point=dataset.point_total, cell=dataset.cell_total)
        self._step, self._dataset = dataset.step, dataset

    def shifted(self, finding: Finding) -> Finding:
        if not (items := finding.items):
            return finding
        shift = min(self._before[items.kind], 1 << 62)
        return replace(finding, items=Items(items.kind, items.indices.astype(int) + shift, ((self._dataset, shift),)))


def with_sharers(message: str, steps: int) -> str:
    return f"{message} (in the mesh that {steps:,} steps share)" if steps > 1 else message


def run_checks(context: Context, datasets: Datasets, checks: Mapping[Rule, DatasetCheck]) -> dict[Rule, list[Finding]]:
    """The findings of these checks, and of those on the arrays. The context's observers see each data set too."""
    found: list[tuple[Rule, Finding, object]] = []
    sharers: dict[object, set[int | None]] = {}
    runs: dict[int, dict[int, Step]] = {}
    digests: dict[object, object] = {}
    counter = ItemCounter()
    for given in loaded(datasets):
        dataset, faults = checked(given)
        counter.enter(dataset)
        found += [(rule, finding, None) for rule, findings in faults.items() for finding in findings]
        key = _mesh_key(dataset, digests)
        dataset.is_repeat = is_repeat = key is not None and key in sharers
        sharers.setdefault(key, set()).add(dataset.step)
        shapes = context.shapes if dataset.step is None else None
        digest = mesh_digest(dataset) if shapes else None
        is_known = context.skips_shapes or bool(
            shapes and digest and shapes.is_known(digest, [rule.id for rule in checks])
        )
        before = len(found)
        for rule, check in checks.items():
            if rule.id in _ON_FIELDS:
                found += [(rule, counter.shifted(finding), None) for finding in check(dataset)]
            elif not is_repeat and not (is_known and rule.id in SHAPE_RULES):
                found += [(rule, counter.shifted(finding), key) for finding in check(dataset)]
        if shapes and digest and not is_known:
            shapes.remember(is_sound=not any(rule.id in SHAPE_RULES for rule, _, _ in found[before:]))
        if dataset.step is not None:
            step = Step(f"step {dataset.step}", dataset.time, dataset.step_place or dataset.place, Outline())
            runs.setdefault(dataset.run, {}).setdefault(dataset.step, step).outline.add(dataset)
        for observe in context.observers:
            observe(dataset, counter.shifted)
    for steps in runs.values():
        check_steps(context, list(steps.values()))
    by_rule: dict[Rule, list[Finding]] = {}
    for rule, finding, key in found:
        message = with_sharers(finding.message, len(sharers[key] - {None}) if key else 1)
        by_rule.setdefault(rule, []).append(replace(finding, message=message))
    return _once_for_all_steps(by_rule, context) if runs else by_rule


def _mesh_key(dataset: Dataset, digests: dict[object, object]) -> object:
    """What the data sets of a file have in common if they have the same mesh. `digests` holds it by source."""
    source = dataset.mesh_source
    if source is None:
        return None if dataset.step is None else mesh_digest(dataset)
    if source not in digests:
        digests[source] = (dataset.step is not None and mesh_digest(dataset)) or source
    return digests[source]


def _once_for_all_steps(found: dict[Rule, list[Finding]], context: Context) -> dict[Rule, list[Finding]]:
    """A mistake in the program that writes a run is at every step."""

    def joined(rule: Rule, findings: list[Finding]) -> list[Finding]:
        alike: dict[object, dict[object, Finding]] = {}
        for one in findings:
            if rule.id != NO_FINITE_VALUE or not any(title in one.message for title in context.diverged):
                alike.setdefault((one.hint, one.is_note), {}).setdefault((one.place, one.message), one)
        return [joined_findings(list(group.values())) for group in alike.values()]

    return {rule: findings if rule.id in SHAPE_RULES else joined(rule, findings) for rule, findings in found.items()}
