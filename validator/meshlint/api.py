"""The library's two functions. Neither prints, and neither raises on bad content."""

import io
import os
from collections.abc import Iterable
from concurrent.futures import Executor
from pathlib import Path
from typing import IO

from meshlint.config import Config
from meshlint.models import FileReport, Report, report_of
from meshlint.run.checking import Job, check_stream
from meshlint.run.jobs import run_jobs
from meshlint.run.settings import ConfigFinder, check_format
from meshlint.run.walking import jobs_for

PathName = str | os.PathLike[str]


def lint(
    source: PathName | bytes | bytearray | memoryview | IO[bytes],
    *,
    format: str | None = None,
    config: Config | None = None,
    schema: PathName | None = None,
) -> FileReport:
    """Check one path, bytes or binary file.

    With `schema`, the source is checked against that XSD, whatever its format.
    Without `config`, a path gets the nearest configuration above it, and anything else the defaults. Raises OSError
    if the source cannot be read, ValueError for an unknown `format`, and `ConfigError` for a bad configuration or
    schema.
    """
    overrides = {"options": {"schema": Path(schema)} if schema is not None else {}}
    if isinstance(source, str | os.PathLike):
        path = Path(os.path.abspath(source))
        job = _job(os.fspath(source), path, ConfigFinder(config, overrides).for_folder(path.parent), format)
        with open(path, "rb") as stream:
            return check_stream(job, stream).report
    if isinstance(source, io.TextIOBase) or not (
        hasattr(source, "read") or isinstance(source, bytes | bytearray | memoryview)
    ):
        raise TypeError("`source` must be a path, bytes, or a file opened in binary mode")
    name = getattr(source, "name", None)
    job = _job(
        name if isinstance(name, str) and name else "<bytes>",
        None,
        ConfigFinder(config or Config(), overrides).for_folder(Path()),
        format,
    )
    return check_stream(
        job, io.BytesIO(source) if isinstance(source, bytes | bytearray | memoryview) else source
    ).report


def _job(name: str, path: Path | None, config: Config, format: str | None) -> Job:
    if format is not None:
        check_format(format, config)
    return Job(name, path, config, format=format)


def lint_paths(
    paths: Iterable[PathName] | PathName, *, config: Config | None = None, executor: Executor | None = None
) -> Report:
    """Check files and folders, on `executor` if one is given. A path that cannot be read gets a diagnostic."""
    names = [os.fspath(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    finder = ConfigFinder(config)
    outcomes = run_jobs(jobs_for(names, finder), executor)
    return report_of((outcome.report for outcome in outcomes), len(finder.ignored_meshes))
