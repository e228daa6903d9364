"""What a format file may say. The keys are described in `docs/declaring.md`."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import MISSING, dataclass, field, fields
from typing import Any, TypeVar, get_args

from meshlint.core.rule import Severity
from meshlint.core.wording import did_you_mean, quote, series
from meshlint.declared.paths import NodePath, parse_path

_Table = TypeVar("_Table")
_NAME = re.compile(r"[a-z0-9]+(?:[-_.][a-z0-9]+)*")
Row = tuple[NodePath, ...] | NodePath | int

_KEYS_BY_CHECK = {
    "count": (("declared",), ("items", "values"), ("times", "offsets", "combine")),
    "width": (("rows", "width"), (), ("blame_width",)),
    "index": (("values",), ("items", "size"), ("first", "none", "offsets", "offset")),
    "one-to-one": (("items", "owners"), (), ()),
    "unique": (("values",), (), ()),
    "reference": (("values", "keys"), (), ("prefix",)),
}
"""For each check: the keys that it needs, those of which it needs one, and those that it may have."""
_COMMON_KEYS = ("id", "check", "within", "severity", "summary", "why", "hint", "bad", "good", "noun", "row")


class WrongKey(ValueError):
    def __init__(self, key: str, problem: str) -> None:
        super().__init__(f"`{key}`: {problem}")
        self.key, self.problem = key, problem


def _typed(kind: type, words: str) -> Callable[[Any], Any]:
    def convert(value: Any) -> Any:
        if type(value) is not kind:
            raise ValueError(f"must be {words}, but is {quote(str(value))}")
        return value

    return convert


_text, _flag, _list, _dict = (
    _typed(*pair) for pair in ((str, "text in quotes"), (bool, "true or false"), (list, "a list"), (dict, "a table"))
)


def _whole(value: Any) -> int:
    if abs(_typed(int, "a whole number")(value)) >= 1 << 60:
        raise ValueError("is too large")
    return int(value)


def _name(value: Any) -> str:
    if not _NAME.fullmatch(_text(value)):
        raise ValueError(f"must be lower-case words joined by `-`, such as `vertex-index`, but is {quote(value)}")
    return str(value)


def _one_of(*choices: str) -> Callable[[Any], str]:
    def convert(value: Any) -> str:
        if _text(value) not in choices:
            advice = did_you_mean(value, choices, 0.6) or f"expected {series(map(quote, choices), 'or', 30)}"
            raise ValueError(f"{quote(value)} is not known; {advice}")
        return str(value)

    return convert


def _path(value: Any) -> NodePath:
    return parse_path(_typed(str, "a path in quotes")(value))


def _amount(value: Any, least: int = 0) -> NodePath | int:
    if isinstance(value, str):
        return _path(value)
    if _whole(value) < least:
        raise ValueError(f"must be {least} or more, but is {value}")
    return int(value)


def _row(value: Any) -> Row:
    return tuple(map(_path, value)) if isinstance(value, list) and value else _amount(value, 1)


def _extensions(value: Any) -> tuple[str, ...]:
    for extension in _list(value):
        if not re.fullmatch(r"\.\S+", _text(extension)):
            raise ValueError(f"{quote(extension)} must start with a dot, as in `.{extension.lstrip('*.')}`")
    return tuple(value)


def _severities(value: Any) -> dict[str, str]:
    from meshlint.mesh.rules.table import MESH_RULES  # a format without a mesh does not load the mesh rules

    level = _one_of(*get_args(Severity), "off")
    return {_one_of(*MESH_RULES)(name): level(given) for name, given in _dict(value).items()}


def _paths_by_type(value: Any) -> dict[str, NodePath]:
    from meshlint.mesh.cell_types import BY_FACES, NUMBERS

    if not _dict(value):
        raise ValueError('must give a path for at least one type, as in `{ tetra = "elements/e" }`')
    known = _one_of(*(name for name, number in NUMBERS.items() if number not in (0, BY_FACES)))
    return {known(name): _path(path) for name, path in value.items()}


def _separators(value: Any) -> str:
    if not re.fullmatch(r"[!-*,/:-@\[-`{-~]+", _text(value)):
        raise ValueError(f"must be punctuation that is no part of a number, such as `,`, but is {quote(value)}")
    return str(value)


def _key(convert: Callable[[Any], Any], default: Any = None) -> Any:
    return field(default=default, metadata={"convert": convert})


@dataclass(frozen=True, kw_only=True)
class RuleDeclaration:
    id: str = _key(_name, MISSING)
    check: str = _key(_one_of(*_KEYS_BY_CHECK), MISSING)
    severity: Severity = _key(_one_of(*get_args(Severity)), "error")
    summary: str | None = _key(_text)
    why: str | None = _key(_text)
    hint: str | None = _key(_text)
    bad: str | None = _key(_text)
    good: str | None = _key(_text)
    noun: str | None = _key(_text)
    row: str | None = _key(_text)
    within: NodePath | None = _key(_path)
    declared: NodePath | None = _key(_path)
    items: NodePath | None = _key(_path)
    values: NodePath | None = _key(_path)
    rows: NodePath | None = _key(_path)
    owners: NodePath | None = _key(_path)
    keys: NodePath | None = _key(_path)
    offsets: NodePath | None = _key(_path)
    times: NodePath | int = _key(_amount, 1)
    width: NodePath | int = _key(_amount, 0)
    size: NodePath | int = _key(_amount, 0)
    offset: NodePath | int = _key(_amount, 0)
    first: int = _key(_whole, 0)
    none: int | str | None = _key(lambda value: value if isinstance(value, str) else _whole(value))
    prefix: str = _key(_text, "")
    combine: str = _key(_one_of("sum", "product"), "sum")
    blame_width: bool = _key(_flag, False)


@dataclass(frozen=True, kw_only=True)
class MeshDeclaration:
    points: NodePath = _key(_path, MISSING)
    within: NodePath | None = _key(_path)
    faces: NodePath | None = _key(_path)
    tetrahedra: NodePath | None = _key(_path)
    cells: Mapping[str, NodePath] | None = _key(_paths_by_type)
    terminator: int | None = _key(_whole)
    coordinates: Row | None = _key(_row)
    corners: Row | None = _key(_row)
    ids: NodePath | None = _key(_path)
    offsets: NodePath | None = _key(_path)
    offset: NodePath | int = _key(_amount, 0)
    first: int = _key(_whole, 0)
    severity: Mapping[str, Any] | None = _key(_severities)

    @property
    def cell_paths(self) -> list[NodePath]:
        return [path for path in (self.faces, self.tetrahedra, *(self.cells or {}).values()) if path]


def _rule(table: dict[str, Any]) -> RuleDeclaration:
    rule = _filled(RuleDeclaration, table)
    needed, either, optional = _KEYS_BY_CHECK[rule.check]
    for key in table:
        if key.replace("-", "_") not in (*_COMMON_KEYS, *needed, *either, *optional):
            takes = series(quote(one.replace("_", "-")) for one in (*needed, *either, *optional))
            raise WrongKey(key, f"the check `{rule.check}` has no such key; it takes {takes}")
    for key in needed:
        if key not in table:
            raise WrongKey(key, f"is missing; the check `{rule.check}` needs it")
    _exactly_one(table, either)
    if "offset" in table and "offsets" not in table:
        raise WrongKey("offsets", "is missing; without it `offset` has no records to pick from")
    return rule


def _mesh(table: dict[str, Any]) -> MeshDeclaration:
    mesh = _filled(MeshDeclaration, table)
    _exactly_one(table, ("faces", "tetrahedra", "cells"))
    if "terminator" in table and "corners" in table:
        raise WrongKey("terminator", "cuts the list into rows, as `corners` does; give only one of the two")
    return mesh


def _exactly_one(table: Mapping[str, Any], keys: tuple[str, ...]) -> None:
    if keys and sum(key in table for key in keys) != 1:
        raise WrongKey(keys[0], f"give exactly one of {series(map(quote, keys))}")


def _tables(convert: Callable[[dict[str, Any]], _Table]) -> Callable[[Any], tuple[_Table, ...]]:
    def convert_all(value: Any) -> Iterator[_Table]:
        for number, table in enumerate([value] if isinstance(value, dict) else _list(value), 1):
            try:
                yield convert(_dict(table))
            except WrongKey as error:
                raise WrongKey(f"[{table.get('id', number)}].{error.key}", error.problem) from None

    return lambda value: tuple(convert_all(value))


@dataclass(frozen=True, kw_only=True)
class FormatDeclaration:
    name: str = _key(_name, MISSING)
    title: str | None = _key(_text)
    schema: str | None = _key(_text)
    grammar: str | None = _key(_text)
    root: str | None = _key(_text)
    separators: str = _key(_separators, "")
    extensions: tuple[str, ...] = _key(_extensions, ())
    member: str | None = _key(_text)
    rules: tuple[RuleDeclaration, ...] = _key(_tables(_rule), ())
    mesh: tuple[MeshDeclaration, ...] = _key(_tables(_mesh), ())


def declaration_of(table: dict[str, Any]) -> FormatDeclaration:
    """Raises `WrongKey`."""
    declared = _filled(FormatDeclaration, table)
    if not declared.root or declared.grammar:  # a root alone stands for any XML
        _exactly_one(table, ("schema", "grammar"))
    if declared.grammar and declared.root:
        raise WrongKey("root", "is only for an XML format; a grammar's root is its rule `start`")
    return declared


def _filled(kind: type[_Table], table: dict[str, Any]) -> _Table:
    known = {one.name.replace("_", "-"): one for one in fields(kind)}  # type: ignore[arg-type]
    values = {}
    for key, value in table.items():
        if key not in known:
            advice = did_you_mean(key, known, 0.6) or f"expected {series(map(quote, known), 'or', 30)}"
            raise WrongKey(key, f"there is no such key; {advice}")
        try:
            values[known[key].name] = known[key].metadata["convert"](value)
        except WrongKey as error:
            raise WrongKey(key + error.key, error.problem) from None
        except ValueError as error:
            raise WrongKey(key, str(error)) from None
    for key, one in known.items():
        if one.default is MISSING and key not in table:
            raise WrongKey(key, "is missing; add it")
    return kind(**values)
