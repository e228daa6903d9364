"""Files that a checked file names. Only those in its own folder or below are ever opened."""

import os
from pathlib import Path, PureWindowsPath


class NotFollowed(Exception):
    """Its text says why, as in "it lies outside the folder"."""


def named_file(checked: Path | None, name: str) -> Path:
    """The regular file that `checked` names by a relative path. Raises `NotFollowed` or `FileNotFoundError`."""
    if checked is None:
        raise NotFollowed("the file that names it was not given as a path")
    if PureWindowsPath(name).anchor:
        raise NotFollowed("its path is absolute")
    folder = Path(os.path.realpath(checked.parent))
    try:
        path = Path(os.path.normpath(folder / name))
        if not path.is_relative_to(folder) or not (path := Path(os.path.realpath(path))).is_relative_to(folder):
            raise NotFollowed("it lies outside the folder of the file that names it")
        is_file = path.is_file()
    except (OSError, ValueError):
        raise NotFollowed("it cannot be read") from None
    if not is_file:
        raise FileNotFoundError(name)
    return path
