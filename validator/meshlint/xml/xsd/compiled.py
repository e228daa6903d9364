"""A schema's plan, and xmlschema behind it for whatever the plan cannot prove.

xmlschema takes 0.4 s to load. So the plan of a shipped schema is stored beside it, and is used for as long as the
schema is the one that it was made from.
"""

import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from functools import cached_property, lru_cache
from pathlib import Path
from threading import RLock
from typing import TYPE_CHECKING, Any

from meshlint.xml.parse.namespaces import local_of
from meshlint.xml.xsd.automaton import Automaton
from meshlint.xml.xsd.plan import Plan, Spelling

if TYPE_CHECKING:
    from meshlint.xml.xsd.planning import Planner

_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")


class CompiledSchema:
    """Raises ValueError, when first asked, if the schema does not compile."""

    def __init__(self, path: Path, *, shipped: bool = False, compiler: Callable[[Path], Any] | None = None) -> None:
        self.path, self._is_shipped, self._compiler = path, shipped, compiler
        self._automata: dict[int, Automaton] = {}
        self.lock = RLock()  # xmlschema's validators may not be shared between threads

    @cached_property
    def compiled(self) -> Any:
        from meshlint.xml.xsd.compiling import compile_schema

        return (self._compiler or compile_schema)(self.path)

    @cached_property
    def _planner(self) -> "Planner":
        from meshlint.xml.xsd.planning import Planner

        return Planner(self.compiled, documented=self._is_shipped)

    @cached_property
    def stored_plan(self) -> Plan | None:
        with suppress(OSError):
            if self._is_shipped:
                return Plan.from_json(self.path.with_suffix(".plan.json").read_text("utf-8"), self._digest())
        return None

    @cached_property
    def plan(self) -> Plan:
        return self.stored_plan or self._planner.plan

    def plan_to_store(self) -> str:
        return self._planner.plan.as_json(self._digest())

    def _digest(self) -> str:
        return hashlib.sha256(self.path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()

    @cached_property
    def names_by_local(self) -> dict[str, str]:
        """The expanded name of each element that the schema declares."""
        declared = (self.plan.elements, *(type.children for type in self.plan.types))
        return {local_of(name): name for names in declared for name in names}

    @cached_property
    def type_numbers(self) -> dict[str, list[int]]:
        numbers: dict[str, list[int]] = {}
        for number, type in enumerate(self.plan.types):
            numbers.setdefault(type.name, []).append(number)
        return numbers

    def value_named(self, name: str) -> int:
        return next(index for index, value in enumerate(self.plan.values) if value.name == name)

    def automaton(self, type: int) -> Automaton:
        if type not in self._automata:
            self._automata[type] = Automaton(self.plan.types[type])
        return self._automata[type]

    def is_sure_of(self, value: int, text: str) -> bool:
        """Whether the plan by itself shows a text to be of a value type."""
        return text.isascii() and any(_is_spelt(text, spelling) for spelling in self.plan.values[value].spellings)

    def accepts(self, value: int, text: str) -> bool:
        if self.is_sure_of(value, text):
            return True
        with self.lock, suppress(OverflowError):  # xmlschema lets it out for a year of many digits
            return bool(self._planner.simple_types[value].text_is_valid(text))
        return False

    def are_equal(self, value: int, text: str, other: str) -> bool:
        """Whether two valid texts mean the same value."""
        if text == other:
            return True
        with self.lock:
            decode = self._planner.simple_types[value].text_decode
            return bool(decode(text) == decode(other))


def matches_patterns(text: str, groups: tuple[tuple[str, ...], ...]) -> bool:
    return all(any(re.match(pattern, text) for pattern in group) for group in groups)


def _is_spelt(text: str, spelling: Spelling) -> bool:
    text = " ".join(text.split()) if spelling.collapses else text
    if spelling.is_date:
        try:
            date.fromisoformat(text if _DATE.fullmatch(text) else "")
        except ValueError:
            return False
    return (spelling.choices is None or text in spelling.choices) and matches_patterns(text, spelling.patterns)


def compiled_schema_for(path: Path, compiler: Callable[[Path], Any] | None = None) -> CompiledSchema:
    """The authority for a user's XSD, which is compiled once for as long as the file stays the same."""
    try:
        status = path.stat()
    except OSError as error:
        raise ValueError(f"{path} cannot be read: {error.strerror}") from None
    return _cached_authority(path, compiler, (status.st_mtime_ns, status.st_size))


@lru_cache(16)
def _cached_authority(path: Path, compiler: Callable[[Path], Any] | None, _version: object) -> CompiledSchema:
    return CompiledSchema(path, compiler=compiler)
