"""Keeps a format's code from being imported until a file of the format is met, or its rules are listed."""

import re
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any

from meshlint.core.format import OURS, Context, Format, Match, Sample
from meshlint.core.rule import Rule
from meshlint.xml.parse.prolog import has_root

Sniff = Callable[[Sample], Match | None]


class _LazyRules(Sequence[Rule]):
    def __init__(self, module: str) -> None:
        self._module = module

    def __getitem__(self, index: Any) -> Any:
        return import_module(self._module).RULES[index]

    def __len__(self) -> int:
        return len(import_module(self._module).RULES)


def lazy_format(package: str, name: str, title: str, sniff: Sniff, **traits: Any) -> Format:
    """The format whose `read` and `RULES` are in the module `checks` of a package. `traits` are those of `Format`."""
    module = f"{package}.checks"

    def read(context: Context) -> object | None:
        document: object | None = import_module(module).read(context)
        return document

    def detect(text: bytes) -> bool:
        return (match := sniff(Sample(text, text))) is not None and match.verdict == "ours"

    return Format(name, title, detect, read, _LazyRules(module), sniff=sniff, **traits)


def by_root(name: str) -> Sniff:
    """For an XML format that its root element tells."""
    return lambda sample: OURS if has_root(name, sample.text) else None


def by_start(pattern: bytes) -> Sniff:
    """For a text format that its first words tell."""
    return lambda sample: OURS if re.match(pattern, sample.text) else None
