"""Keeps a format's code from being imported until a file of the format is met, or its rules are listed."""

from collections.abc import Sequence
from importlib import import_module
from typing import Any

from meshlint.core.format import Reading
from meshlint.core.rule import Rule


class DeferredChecks(Sequence[Rule]):
    """Stands for `RULES` and `read` of the module `checks` in a package."""

    def __init__(self, package: str) -> None:
        self._module = f"{package}.checks"

    def read(self, reading: Reading) -> object | None:
        document: object | None = import_module(self._module).read(reading)
        return document

    def __getitem__(self, index: Any) -> Any:
        return import_module(self._module).RULES[index]

    def __len__(self) -> int:
        return len(import_module(self._module).RULES)
