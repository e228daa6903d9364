"""What every table of the configuration has in common."""

from pydantic import ConfigDict

SETTINGS_TABLE = ConfigDict(
    frozen=True,
    extra="forbid",
    alias_generator=lambda name: name.replace("_", "-"),
    populate_by_name=True,
    defer_build=True,
)
