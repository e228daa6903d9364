"""The installed formats, those that a configuration declares, and their rules."""

import os
import site
import sys
from collections.abc import Sequence
from functools import cache, lru_cache
from importlib.metadata import EntryPoint, distributions
from pathlib import Path
from typing import get_args

from meshlint.core import file_rules, limits
from meshlint.core.errors import ConfigError
from meshlint.core.format import FileOption, Format
from meshlint.core.rule import Category, Rule, rules_in
from meshlint.data.requirements import rules as requirements

ENTRY_POINT_GROUP = "meshlint.formats"

_declared_rules: dict[str, Rule] = {}


class PluginError(Exception):
    """An installed format cannot be loaded."""


def _is_trusted(folder: str) -> bool:
    """The current folder may hold package metadata, which must not get its code run, unless we are installed there."""
    folder = os.path.realpath(folder)
    return folder != os.path.realpath(".") or folder in _installation_folders()


def _installation_folders() -> set[str]:
    beside_us = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
    return set(map(os.path.realpath, (beside_us, *site.getsitepackages())))


def _precedence(entry: EntryPoint) -> tuple[int, str]:
    """The first built-in formats, then plug-ins, then the built-in ones that a plug-in may have been written for."""
    if not entry.value.startswith("meshlint."):
        return 1, entry.name
    return 2 if _yields(entry.name) else 0, entry.name


@cache
def _installed() -> dict[str, Format]:
    installed = distributions(path=[entry for entry in sys.path if _is_trusted(entry)])
    entries = {
        (e.name, e.value): e for package in installed for e in package.entry_points.select(group=ENTRY_POINT_GROUP)
    }
    found: dict[str, Format] = {}
    for entry in sorted(entries.values(), key=_precedence):
        try:
            loaded = entry.load()
        except Exception as error:
            raise PluginError(f"the format plug-in `{entry.value}` cannot be loaded: {error}") from error
        if not isinstance(loaded, Format):
            raise PluginError(f"the format plug-in `{entry.value}` is not a `meshlint.plugin.Format`")
        is_superseded = entry.value.startswith("meshlint.") and _yields(loaded.name)
        if found.setdefault(loaded.name, loaded) is not loaded and not is_superseded:
            raise PluginError(f"the plug-in `{entry.value}` defines the format `{loaded.name}`, which exists already")
    return found


def formats(declared: Sequence[Path] = ()) -> dict[str, Format]:
    """By name: those of the format files `declared`, the built-in ones, and the plug-ins. Raises `ConfigError`."""
    if not declared:
        return _installed()
    from meshlint.formats.declared import load_format

    found: dict[str, Format] = {}
    for path in dict.fromkeys(declared):
        format = load_format(path)
        if (
            format.name in found
            or format.name in _RESERVED
            or (format.name in _installed() and not _yields(format.name))
        ):
            raise ConfigError(f"{path}: `name`: `{format.name}` is taken already; choose another")
        found[format.name] = format
        _declared_rules.update(_by_id(tuple(format.rules)))
    return found | {name: format for name, format in _installed().items() if name not in found}


def _yields(name: str) -> bool:
    """Whether a built-in format is younger than plug-ins are, so that a user's format of that name comes first."""
    return name in ("mesh", "vtkseries", "vtkhdf", "xdmf", "gmsh", "stl", "obj", "ply")


_RESERVED = ("file", "xml", "limit", "internal", "disperse", *get_args(Category))


@lru_cache(64)
def _by_id(declared: tuple[Rule, ...]) -> dict[str, Rule]:
    return dict(sorted({rule.id: rule for rule in reversed(declared)}.items()))


def rules(declared: Sequence[Path] = ()) -> dict[str, Rule]:
    of_formats = (rule for format in formats(declared).values() for rule in format.rules)
    return _by_id((*rules_in(file_rules, limits, requirements), *of_formats))


def rule_with(id: str) -> Rule | None:
    """A rule of any format that this process has loaded, as a report of several configurations needs it."""
    return _declared_rules.get(id) or rules().get(id)


@cache
def set_extensions() -> tuple[str, ...]:
    return tuple(extension for format in formats().values() for extension in format.set_extensions)


def options() -> dict[str, FileOption]:
    return {option.name: option for format in formats().values() for option in format.options}


def selectors(declared: Sequence[Path] = ()) -> frozenset[str]:
    """Every word that can choose rules."""
    known = rules(declared)
    return frozenset(("ALL", *known, *formats(declared), *(one.family for one in known.values()), *get_args(Category)))


def selected_by(selector: str, declared: Sequence[Path] = ()) -> list[Rule]:
    """The rules that a rule id, format, family, category or `ALL` stands for."""
    format = formats(declared).get(selector)
    return [
        rule
        for rule in rules(declared).values()
        if selector in ("ALL", rule.id, rule.shared_rule, rule.family, rule.category)
        or (format and rule in format.rules)
    ]
