"""Finds the files to check."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from meshlint.config import Config
from meshlint.core.patterns import Pattern, last_word, parse_pattern
from meshlint.formats import registry
from meshlint.run.checking import Job
from meshlint.run.detection import is_named_like_a_mesh
from meshlint.run.settings import EXCLUDED, ConfigFinder

_NEVER_WALKED = frozenset((".git", ".hg", ".svn", ".venv", ".tox", ".nox", "node_modules", "__pycache__"))

Ignores = tuple[tuple[Path, list[Pattern]], ...]
"""The folders that have a `.gitignore`, from the top down, each with its patterns."""


def jobs_for(names: Iterable[str], finder: ConfigFinder, *, skip_unknown: bool = False) -> list[Job]:
    """One job for each file, in the order given, and within a folder sorted by name."""
    jobs: dict[Path | None, Job] = {}
    for name in names:
        path = Path(os.path.abspath(name))
        is_folder = bool(name) and os.path.isdir(path)
        if finder.excludes(path, is_folder=is_folder):
            finder.passed_over.append((name, EXCLUDED))
        elif is_folder:
            for job in _walk(name, path, finder, _ignores_above(path)):
                jobs.setdefault(job.path, job)
        else:
            jobs[path] = Job(name, path, finder.for_folder(path.parent), must_be_known=not skip_unknown)
    return list(jobs.values())


def _walk(name: str, folder: Path, finder: ConfigFinder, ignores: Ignores) -> Iterator[Job]:
    config = finder.for_folder(folder)
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
        os.stat(os.path.join(folder, "."))  # fails for a folder that can be listed but not entered
    except OSError as error:
        yield Job(name, folder, config, unreadable=error.strerror)
        return
    is_repository = any(entry.name == ".git" for entry in entries)
    ignores = (*(() if is_repository else ignores), *_ignores_in(folder))
    for entry in entries:
        path, is_folder = folder / entry.name, entry.is_dir(follow_symlinks=False)
        shown = entry.name if name == "." else os.path.join(name, entry.name)
        if entry.name in _NEVER_WALKED:
            finder.passed_over.append((shown, "a walk never enters it"))
        elif finder.is_excluded_under(config, path, is_folder=is_folder):
            finder.passed_over.append((shown, EXCLUDED))
        elif config.respect_gitignore and _is_ignored(path, is_folder, ignores):
            finder.passed_over.append((shown, "git ignores it"))
        elif is_folder:
            yield from _walk(shown, path, finder, ignores)
        else:
            yield Job(shown, path, config, must_be_known=False, passed_over=_why_not_open(entry, config))


def _why_not_open(entry: os.DirEntry[str], config: Config) -> str | None:
    try:
        mode = entry.stat().st_mode
    except OSError:
        return (
            None
            if is_named_like_a_mesh(entry.name, registry.formats(config.format_files))
            else "it is a link that leads nowhere"
        )
    if stat.S_ISDIR(mode):
        return "it is a link to a folder"
    return None if stat.S_ISREG(mode) else "it is a pipe or a device"  # opening a pipe would wait for ever


def _ignores_above(folder: Path) -> Ignores:
    """The `.gitignore` files above a folder, up to its repository. A named folder is walked even if ignored."""
    top = next((above for above in folder.parents if os.path.exists(above / ".git")), None)
    steps = [step for step in (folder, *folder.parents) if top and top in step.parents]
    ignores: Ignores = ()
    for step in reversed(steps):
        ignores += _ignores_in(step.parent)
        if _is_ignored(step, True, ignores):
            return ()
    return ignores


def _ignores_in(folder: Path) -> Ignores:
    lines: list[bytes] = []
    for path in (folder / ".git" / "info" / "exclude", folder / ".gitignore"):
        with suppress(OSError):
            lines += path.read_bytes().removeprefix(b"\xef\xbb\xbf").split(b"\n") if path.is_file() else []
    patterns = []
    for line in lines:
        with suppress(ValueError):  # git passes over a malformed pattern too
            if pattern := parse_pattern(os.fsdecode(line.removesuffix(b"\r"))):
                patterns.append(pattern)
    return ((folder, patterns),) if patterns else ()


def _is_ignored(path: Path, is_folder: bool, ignores: Ignores) -> bool:
    verdicts = (last_word(patterns, path, is_folder, home) for home, patterns in reversed(ignores))
    return next((verdict for verdict in verdicts if verdict is not None), False)
