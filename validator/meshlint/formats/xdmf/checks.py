"""XDMF: the walk through its grids, and the rules in the order in which they run."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import count
from operator import attrgetter

from meshlint.arrays.indexing import is_present
from meshlint.core.finding import Finding, Findings
from meshlint.core.format import Context
from meshlint.core.limits import Unreadable
from meshlint.core.place import Place
from meshlint.core.rule import rules_in
from meshlint.core.wording import amount, nearest, quote
from meshlint.data import steps
from meshlint.data.dataset import Dataset, Group
from meshlint.data.faults import BAD_NUMBER, COUNT_MISMATCH, MISSING_PART, FaultLog
from meshlint.data.hdf5 import nodes as hdf5
from meshlint.data.rules import RuleOverride, dataset_rules
from meshlint.formats.xdmf import schema
from meshlint.formats.xdmf.grids import Grids
from meshlint.formats.xdmf.items import Items
from meshlint.formats.xdmf.nodes import Links, Node, nodes_of
from meshlint.formats.xdmf.schema import READER, SCHEMA
from meshlint.mesh.rules.table import NORMAL_RULES
from meshlint.text.numbers import parse_real
from meshlint.xml.parse.files import parse_file
from meshlint.xml.xsd.document import XmlDocument

_MOST_ELEMENTS, _MOST_GRIDS, _DEEPEST = 1_000_000, 200_000, 50


@dataclass
class XdmfFile:
    datasets: list[Callable[[], Dataset]]


def _misspelt_attributes(document: XmlDocument, root: Node) -> Findings:
    """The schema allows any attribute, since writers add their own. One that is nearly a known one is a slip."""
    for node in (one for one in root.iter() if isinstance(one, Node) and is_present(document.type[one.index])):
        known = document.types[document.type[node.index]].attributes
        for name in node.numbers.keys() - known.keys():
            if guess := nearest(name, known.keys() - node.numbers.keys(), 0.8):
                place = document.tree.attribute_place(node.numbers[name])
                message = f"the readers skip {quote(name)}; did you mean `{guess}`?"
                yield Finding(message, place, hint=f"rename it to `{guess}`")


def read(context: Context) -> XdmfFile | None:
    if b"HDF" in context.source.data:
        hdf5.start_early()
    parsed = parse_file(context, schema.with_schema_spelling(context.source.data))
    if not parsed or not (document := SCHEMA.validate(*parsed, context)):
        return None
    if len(document.tree) > _MOST_ELEMENTS:
        context.give_up(f"since the file has over {_MOST_ELEMENTS:,} elements", document.tree.place(0))
        return None
    root = nodes_of(document.tree, context.path, document.bad_attribute)
    with FaultLog(context) as faults:
        faults.add(SCHEMA.own_rules.unknown_attribute, _misspelt_attributes(document, root))
        walk = _Walk(faults, root)
        for one in root.iter("Information"):
            if isinstance(one, Node) and "Value" not in one.attrib and not one.content:
                message = "ParaView's XDMF 3 reader aborts on `Information` without a `Value`"
                faults.add(READER, Finding(message, one.place, hint='add `Value=""`'))
        domains = walk.links.children(root, "Domain")
        grids = [grid for domain in domains for grid in walk.links.children(domain, "Grid")]
        if not grids and not walk.links.incomplete and not context.found and not faults.has_any:
            faults.add(MISSING_PART, Finding("the file has no `Grid`", root.place, hint="put one into a `Domain`"))
        return XdmfFile(list(walk.datasets(grids, Dataset(), 0)))


class _Walk:
    def __init__(self, faults: FaultLog, root: Node) -> None:
        self._faults, self.links = faults, Links(faults)
        self._items = Items(self.links, root)
        self._grids, self._runs, self._visits = Grids(self.links, self._items), count(1), count(1)

    def datasets(self, grids: list[Node], traits: Dataset, depth: int) -> Iterator[Callable[[], Dataset]]:
        """Those of the plain grids among and below these. `traits` holds the step that they belong to."""
        for grid in grids:
            if next(self._visits) >= _MOST_GRIDS or depth > _DEEPEST:
                message = "the grids include each other without end, or are too many"
                raise Unreadable(schema.BROKEN_REFERENCE, Finding(message, grid.place, hint="include each grid once"))
            name, children = grid.word("Name"), self.links.children(grid, "Grid")
            own = replace(traits, groups=[*traits.groups, *([Group(name, 1)] if name else [])])
            own.suffix = f" of {quote(name)}" if name and len(grids) > 1 else traits.suffix
            if grid.word("GridType") == "Subset":
                self.links.not_evaluated(grid, "a `Subset`")
            elif grid.word("CollectionType") == "Temporal" and children:
                yield from self._steps(grid, children, own, depth)
            elif children or grid.word("GridType") in ("Collection", "Tree"):
                if grid.word("GridType") == "Collection" and not grid.word("CollectionType"):
                    message = "ParaView's XDMF 3 reader aborts on a collection without `CollectionType`"
                    self._faults.add(READER, Finding(message, grid.place, hint="say `Spatial` or `Temporal`"))
                yield from self.datasets(children, own, depth + 1)
            elif not grid.is_broken and (dataset := self._grids.read(grid, own)):
                yield dataset

    def _steps(self, run: Node, grids: list[Node], traits: Dataset, depth: int) -> Iterator[Callable[[], Dataset]]:
        listed, number = self._listed_times(run, len(grids)), next(self._runs)
        times = [listed[step] if listed else self._time(grid) for step, grid in enumerate(grids)]
        known = [time for time in times if time]
        self._faults.add(steps.REPEATED_STEP, steps.repeated_times(known, "so ParaView shows only one of its steps"))
        for step, (grid, time) in enumerate(zip(grids, times, strict=True)):
            own = replace(traits, step=step, run=number, time=time and time[0], step_place=grid.place)
            yield from self.datasets([grid], own, depth + 1)

    def _time(self, grid: Node) -> tuple[float, Place] | None:
        holders = (grid, *self.links.children(grid, "Grid")[:1])
        for time in (time for holder in holders for time in self.links.children(holder, "Time") if time.word("Value")):
            value, place = parse_real(time.word("Value").encode()), time.place_of("Value")
            if value == value:
                return value, place
            message = f"the time {quote(time.word('Value'))} is not a number"
            self._faults.add(BAD_NUMBER, Finding(message, place, hint="write a plain number, with a decimal point"))
        return None

    def _listed_times(self, run: Node, steps: int) -> list[tuple[float, Place]]:
        for time in self.links.children(run, "Time"):
            for item in filter(
                None, self._items.of(time, "times")[:1] if time.word("TimeType", "Type") == "List" else ()
            ):
                if item.array.size >= steps:
                    return [
                        (value, item.array.place(step)) for step, value in enumerate(item.array.reals(steps).tolist())
                    ]
                message = f"{amount(item.array.size, 'time')} are listed for {amount(steps, 'grid')}"
                self._faults.add(COUNT_MISMATCH, Finding(message, item.node.place, hint="list a time for each step"))
        return []


_INAPPLICABLE = ("open-face", "edge-order", "orphan-face", "unused-face", "row-width", "duplicate-id", "offsets")
RULES = (
    # The schema takes children in any order and number, and the reader says what is missing.
    *(rule for rule in SCHEMA.rules if not rule.id.startswith(("xdmf/missing-", "xdmf/misplaced-"))),
    *rules_in(schema, hdf5, steps),
    *dataset_rules(
        "xdmf",
        attrgetter("datasets"),
        {"zero-area-face": RuleOverride("note", "Contouring writes such triangles.")},
        without=(*_INAPPLICABLE, *NORMAL_RULES),
    ),
)
