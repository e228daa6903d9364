"""A validator and linter for scientific geometry files."""

from importlib import import_module
from typing import TYPE_CHECKING

from meshlint.version import VERSION

if TYPE_CHECKING:
    from meshlint.api import assert_valid, lint, lint_mesh, lint_paths
    from meshlint.config import Config, ConfigError
    from meshlint.models import Diagnostic, FileReport, Location, Related, Report, Summary
else:

    def __getattr__(name: str) -> object:
        # Loaded on first use, so that the command can handle Ctrl-C and set NumPy up before the slow imports.
        if name not in __all__:
            raise AttributeError(f"module 'meshlint' has no attribute {name!r}")
        home = "api" if name.islower() else "config" if name.startswith("Config") else "models"
        return getattr(import_module(f"meshlint.{home}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]


__version__ = VERSION
__all__ = [
    "Config",
    "ConfigError",
    "Diagnostic",
    "FileReport",
    "Location",
    "Related",
    "Report",
    "Summary",
    "assert_valid",
    "lint",
    "lint_mesh",
    "lint_paths",
]
