"""The installed formats and their rules."""

import os
import site
import sys
from functools import cache
from importlib.metadata import distributions
from typing import get_args

from meshlint.core import file_rules, limits
from meshlint.core.format import FileOption, Format
from meshlint.core.rule import Category, Rule, rules_in

ENTRY_POINT_GROUP = "meshlint.formats"


class PluginError(Exception):
    """An installed format cannot be loaded."""


def _is_trusted(folder: str) -> bool:
    """The current folder may hold package metadata, which must not get its code run, unless we are installed there."""
    folder = os.path.realpath(folder)
    return folder != os.path.realpath(".") or folder in _installation_folders()


def _installation_folders() -> set[str]:
    beside_us = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
    return set(map(os.path.realpath, (beside_us, *site.getsitepackages())))


@cache
def formats() -> dict[str, Format]:
    """The built-in formats, then the plug-ins, by name."""
    installed = distributions(path=[entry for entry in sys.path if _is_trusted(entry)])
    entries = {
        (e.name, e.value): e for package in installed for e in package.entry_points.select(group=ENTRY_POINT_GROUP)
    }
    found: dict[str, Format] = {}
    for entry in sorted(entries.values(), key=lambda entry: (not entry.value.startswith("meshlint."), entry.name)):
        try:
            loaded = entry.load()
        except Exception as error:
            raise PluginError(f"the format plug-in `{entry.value}` cannot be loaded: {error}") from error
        if not isinstance(loaded, Format):
            raise PluginError(f"the format plug-in `{entry.value}` is not a `meshlint.plugin.Format`")
        if found.setdefault(loaded.name, loaded) is not loaded:
            raise PluginError(f"the plug-in `{entry.value}` defines the format `{loaded.name}`, which exists already")
    return found


@cache
def rules() -> dict[str, Rule]:
    declared = [*rules_in(file_rules, limits), *(rule for format in formats().values() for rule in format.rules)]
    return {rule.id: rule for rule in sorted(declared, key=lambda rule: rule.id)}


def options() -> dict[str, FileOption]:
    return {option.name: option for format in formats().values() for option in format.options}


@cache
def selectors() -> frozenset[str]:
    """Every word that can choose rules."""
    return frozenset(("ALL", *rules(), *formats(), *(rule.family for rule in rules().values()), *get_args(Category)))
