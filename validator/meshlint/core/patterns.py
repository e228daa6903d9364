"""File patterns with git's meaning, for `.gitignore` files and for the configuration."""

import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

_TRAILING_BLANKS = re.compile(r"((?:\\.|[^\\])*?) *", re.DOTALL)
_WHOLE_STEP_OF_STARS = re.compile(r"(?<![^/])\*{3,}(?![^/])")
_WELL_FORMED = re.compile(r"(?:\\.|\[[!^]?+\]?+(?:\[:\w+:\]|\\.|[^\]\\])*+\]|[^\[\\])*+", re.DOTALL)


@dataclass(frozen=True)
class Pattern:
    """One line of a `.gitignore`. It speaks of a file or folder itself, and not of what a folder holds."""

    fits: Callable[[bytes], bool]
    negated: bool
    folders_only: bool
    anchored: bool
    """Whether it is held to the whole path below its folder, and not to the last name alone."""
    levels_up: int
    """How many `../` it starts with. Only the configuration allows them."""
    at_any_depth: bool

    def matches(self, path: Path, is_folder: bool, home: Path) -> bool:
        """Whether it matches an absolute path, where `home` is the folder of the file that holds the pattern."""
        if self.folders_only and not is_folder:
            return False
        base = Path(os.path.normpath(home / ("../" * self.levels_up)))
        if base.is_relative_to(path):
            return False
        if not self.anchored:
            return self.fits(os.fsencode(path.name))
        if not path.is_relative_to(base):
            if not self.at_any_depth:
                return False
            base = next((above for above in base.parents if path.is_relative_to(above)), Path(path.anchor))
        return self.fits(os.fsencode(path.relative_to(base).as_posix()))


@lru_cache(4096)
def parse_pattern(line: str, *, dots_are_folders: bool = False) -> Pattern | None:
    """None for a blank line or a comment. Raises ValueError for a pattern that can match nothing."""
    from wcmatch import glob

    trimmed = _TRAILING_BLANKS.fullmatch(line)
    if not line.strip(" ") or line.startswith("#"):
        return None
    if not trimmed or not _WELL_FORMED.fullmatch(trimmed[1]):
        raise ValueError(f"the pattern `{line}` has an open `[`, or ends in a backslash")
    negated, text = line.startswith("!"), trimmed[1].removeprefix("!")
    folders_only, text = text.endswith("/"), text.removesuffix("/")
    anchored, levels_up = "/" in text, 0
    while dots_are_folders and text.startswith(("./", "../")):
        step, _, text = text.partition("/")
        levels_up += step == ".."
    text = _WHOLE_STEP_OF_STARS.sub("**", text.removeprefix("/"))
    if text.endswith("/**"):  # in git that is what the folder holds, and not the folder
        text += "/*"
    if "" in text.split("/"):
        return None
    matcher = glob.compile(os.fsencode(text), flags=glob.GLOBSTAR | glob.DOTGLOB | glob.FORCEUNIX)
    return Pattern(matcher.match, negated, folders_only, anchored, levels_up, text.startswith("**/"))


def last_word(patterns: Iterable[Pattern], path: Path, is_folder: bool, home: Path) -> bool | None:
    """Whether the last pattern that matches takes the path in or out. None if none matches."""
    matching = (pattern for pattern in reversed(list(patterns)) if pattern.matches(path, is_folder, home))
    return next((not pattern.negated for pattern in matching), None)
