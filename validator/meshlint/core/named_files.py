"""Files that a checked file names. Only those in its own folder, or in one that the user allows, are ever opened."""

import os
from collections.abc import Container, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath, PureWindowsPath

from meshlint.core.wording import nearest, quote

HOW_TO_ALLOW = "run meshlint in a folder that holds both files, or put a `meshlint.toml` there"


class NotFollowed(Exception):
    """Its text says why, as in "it lies outside the folder"."""


def named_file(checked: Path | None, name: str, folders: Sequence[Path] = ()) -> Path:
    """The regular file that `checked` names, with links resolved. Raises `NotFollowed` or `FileNotFoundError`."""
    if checked is None:
        raise NotFollowed("the file that names it was not given as a path")
    if PureWindowsPath(name).drive and os.name != "nt":
        raise NotFollowed("its path is one of Windows")
    try:
        allowed = [Path(os.path.realpath(folder)) for folder in (checked.parent, *folders)]
        path = Path(os.path.realpath(allowed[0] / name))
        if not any(map(path.is_relative_to, allowed)):
            raise NotFollowed("it lies outside the folder of the file that names it")
        is_file = path.is_file()
    except (OSError, ValueError):
        raise NotFollowed("it cannot be read") from None
    if not is_file:
        raise FileNotFoundError(name)
    return path


def hint_for_missing(checked: Path, name: str, taken: Container[Path] = ()) -> str:
    """What to do about a named file that is not there. `taken` are files that cannot be the one that is meant."""
    if "\\" in name:
        return "separate folders with `/`"
    written = PurePosixPath(name)
    # A path is often written relative to where the solver ran.
    tails = (PurePosixPath(*written.parts[start:]) for start in range(1, len(written.parts)))
    with suppress(OSError, ValueError):
        for tail in (tail for tail in tails if ".." not in tail.parts and (checked.parent / tail).is_file()):
            return f"did you mean {quote(str(tail))}? A path is relative to the file that names it"
        folder = Path(os.path.realpath(checked.parent / written.parent))
        others = [one for one in os.listdir(folder)[:10_000] if folder / one not in taken and one != checked.name]
        if guess := nearest(written.name, others, 0.75):
            return f"did you mean {quote(str(written.parent / guess))}?"
    return "restore the file, or correct its path, which is relative to the file that names it"
