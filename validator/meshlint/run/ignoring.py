"""What git ignores: the patterns of `.gitignore` files, less the files that git tracks all the same."""

import os
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from meshlint.core.patterns import Pattern, last_word, parse_pattern

_REPOSITORY_VARIABLES = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE")

Ignores = tuple[tuple[Path, list[Pattern]], ...]
"""The folders that have a `.gitignore`, from the top down, each with its patterns."""


class TrackedFiles:
    """The files below a folder that git tracks. Git is asked only once a pattern has matched."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def __contains__(self, path: Path) -> bool:
        return path.relative_to(self._folder).as_posix() in self._names

    @cached_property
    def _names(self) -> frozenset[str]:
        import subprocess

        # A hook's variables speak of its own repository, and `core.fsmonitor` would run a program of the checked one.
        environment = {name: value for name, value in os.environ.items() if name not in _REPOSITORY_VARIABLES}
        command = ["git", "-c", "core.fsmonitor=false", "-C", str(self._folder), "ls-files", "-z"]
        try:
            listing = subprocess.run(
                command, env=environment, stdin=subprocess.DEVNULL, capture_output=True, timeout=60
            )
        except (OSError, subprocess.TimeoutExpired):
            return frozenset()
        return frozenset(map(os.fsdecode, listing.stdout.split(b"\0")))


def ignores_above(folder: Path) -> Ignores:
    """The `.gitignore` files above a folder, up to its repository. A named folder is walked even if ignored."""
    top = next((above for above in folder.parents if os.path.exists(above / ".git")), None)
    steps = [step for step in (folder, *folder.parents) if top and top in step.parents]
    ignores: Ignores = ()
    for step in reversed(steps):
        ignores += ignores_in(step.parent)
        if is_ignored(step, True, ignores):
            return ()
    return ignores


def ignores_in(folder: Path) -> Ignores:
    lines: list[bytes] = []
    for path in (folder / ".git" / "info" / "exclude", folder / ".gitignore"):
        with suppress(OSError):
            lines += path.read_bytes().removeprefix(b"\xef\xbb\xbf").split(b"\n") if path.is_file() else []
    patterns = []
    for line in lines:
        with suppress(ValueError):  # git skips a malformed pattern too
            if pattern := parse_pattern(os.fsdecode(line.removesuffix(b"\r"))):
                patterns.append(pattern)
    return ((folder, patterns),) if patterns else ()


def is_ignored(path: Path, is_folder: bool, ignores: Ignores) -> bool:
    verdicts = (last_word(patterns, path, is_folder, home) for home, patterns in reversed(ignores))
    return next((verdict for verdict in verdicts if verdict is not None), False)
