"""The library's two functions. Neither prints, and neither raises on bad content."""

import io
import os
from collections.abc import Iterable
from concurrent.futures import Executor
from pathlib import Path
from typing import IO

from meshlint.config import Config, unknown_name
from meshlint.formats import registry
from meshlint.models import FileReport, Report, report_of
from meshlint.run.checking import Job, check_stream
from meshlint.run.jobs import run_jobs
from meshlint.run.settings import ConfigFinder
from meshlint.run.walking import jobs_for

PathName = str | os.PathLike[str]


def lint(
    source: PathName | bytes | bytearray | memoryview | IO[bytes],
    *,
    format: str | None = None,
    config: Config | None = None,
) -> FileReport:
    """Check one path, bytes or binary file.

    Without `config`, a path gets the nearest configuration above it, and anything else the defaults. Raises OSError
    if the source cannot be read, ValueError for an unknown `format`, and `ConfigError` for a bad configuration.
    """
    if format is not None and format not in registry.formats():
        raise ValueError(unknown_name("format", format, registry.formats()))
    if isinstance(source, str | os.PathLike):
        path = Path(os.path.abspath(source))
        job = Job(os.fspath(source), path, ConfigFinder(config).for_folder(path.parent), format=format)
        with open(path, "rb") as stream:
            return check_stream(job, stream).report
    if isinstance(source, io.TextIOBase) or not (
        hasattr(source, "read") or isinstance(source, bytes | bytearray | memoryview)
    ):
        raise TypeError("`source` must be a path, bytes, or a file opened in binary mode")
    name = getattr(source, "name", None)
    job = Job(
        name if isinstance(name, str) and name else "<bytes>",
        None,
        ConfigFinder(config or Config()).for_folder(Path()),
        format=format,
    )
    return check_stream(
        job, io.BytesIO(source) if isinstance(source, bytes | bytearray | memoryview) else source
    ).report


def lint_paths(
    paths: Iterable[PathName] | PathName, *, config: Config | None = None, executor: Executor | None = None
) -> Report:
    """Check files and folders, on `executor` if one is given. A path that cannot be read gets a diagnostic."""
    names = [os.fspath(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    return report_of(outcome.report for outcome in run_jobs(jobs_for(names, ConfigFinder(config)), executor))
