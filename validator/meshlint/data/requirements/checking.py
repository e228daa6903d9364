"""Holds each data set of a file to the requirements that apply to it."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np

from meshlint.arrays.blocks import joined
from meshlint.core.finding import MOST_ITEMS, Finding, Findings, Items, joined_findings
from meshlint.core.format import Context
from meshlint.core.place import FILE_START, Place
from meshlint.core.rule import Rule
from meshlint.core.wording import amount, did_you_mean, quote, series
from meshlint.data.contents import MOST_GRID_POINTS, cells_by_type, element_of_cell, shape_of
from meshlint.data.dataset import Dataset
from meshlint.data.requirements import rules, shapes
from meshlint.data.requirements.fields import absent_field, field_faults
from meshlint.data.requirements.model import FieldNeeds, Requirement
from meshlint.data.requirements.shapes import CannotCheck
from meshlint.mesh.analysis import Analysis
from meshlint.mesh.sketches import element_sketch

_PROPERTIES = {
    "connected": (rules.CONNECTED, shapes.connected),
    "conforming": (rules.CONFORMING, shapes.conforming),
    "watertight": (rules.WATERTIGHT, shapes.watertight),
    "outward": (rules.OUTWARD, shapes.outward),
    "intersection-free": (rules.INTERSECTION_FREE, shapes.intersection_free),
}
_SAME_SHAPE = {"voxel": "hexahedron", "pixel": "quad"}


def unchecked(keys: Iterable[str], reason: str, place: Place = FILE_START) -> Finding:
    message = f"{series(map(quote, dict.fromkeys(keys)))} cannot be checked: {reason}"
    return Finding(message, place, hint="remove the cause, or narrow the requirement's `files`")


class Inspection:
    """An observer of one file's data sets. `conclude` reports what it has found."""

    def __init__(self, context: Context, tables: Sequence[Requirement], *, is_block: bool) -> None:
        """A block of a composite leaves `groups` to the file that names it."""
        self._context, self._tables, self._is_block = context, tables, is_block
        self._groups: Counter[str] = Counter()
        self._found: list[tuple[Rule, object, Finding, bool]] = []
        self._place: Place | None = None
        self._has_steps = self._has_content = False

    def __call__(self, dataset: Dataset, shifted: Callable[[Finding], Finding]) -> None:
        self._place, self._has_steps = self._place or dataset.place, self._has_steps or dataset.step is not None
        for name, size in dataset.groups:
            self._groups[name] += size
        if not dataset.point_total and not dataset.cell_total:  # a piece may well be empty
            return
        self._has_content = True
        for table in self._tables:
            for key, rule, check in self._checks(table, dataset):
                is_lone_field = rule in (rules.POINT_DATA, rules.CELL_DATA) and dataset.step is None
                try:
                    for finding in check() if self._context.is_shown(rule) else ():
                        self._found.append(
                            (
                                rule,
                                (key, finding.hint if dataset.step is None else finding.values),
                                shifted(finding),
                                is_lone_field,
                            )
                        )
                except CannotCheck as reason:
                    self._found.append((rules.UNCHECKED, key, unchecked([key], str(reason), dataset.place), False))

    def _checks(self, table: Requirement, dataset: Dataset) -> Iterable[tuple[str, Rule, Callable[[], Findings]]]:
        for on, rule, needs in (
            ("point", rules.POINT_DATA, table.point_data),
            ("cell", rules.CELL_DATA, table.cell_data),
        ):
            yield from ((f"{on}-data.{name}", rule, partial(_field, dataset, on, name, needs[name])) for name in needs)
        if dataset.is_repeat:
            return
        if table.cell_types:
            yield "cell-types", rules.CELL_TYPES, partial(_cell_types, dataset, table.cell_types)
        for key, (rule, check) in _PROPERTIES.items():
            yield from [(key, rule, partial(_on_shape, dataset, check))] if key in table.keys else []
        for measure, bounds in table.quality.items():
            check = partial(shapes.within_bounds, measure=measure, bounds=bounds)
            yield f"quality.{measure}", rules.QUALITY, partial(_on_shape, dataset, check)

    def conclude(self, *, is_broken: bool) -> None:
        """`is_broken` says that the file fails anyway, so that what could not be checked need not be told."""
        context, is_set = self._context, bool(self._context.members)
        alike: dict[tuple[Rule, object], list[Finding]] = {}
        for rule, key, finding, is_lone_field in self._found:
            # Beside its steps, a run may hold the bare mesh that they share.
            if not (is_lone_field and self._has_steps) and not (is_broken and rule is rules.UNCHECKED):
                alike.setdefault((rule, key), []).append(finding)
        for (rule, _), findings in alike.items():
            context.report(rule, joined_findings(findings))
        blocks = context.traits.get("groups")
        if not is_broken and not self._is_block and (blocks is not None or (self._place and not is_set)):
            self._groups.update(blocks or {})
            wanted = dict.fromkeys(name for table in self._tables for name in table.groups)
            context.report(rules.GROUPS, [self._absent_group(name) for name in wanted if not self._groups[name]])
        tables = [table for table in self._tables if self._place or table.files]
        keys = [key for table in tables for key in table.keys if key != "groups" or not self._place]
        if keys and not self._has_content and not is_set and not is_broken and not (self._is_block and self._place):
            context.report(
                rules.UNCHECKED, unchecked(keys, "the mesh is empty" if self._place else "the file holds no mesh")
            )

    def _absent_group(self, name: str) -> Finding:
        present = [one for one, size in self._groups.items() if size]
        message = f"the group {quote(name)} is empty" if name in self._groups else f"there is no group {quote(name)}"
        message += f"; the mesh has {series(map(quote, present), most=12) or 'none'}"
        hint = did_you_mean(name, present, 0.6) or 'name the region; in Gmsh, with `Physical Surface("NAME") = {...};`'
        return Finding(message, self._place or FILE_START, hint=hint, values=(name,))


