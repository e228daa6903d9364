"""The patch that `--diff` shows."""

import difflib
import os
import re
from pathlib import Path

from meshlint.core.source import Source
from meshlint.core.wording import printable

_MOST_LINES_COMPARED = 2000
_CONTEXT = 3
_KEPT_FOR_PATCH = re.compile(r"(\t|\r?\n|(?<=^.)\ufeff+)")


def unified_diff(name: str, old: Source, new: Source) -> str:
    """A patch from `old` to `new`, for `patch --binary -p0` in the current folder.

    Control characters are escaped, but for the tabs, line ends and byte order mark that `patch` needs.
    """
    if old.binary_length or old.rest.size:
        return f"Binary file {printable(name)} would be changed\n"
    before, after = _lines(old), _lines(new)
    equal_at_start = _equal_lines(before, after)
    equal_at_end = _equal_lines(before[equal_at_start:][::-1], after[equal_at_start:][::-1])
    first = max(0, equal_at_start - _CONTEXT)
    left_out_at_end = max(0, equal_at_end - _CONTEXT)
    before, after = before[: len(before) - left_out_at_end], after[: len(after) - left_out_at_end]
    if max(first, len(before) - first) <= _MOST_LINES_COMPARED:
        hunks = list(difflib.unified_diff(before, after))[2:]
    else:  # difflib takes quadratic time
        hunks = _one_hunk(before[first:], after[first:], first + 1)
    label = _name_for_patch(name)
    return f"--- {label}\n+++ {label}\n" + "".join(map(_shown, hunks))


def _equal_lines(first: list[str], second: list[str]) -> int:
    """How many lines two lists start with in common."""
    differing = (number for number, (one, other) in enumerate(zip(first, second, strict=False)) if one != other)
    return next(differing, min(len(first), len(second)))


def _name_for_patch(name: str) -> str:
    """`patch` refuses an absolute path, ends a name at a blank unless a tab follows, and reads C's quoted strings."""
    absolute = Path(os.path.abspath(name))
    path = (absolute.relative_to(Path.cwd()) if absolute.is_relative_to(Path.cwd()) else Path(name)).as_posix()
    if path != printable(path).strip() or path.startswith('"'):
        plain = re.compile(rb"[ !#-\[\]-~]")
        characters = (chr(byte) if plain.match(bytes([byte])) else f"\\{byte:03o}" for byte in os.fsencode(path))
        return f'"{"".join(characters)}"'
    return f"{path}\t" if " " in path else path


def _one_hunk(removed: list[str], added: list[str], line: int) -> list[str]:
    head = f"@@ -{line},{len(removed)} +{line},{len(added)} @@\n"
    if len(removed) != len(added):
        return [head, *(f"-{old}" for old in removed), *(f"+{new}" for new in added)]
    hunk = [head]
    for old, new in zip(removed, added, strict=True):
        hunk += [f" {old}"] if old == new else [f"-{old}", f"+{new}"]
    return hunk


def _lines(source: Source) -> list[str]:
    *whole, last = (source.bom.decode(source.encoding) + source.stored.decode()).split("\n")
    return [f"{line}\n" for line in whole] + ([last] if last else [])


def _shown(line: str) -> str:
    parts = _KEPT_FOR_PATCH.split(line)
    parts[::2] = map(printable, parts[::2])
    return "".join(parts) + ("" if line.endswith("\n") else "\n\\ No newline at end of file\n")
