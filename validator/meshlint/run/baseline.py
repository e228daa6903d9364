"""Baselines: the known faults of an old archive, so that only new ones are reported."""

import os
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from meshlint.config import ConfigError
from meshlint.core.file_rules import FATAL
from meshlint.models import Diagnostic, FileReport, Report, report_of


class _Known(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    rule: str
    count: int
    fingerprints: tuple[str, ...]

    def covers(self, diagnostic: Diagnostic) -> bool:
        """Only the first hits have fingerprints. Others may come into view, but only as many as were mended."""
        strangers = sum(fingerprint not in self.fingerprints for fingerprint in diagnostic.fingerprints)
        allowed = min(self.count - len(self.fingerprints), self.count - diagnostic.count)
        return diagnostic.rule == self.rule and strangers <= allowed


class Baseline(BaseModel):
    """Paths are relative to the baseline file, with forward slashes."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    version: Literal[1]
    files: dict[str, tuple[_Known, ...]]


def read_baseline(path: Path) -> Baseline:
    try:
        return Baseline.model_validate_json(path.read_bytes().removeprefix(b"\xef\xbb\xbf"))
    except OSError as error:
        raise ConfigError(f"{path}: cannot be read: {error.strerror}; `--write-baseline` makes one") from None
    except ValidationError as error:
        newer = any(problem["loc"] == ("version",) and problem["type"] == "literal_error" for problem in error.errors())
        reason = "has a format version that this meshlint does not know; upgrade" if newer else "is not a baseline"
        raise ConfigError(f"{path}: {reason}") from None


def baseline_of(report: Report, path: Path, earlier: Baseline | None) -> Baseline:
    """Files that still exist and were not checked this time keep their entries."""
    files = {name: known for name, known in (earlier.files if earlier else {}).items() if (path.parent / name).exists()}
    for file in report.files:
        if not any(diagnostic.rule in FATAL for diagnostic in file.diagnostics):
            known = (_Known(rule=one.rule, count=one.count, fingerprints=one.fingerprints) for one in file.diagnostics)
            files[_key(file, path)] = tuple(known)
    return Baseline(version=1, files={name: known for name, known in sorted(files.items()) if known})


def without_known(report: Report, baseline: Baseline, path: Path) -> Report:
    return report_of(_only_new(file, list(baseline.files.get(_key(file, path), ()))) for file in report.files)


def _only_new(file: FileReport, unused: list[_Known]) -> FileReport:
    new = list(file.diagnostics)
    for exact in (True, False):  # so that a new fault cannot take the entry of one that is still there
        for diagnostic in list(new):
            fitting = (known for known in unused if not exact or known.fingerprints[:1] == diagnostic.fingerprints[:1])
            if known := next(
                (known for known in fitting if known.rule == diagnostic.rule and (exact or known.covers(diagnostic))),
                None,
            ):
                unused.remove(known)
                if known.covers(diagnostic):
                    new.remove(diagnostic)
    return file.model_copy(update={"diagnostics": tuple(new), "baselined": len(file.diagnostics) - len(new)})


def _key(file: FileReport, baseline: Path) -> str:
    return Path(os.path.relpath(file.path, baseline.parent)).as_posix()