def _field(dataset: Dataset, on: str, name: str, needs: FieldNeeds) -> Findings:
    fields = [field for where, field in dataset.fields() if (where, field.header.name) == (on, name)]
    if not fields and dataset.has_all_arrays:
        yield absent_field(dataset, on, name)
    for field in fields:
        yield from field_faults(dataset, on, field, needs)
    has_bounds = needs.min is not None or needs.max is not None
    if not all(field.array and (field.header.type.kind not in ("string", "bit") or not has_bounds) for field in fields):
        raise CannotCheck("the field has no numbers that can be read")
    if not fields and not dataset.has_all_arrays:
        raise CannotCheck("some fields could not be read")


def _on_shape(dataset: Dataset, check: Callable[[Analysis], Findings]) -> Findings:
    analysis = shape_of(dataset)
    if not analysis and dataset.grid_size and dataset.point_total > MOST_GRID_POINTS:
        raise CannotCheck(f"the grid has over {MOST_GRID_POINTS:,} points, and no positions of its own")
    if not analysis or not np.isfinite(analysis.positions).any():
        raise CannotCheck("the points have no positions")
    if not analysis.dimensions:
        raise CannotCheck("the mesh has no faces and no solids")
    if not analysis.is_complete:
        raise CannotCheck("some cells are broken")
    return check(analysis)


def _cell_types(dataset: Dataset, allowed: Sequence[str]) -> Findings:
    kinds = [kind for kind in cells_by_type(dataset) if len(kind[2])]
    if not kinds:
        raise CannotCheck("the mesh has no cells")
    highest, accepted = max(dimension for _, dimension, _ in kinds), {_SAME_SHAPE.get(name, name) for name in allowed}
    accepted |= {"triangle", "quad"} if "polygon" in allowed else set()
    wrong = [
        (name, cells)
        for name, dimension, cells in kinds
        if dimension == highest and _SAME_SHAPE.get(name, name) not in accepted
    ]
    if not wrong:
        return
    counts: Counter[str] = Counter()
    for name, cells in wrong:
        counts[name] += len(cells)
    analysis = shape_of(dataset) if not dataset.grid_size else None
    element = next(iter(element_of_cell(analysis, int(wrong[0][1][0]))), None) if analysis else None
    found = series(f"{amount(count, 'cell')} of the type `{name}`" for name, count in counts.items())
    yield Finding(
        f"the mesh has {found}, but only {series(map(quote, allowed))} {'is' if len(allowed) == 1 else 'are'} allowed",
        analysis.cells.place(element) if analysis and element is not None else dataset.place,
        hint="mesh it again with those types, or allow these too",
        sketch=element_sketch(analysis, analysis.cells, element) if analysis and element is not None else None,
        count=counts.total(),
        items=Items("cell", np.sort(joined([np.asarray(cells[:MOST_ITEMS]) for _, cells in wrong]))),
    )
