"""Paths as they are stored and reported."""

import os
from pathlib import Path


def portable_path(path: str, start: str | os.PathLike[str] = ".") -> str:
    """A path relative to `start`, with forward slashes. On Windows, one on another drive stays absolute."""
    try:
        path = os.path.relpath(path or ".", start)
    except ValueError:
        path = os.path.abspath(path)
    return path.replace(os.sep, "/")


def repository_path(name: str, variable: str) -> str:
    """A path from the top of its repository, which is how GitHub and GitLab find a file.

    `variable` is the environment variable in which that service names the folder of its checkout.
    """
    path, checkout = Path(os.path.abspath(name)), os.environ.get(variable)
    tops = [folder for folder in path.parents if os.path.exists(folder / ".git")]
    # The current folder's repository comes first, so that a submodule's files keep the submodule's own path.
    current = [top for top in tops if Path.cwd().is_relative_to(top)]
    named = [Path(os.path.abspath(checkout))] if checkout else []
    candidates = [*current, *tops, *named]
    return portable_path(name, next((top for top in candidates if path.is_relative_to(top)), "."))
