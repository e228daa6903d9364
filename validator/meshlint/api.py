"""The library's functions. None prints, and only `assert_valid` raises on bad content."""

import io
import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import IO, Any, cast

from click import unstyle
from numpy.typing import ArrayLike

from meshlint.config import Config
from meshlint.core.format import Context
from meshlint.models import FileReport, Report, report_of
from meshlint.reports import terminal
from meshlint.run.checking import Job, check_in_memory, check_stream
from meshlint.run.jobs import run_jobs
from meshlint.run.running import check_with_members
from meshlint.run.settings import ConfigFinder, check_format
from meshlint.run.walking import jobs_for

PathName = str | os.PathLike[str]


def lint(
    source: PathName | bytes | bytearray | memoryview | IO[bytes] | object,
    *,
    format: str | None = None,
    config: Config | None = None,
    schema: PathName | None = None,
) -> FileReport:
    """Check one path, bytes or binary file; or a mesh of meshio, trimesh, VTK or PyVista.

    With `schema`, the source is checked against that XSD, whatever its format.
    Without `config`, a path gets the nearest configuration above it, and anything else the defaults. Raises OSError
    if the source cannot be read, ValueError for an unknown `format`, and `ConfigError` for a bad configuration or
    schema.
    """
    return _reports(source, format, config, schema)[0]


def _reports(source: object, format: str | None, config: Config | None, schema: PathName | None) -> list[FileReport]:
    """The report on a source, and then those on its members."""
    overrides = {"options": {"schema": Path(schema)} if schema is not None else {}}
    if isinstance(source, str | os.PathLike):
        path = Path(os.path.abspath(source))
        finder = ConfigFinder(config, overrides)
        job = _job(os.fspath(source), path, finder.for_folder(path.parent), format)
        with open(path, "rb") as stream:
            first = check_stream(job, stream)
        return [outcome.report for outcome in check_with_members([], finder, checked=[(job, first)])]
    if not isinstance(source, bytes | bytearray | memoryview | io.IOBase):
        from meshlint.formats.memory.libraries import reader_for

        if read := reader_for(source):
            return [_lint_in_memory(read, config)]
    if isinstance(source, io.TextIOBase) or not (
        hasattr(source, "read") or isinstance(source, bytes | bytearray | memoryview)
    ):
        raise TypeError(
            "`source` must be a path, bytes, a file opened in binary mode, or a mesh of meshio, trimesh or VTK"
        )
    name = getattr(source, "name", None)
    job = _job(
        name if isinstance(name, str) and name else "<bytes>",
        None,
        ConfigFinder(config or Config(), overrides).for_folder(Path()),
        format,
    )
    opened = io.BytesIO(source) if isinstance(source, bytes | bytearray | memoryview) else cast(IO[bytes], source)
    return [check_stream(job, opened).report]


def lint_mesh(
    points: ArrayLike,
    cells: Mapping[str, Any] | Iterable[tuple[str, Any]],
    point_data: Mapping[str, ArrayLike] | None = None,
    cell_data: Mapping[str, ArrayLike] | None = None,
    config: Config | None = None,
) -> FileReport:
    """Check a mesh that is given as arrays.

    points: (n, 2) or (n, 3) the coordinates.
    cells: for each type, by meshio's name, (m, nodes) the indices of points, from 0 and in VTK's order.
    point_data: by name, (n,) or (n, components). cell_data: likewise, through all blocks of cells.
    """
    from meshlint.formats.memory.checks import Arrays, dataset_of

    try:
        blocks = [(type, rows) for type, rows in (cells.items() if isinstance(cells, Mapping) else cells)]
        is_typed = all(isinstance(type, str) for type, _ in blocks)
    except (TypeError, ValueError):
        is_typed = False
    if not is_typed or points is None:
        raise TypeError('`lint_mesh` needs the points, and the cells by type, as in `{"tetra": rows}`')
    arrays = Arrays(points, blocks, point_data or {}, cell_data or {})
    return _lint_in_memory(lambda context: [dataset_of(context, arrays)], config)


def _lint_in_memory(datasets: Callable[[Context], object], config: Config | None) -> FileReport:
    from meshlint.formats.memory import FORMAT

    job = Job("<mesh>", None, ConfigFinder(config or Config()).for_folder(Path()))
    return check_in_memory(
        job, replace(FORMAT, read=lambda context: SimpleNamespace(datasets=datasets(context)))
    ).report


def assert_valid(source: object, config: Config | None = None) -> None:
    """Raise AssertionError, with the diagnostics as its text, if what `lint` takes has an error or a warning."""
    __tracebackhide__ = True  # pytest then shows the caller's line
    report = report_of(_reports(source, None, config, None))
    if report.files[0].skipped or report.summary.errors or report.summary.warnings:
        raise AssertionError("\n" + unstyle(terminal.full(report) + terminal.summary_line(report.summary)))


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
    outcomes = check_with_members(jobs_for(names, finder), finder, partial(run_jobs, executor=executor))
    return report_of((outcome.report for outcome in outcomes), len(finder.ignored_meshes))
