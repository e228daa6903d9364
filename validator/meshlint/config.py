"""Configuration: its model, and how it is read and found."""

import json
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, Self

from pydantic import (
    BaseModel,
    Field,
    PrivateAttr,
    StrictBool,
    ValidationError,
    field_validator,
    model_validator,
)

from meshlint.core.errors import ConfigError as ConfigError
from meshlint.core.limits import Limits
from meshlint.core.patterns import Pattern, last_word, parse_pattern
from meshlint.core.rule import Severity
from meshlint.core.settings import SETTINGS_TABLE
from meshlint.core.wording import did_you_mean, printable, quote, series
from meshlint.data.requirements.model import Requirement
from meshlint.formats import registry
from meshlint.text.decoding import decode


def unknown_name(kind: str, name: str, known: Iterable[str], advice: str = "") -> str:
    known = sorted(known)
    by_tail = [candidate for candidate in known if candidate.partition("/")[2] == name]
    guess = did_you_mean(by_tail[0] if by_tail else name, known, 0.6)
    return f"unknown {kind} {quote(name)}; {guess or advice or 'expected ' + series(map(quote, known), 'or', 20)}"


def check_selectors(selectors: Iterable[str], declared: Sequence[Path] = ()) -> None:
    """Raises ValueError. `declared` are the format files whose rules count too."""
    for selector in selectors:
        if selector != "ALL" and selector not in (known := registry.selectors(declared)):
            raise ValueError(unknown_name("rule", selector, known, "`meshlint rules` lists them"))


@cache
def _compiled(lines: tuple[str, ...]) -> list[Pattern]:
    return [pattern for line in lines if (pattern := parse_pattern(line, dots_are_folders=True))]


def check_patterns(patterns: Iterable[str]) -> None:
    """Raises ValueError for a pattern that can match nothing."""
    _compiled(tuple(patterns))


class Config(BaseModel):
    """The settings of `[tool.meshlint]`. A selector is a rule id, a format, a family, a category or `ALL`."""

    model_config = SETTINGS_TABLE

    select: tuple[str, ...] = ("ALL",)
    ignore: tuple[str, ...] = ()
    severity: Mapping[str, Severity] = {}
    per_file_ignores: Mapping[str, tuple[str, ...]] = {}
    exclude: tuple[str, ...] = ()
    respect_gitignore: StrictBool = True
    strict: StrictBool = False
    show_notes: StrictBool = False
    limits: Limits = Field(default_factory=Limits)
    options: Mapping[str, Path] = {}
    formats: tuple[Path, ...] = ()
    per_file_formats: Mapping[str, str] = {}
    require: tuple[Requirement, ...] = ()
    root: Path = Path()
    """The folder that patterns, and the paths in `options` and `formats`, are relative to."""
    _has_root: bool = PrivateAttr(False)

    def model_post_init(self, _context: Any, /) -> None:
        self._has_root = "root" in self.model_fields_set

    @property
    def folders(self) -> tuple[Path, ...]:
        """The folder below which a checked file may name others. The defaults have none."""
        return (self.root.absolute(),) if self._has_root else ()

    @property
    def format_files(self) -> tuple[Path, ...]:
        return tuple(self.root.absolute() / path for path in self.formats)

    @model_validator(mode="after")
    def _known_names(self) -> Self:
        """Rules and formats may be those of `formats`, so these are checked last."""
        known = registry.formats(self.format_files) if self.formats or self.per_file_formats else {}
        for name in self.per_file_formats.values():
            if name not in known:
                raise ValueError(f"`per-file-formats`: {unknown_name('format', name, known)}")
        ignored = [selector for selectors in self.per_file_ignores.values() for selector in selectors]
        lists = {"select": self.select, "ignore": self.ignore, "severity": self.severity, "per-file-ignores": ignored}
        for key, selectors in lists.items():
            try:
                check_selectors(selectors, self.format_files)
            except ValueError as error:
                raise ValueError(f"`{key}`: {error}") from None
        return self

    def format_for(self, path: Path) -> str | None:
        """The format that `per-file-formats` gives a file. The last pattern that matches counts."""
        return next(
            (name for pattern, name in reversed(list(self.per_file_formats.items())) if self.matches((pattern,), path)),
            None,
        )

    @field_validator("per_file_ignores", "per_file_formats")
    @classmethod
    def _sound_keys(cls, value: Mapping[str, Any]) -> Mapping[str, Any]:
        check_patterns(value)
        return value

    @field_validator("exclude")
    @classmethod
    def _sound_patterns(cls, value: tuple[str, ...]) -> tuple[str, ...]:
        check_patterns(value)
        return value

    @field_validator("require")
    @classmethod
    def _sound_files(cls, value: tuple[Requirement, ...]) -> tuple[Requirement, ...]:
        check_patterns(pattern for table in value for pattern in table.patterns)
        return value

    def requirements_for(self, paths: Sequence[Path]) -> list[Requirement]:
        """Those that apply to a mesh, given its path and those of the sets that name it."""
        return [one for one in self.require if not one.files or any(self.matches(one.patterns, path) for path in paths)]

    @field_validator("options")
    @classmethod
    def _known_options(cls, value: Mapping[str, Path]) -> Mapping[str, Path]:
        for name in value.keys() - registry.options().keys():
            raise ValueError(unknown_name("option", name, registry.options()))
        return value

    @classmethod
    def load(cls, path: str | Path) -> Self:
        """Read a `meshlint.toml`, or the `[tool.meshlint]` table of a `pyproject.toml`. Raises `ConfigError`."""
        path = Path(path)
        table = table_in(path) or {}
        try:
            if "root" in table:
                raise ConfigError(f"{path}: {unknown_name('key', 'root', _keys(Config))}")
            return cls.model_validate({**table, "root": path.absolute().parent})
        except ValidationError as error:
            raise ConfigError(printable(f"{path}: {'; '.join(map(_reworded, error.errors()))}")) from None

    def matches(self, patterns: tuple[str, ...], path: Path, *, is_folder: bool = False) -> bool:
        """Whether these gitignore-style patterns match an absolute path, or a folder that it is in."""
        if not patterns:
            return False
        root = self.root.resolve()
        path = path if path.is_relative_to(root) else path.parent.resolve() / path.name
        compiled = _compiled(patterns)
        return any(last_word(compiled, step, is_folder or step != path, root) for step in (path, *path.parents))


