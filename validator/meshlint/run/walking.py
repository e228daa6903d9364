"""Finds the files to check."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from pathspec import GitIgnoreSpec

from meshlint.run.checking import Job
from meshlint.run.settings import ConfigFinder

_NEVER_WALKED = frozenset((".git", ".hg", ".svn", ".venv", ".tox", ".nox", "node_modules", "__pycache__"))

Ignores = tuple[tuple[Path, GitIgnoreSpec], ...]


def jobs_for(names: Iterable[str], finder: ConfigFinder, *, skip_unknown: bool = False) -> list[Job]:
    """One job for each file, in the order given, and within a folder sorted by name."""
    jobs: dict[Path | None, Job] = {}
    for name in names:
        path = Path(os.path.abspath(name))
        if name and os.path.isdir(path):
            for job in _walk(name, path, finder, _ignores_above(path)):
                jobs.setdefault(job.path, job)
        elif not (config := finder.for_folder(path.parent)).matches(config.exclude, path):
            jobs[path] = Job(name, path, config, must_be_known=not skip_unknown)
    return list(jobs.values())


def _walk(name: str, folder: Path, finder: ConfigFinder, ignores: Ignores) -> Iterator[Job]:
    config = finder.for_folder(folder)
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
    except OSError:
        yield Job(name, folder, config)  # reading it gives the diagnostic
        return
    names = {entry.name for entry in entries}
    ignores = (*(() if ".git" in names else ignores), *_ignores_in(folder))
    for entry in entries:
        path, is_folder = folder / entry.name, entry.is_dir(follow_symlinks=False)
        shown = entry.name if name == "." else os.path.join(name, entry.name)
        if config.matches(config.exclude, path, is_folder=is_folder):
            continue
        if config.respect_gitignore and _is_ignored(path, is_folder, ignores):
            continue
        if is_folder and entry.name not in _NEVER_WALKED:
            yield from _walk(shown, path, finder, ignores)
        elif os.path.isfile(path):  # opening a pipe would wait for ever
            yield Job(shown, path, config, must_be_known=False)


def _ignores_above(folder: Path) -> Ignores:
    """Those of the repository that the folder is in. A folder that is named is walked even if it is ignored."""
    ignores: Ignores = ()
    for above in folder.parents:
        ignores = (*_ignores_in(above), *ignores)
        if os.path.exists(above / ".git"):
            return () if _is_ignored(folder, True, ignores) else ignores
    return ()


def _ignores_in(folder: Path) -> Ignores:
    lines: list[str] = []
    for path in (folder / ".git" / "info" / "exclude", folder / ".gitignore"):
        with suppress(OSError):
            lines += path.read_text("utf-8-sig", "replace").splitlines() if path.is_file() else []
    usable = []
    for line in lines:
        with suppress(ValueError):  # git passes over a malformed pattern too
            usable += [line] * len(GitIgnoreSpec.from_lines([line]))
    return ((folder, GitIgnoreSpec.from_lines(usable)),) if usable else ()


def _is_ignored(path: Path, is_folder: bool, ignores: Ignores) -> bool:
    verdicts = (
        spec.check_file(path.relative_to(base).as_posix() + "/" * is_folder) for base, spec in reversed(ignores)
    )
    return next((verdict.include for verdict in verdicts if verdict.include is not None), False)
