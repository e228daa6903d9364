"""The faults in the numbers and lengths of arrays, which any format can have, and a place to gather them."""

from collections.abc import Iterable

from meshlint.core.finding import Finding, joined_findings
from meshlint.core.format import Context
from meshlint.core.rule import Category, Rule, Severity


class FaultLog:
    """Gathers findings, so that one cause that spoils many arrays becomes one diagnostic."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self._by_cause: dict[tuple[Rule, str | None, bool], list[Finding]] = {}

    def add(self, rule: Rule, findings: Finding | Iterable[Finding]) -> None:
        for finding in [findings] if isinstance(findings, Finding) else findings:
            self._by_cause.setdefault((rule, finding.hint, finding.is_note), []).append(finding)

    @property
    def has_any(self) -> bool:
        return bool(self._by_cause)

    def __enter__(self) -> "FaultLog":
        return self

    def __exit__(self, *_error: object) -> None:
        for (rule, *_), findings in self._by_cause.items():
            self.context.report(rule, joined_findings(sorted(findings, key=lambda finding: finding.place.start)))


def shared(name: str, severity: Severity, category: Category, *, summary: str, why: str, bad: str, good: str) -> Rule:
    """A check that formats share. Each reports it under its own prefix."""
    id = f"mesh/{name}"
    return Rule(id, severity, category, summary, why, bad, good, holds_back=severity == "error", shared_rule=id)


BAD_NUMBER = shared(
    "bad-number", "error", "value",
    summary="Every value is a number, and every index a whole number.",
    why="Programs stop there, or silently take its first digits.",
    bad="point: 0 1,5 0", good="point: 0 1.5 0",
)  # fmt: skip
VALUE_RANGE = shared(
    "value-range", "error", "value",
    summary="Every value fits the type of its array.",
    why="Programs refuse it, or silently wrap it around: 300 as an 8-bit integer becomes 44.",
    bad="bytes: 0 300", good="bytes: 0 255",
)  # fmt: skip
WRONG_WIDTH = shared(
    "row-width", "error", "count",
    summary="Every point, and every other row of an array, has the number of values that the array calls for.",
    why="Programs take the missing values from the next row, so that all later ones are shifted.",
    bad="points: 0 0 0, 1 0", good="points: 0 0 0, 1 0 0",
)  # fmt: skip
COUNT_MISMATCH = shared(
    "count-mismatch", "error", "count",
    summary="Every array holds the values that its counts call for, and counts of the same thing agree.",
    why="Programs refuse the file, lose all that follows, or use memory that was never set.",
    bad="3 points\npressure: 1 2", good="3 points\npressure: 1 2 3",
)  # fmt: skip
SURPLUS_VALUES = shared(
    "surplus-values", "warning", "count",
    summary="No array holds more values than its counts call for.",
    why="The rest is dropped. If the count is what is wrong, cells vanish or values land on other points.",
    bad="2 points\npressure: 1 2 3", good="3 points\npressure: 1 2 3",
)  # fmt: skip
MISSING_PART = shared(
    "missing-part", "error", "schema",
    summary="A data set has every array that its points and cells need.",
    why="Programs refuse the file, or silently load it without its cells.",
    bad="cells, but no points", good="cells and points",
)  # fmt: skip
OFFSETS = shared(
    "offsets", "error", "index",
    summary="The offsets that cut a list of indices into cells never decrease, and end at the length of that list.",
    why="Cells get the wrong points, and a later filter crashes.",
    bad="6 indices\noffsets: 0 3 7", good="6 indices\noffsets: 0 3 6",
)  # fmt: skip
POLYHEDRON_FACES = shared(
    "polyhedron-faces", "error", "count",
    summary="Every polyhedron has faces, and their counts agree with what is listed.",
    why="The cell is silently loaded without faces, or with wrong ones.",
    bad="5 faces: 0 2 1, 0 1 3, 1 2 3, 0 3 2", good="4 faces: 0 2 1, 0 1 3, 1 2 3, 0 3 2",
)  # fmt: skip
BYTE_ORDER = shared(
    "byte-order", "error", "value",
    summary="Binary indices and counts are in the byte order that the file declares.",
    why="Programs take 8 for 134,217,728, and crash.",
    bad="little-endian cells, declared big-endian", good="little-endian cells, declared little-endian",
)  # fmt: skip
SWAPPED_VALUES = shared(
    "swapped-values", "warning", "value",
    summary="Binary values do not look as if their bytes were in the wrong order: absurd, but ordinary if swapped.",
    why="Programs silently load garbage, such as 4.6e-41 for 1.",
    bad="little-endian points, declared big-endian", good="little-endian points, declared little-endian",
)  # fmt: skip
DUPLICATE_ID = shared(
    "duplicate-id", "error", "reference",
    summary="Where points or cells have ids, no id occurs twice.",
    why="One of the two silently replaces the other.",
    bad="point 1: 0 0 0\npoint 1: 1 0 0", good="point 1: 0 0 0\npoint 2: 1 0 0",
)  # fmt: skip
