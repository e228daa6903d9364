"""Finds the files to check."""

import os
import stat
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from meshlint.config import Config
from meshlint.formats import registry
from meshlint.run.checking import Job
from meshlint.run.detection import is_mesh, is_named_like_a_mesh
from meshlint.run.ignoring import Ignores, TrackedFiles, ignores_above, ignores_in, is_ignored
from meshlint.run.settings import EXCLUDED, ConfigFinder

_NEVER_WALKED = frozenset((".git", ".hg", ".svn", ".venv", ".tox", ".nox", "node_modules", "__pycache__"))
_MARKS_OF_AN_ENVIRONMENT = ("pyvenv.cfg", "conda-meta")
"""Installed packages bring sample meshes, which nobody takes for their own."""


class _GitView(NamedTuple):
    """What git says about the folder that is being walked."""

    ignores: Ignores
    tracked: TrackedFiles
    config: Config | None = None
    """Set within an ignored folder, to the configuration above it."""


def jobs_for(names: Iterable[str], finder: ConfigFinder, *, skip_unknown: bool = False) -> list[Job]:
    """One job for each file, in the order given, and within a folder sorted by name."""
    jobs: dict[Path | None, Job] = {}
    for name in names:
        path = Path(os.path.abspath(name))
        is_folder = bool(name) and os.path.isdir(path)
        if finder.excludes(path, is_folder=is_folder):
            finder.passed_over.append((name, EXCLUDED))
        elif is_folder:
            for job in _walk(name, path, finder, _GitView(ignores_above(path), TrackedFiles(path))):
                jobs.setdefault(job.path, job)
        else:
            jobs[path] = Job(name, path, finder.for_folder(path.parent), must_be_known=not skip_unknown)
    finder.ignored_meshes -= jobs.keys()
    return list(jobs.values())


def _walk(name: str, folder: Path, finder: ConfigFinder, git: _GitView) -> Iterator[Job]:
    # What is ignored may hold other projects, whose configurations are none of this run's business.
    config = git.config or finder.for_folder(folder)
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
        os.stat(os.path.join(folder, "."))  # fails for a folder that can be listed but not entered
    except OSError as error:
        yield from [] if git.config else [Job(name, folder, config, unreadable=error.strerror)]
        return
    names = {entry.name for entry in entries}
    if git.config and not names.isdisjoint(_MARKS_OF_AN_ENVIRONMENT):
        return
    if ".git" in names:
        git = git._replace(ignores=(), tracked=TrackedFiles(folder))
    git = git._replace(ignores=(*git.ignores, *ignores_in(folder)))
    for entry in entries:
        path, is_folder = folder / entry.name, entry.is_dir(follow_symlinks=False)
        shown = entry.name if name == "." else os.path.join(name, entry.name)
        matches = bool(git.config) or (config.respect_gitignore and is_ignored(path, is_folder, git.ignores))
        if entry.name in _NEVER_WALKED:
            finder.passed_over.append((shown, "a walk never enters it"))
        elif finder.is_excluded_under(config, path, is_folder=is_folder):
            finder.passed_over.append((shown, EXCLUDED))
        elif matches and (is_folder or path not in git.tracked):
            if not git.config:
                finder.passed_over.append((shown, "git ignores it"))
            if is_folder:
                yield from _walk(shown, path, finder, git._replace(config=config))
            elif entry.is_file() and is_mesh(path, config):
                finder.ignored_meshes.add(path)
        elif is_folder:
            yield from _walk(shown, path, finder, git)
        else:
            own = finder.for_folder(folder)
            yield Job(shown, path, own, must_be_known=False, passed_over=_why_not_open(entry, own))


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