def json_schema() -> str:
    """That of a `meshlint.toml`, for editors."""
    from meshlint.mesh.cell_types import NUMBERS

    schema = Config.model_json_schema()
    del schema["properties"]["root"]
    schema["$defs"]["Requirement"]["properties"]["cell-types"]["anyOf"][0]["items"]["enum"] = list(NUMBERS)
    return json.dumps({"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}, indent=1) + "\n"


def _keys(model: type[BaseModel]) -> list[str]:
    return [field.alias or name for name, field in model.model_fields.items() if name != "root"]


def _reworded(error: Mapping[str, Any]) -> str:
    key = ".".join(str(step) for step in error["loc"] if not isinstance(step, int))
    if error["type"] == "extra_forbidden":
        known = [f"limits.{name}" for name in _keys(Limits)] if len(error["loc"]) > 1 else _keys(Config)
        return unknown_name("key", key, [*known, *(f"options.{name}" for name in registry.options())])
    plain = {"tuple_type": "must be a list", "dict_type": "must be a table", "model_type": "must be a table"}
    message = plain.get(error["type"]) or error["msg"].removeprefix("Value error, ").replace("Input should", "must")
    return f"`{key}`: {message}" if key else message


def read_settings_file(path: Path, advice: str = "") -> str:
    """The text of a configuration or baseline, in whichever encoding it was saved. Raises `ConfigError`."""
    try:
        return decode(path.read_bytes()).data.decode()
    except OSError as error:
        raise ConfigError(f"{path}: cannot be read: {error.strerror}{advice}") from None


def table_in(path: Path) -> dict[str, Any] | None:
    """meshlint's settings in a TOML file. None for a `pyproject.toml` that has none."""
    text = read_settings_file(path)
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise ConfigError(printable(f"{path}: not valid TOML: {error}")) from None
    tools = document.get("tool")
    table = tools.get("meshlint") if isinstance(tools, dict) else None
    if not isinstance(table, dict | None):
        raise ConfigError(f"{path}: `tool.meshlint` must be a table")
    return table if table is not None or path.name == "pyproject.toml" else document
