"""Paths as they are stored and reported."""

import os


def portable_path(path: str, start: str | os.PathLike[str] = ".") -> str:
    """A path relative to `start`, with forward slashes. On Windows, one on another drive stays absolute."""
    try:
        path = os.path.relpath(path or ".", start)
    except ValueError:
        path = os.path.abspath(path)
    return path.replace(os.sep, "/")
