"""What meshlint reports. The JSON output is `Report`, dumped."""

from collections import Counter
from collections.abc import Iterable
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from meshlint.core.rule import Category, Severity
from meshlint.core.sketch import Sketch


class _Model(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class Location(_Model):
    """Lines and columns start at 1, columns count characters, and ends are exclusive.

    In data without lines, `line` and `column` are 1, the ends are null, and `pointer` says where.
    """

    line: int
    column: int
    end_line: int | None = None
    end_column: int | None = None
    pointer: str | None = Field(default=None, description="An XPath, or a path such as `/vertices/3` in a text format.")
    member: str | None = Field(default=None, description="The member of a zip archive that the lines are counted in.")
    item: int | None = Field(default=None, description="In binary data, the number of the value in its array.")

    @property
    def has_line(self) -> bool:
        return self.end_line is not None


class Excerpt(_Model):
    """The source line, cut around the token and made safe to print. The token is `text[start:end]`."""

    text: str
    start: int
    end: int


class Related(_Model):
    message: str
    location: Location
    excerpt: Excerpt | None = None


class Items(_Model):
    """The cells or points that a diagnostic is about: up to 10,000, counted from 0 in the file's order."""

    kind: Literal["cell", "point", "face", "edge"]
    indices: tuple[int, ...]


class Diagnostic(_Model):
    rule: str
    severity: Severity
    category: Category
    message: str
    location: Location
    related: tuple[Related, ...] = ()
    hint: str | None = None
    count: int = Field(default=1, description="How many hits this stands for. The first few are related places.")
    fixable: bool = False
    excerpt: Excerpt | None = None
    fingerprints: tuple[str, ...] = Field(default=(), description="One for each hit shown; they survive moved lines.")
    shared_rule: str | None = Field(default=None, description="The one name of a check that several formats share.")
    items: Items | None = None
    sketch: Sketch | None = Field(default=None, exclude=True, repr=False)


class FileReport(_Model):
    path: str
    format: str | None = Field(description="Null for a file that was skipped or is of no known format.")
    diagnostics: tuple[Diagnostic, ...] = ()
    skipped: bool = False
    strict: bool = Field(default=False, description="Whether warnings make this file fail.")
    fixed: int = Field(default=0, description="How many findings `--fix` repaired.")
    baselined: int = Field(default=0, description="How many diagnostics a baseline held back.")
    incomplete: bool = Field(default=False, description="Whether a hidden finding kept other checks from running.")

    @property
    def ok(self) -> bool:
        """No errors, and under `strict` no warnings."""
        failing = ("error", "warning") if self.strict else ("error",)
        return not any(diagnostic.severity in failing for diagnostic in self.diagnostics)


class Summary(_Model):
    files: int = Field(description="All files of the report, the skipped ones too.")
    skipped: int
    errors: int
    warnings: int
    notes: int
    fixable: int = 0
    fixed: int = 0
    baselined: int = 0
    incomplete: int = Field(
        default=0, description="The files in which a hidden finding kept other checks from running."
    )
    ignored: int = Field(default=0, description="The meshes in folders that were left out because git ignores them.")


class Report(_Model):
    version: Literal[1] = 1
    files: tuple[FileReport, ...]
    summary: Summary

    @property
    def ok(self) -> bool:
        return all(file.ok for file in self.files)


def report_of(file_reports: Iterable[FileReport], ignored: int = 0) -> Report:
    files = tuple(file_reports)
    diagnostics = [diagnostic for file in files for diagnostic in file.diagnostics]
    severities = Counter(diagnostic.severity for diagnostic in diagnostics)
    summary = Summary(
        files=len(files),
        skipped=sum(file.skipped for file in files),
        errors=severities["error"],
        warnings=severities["warning"],
        notes=severities["note"],
        fixable=sum(diagnostic.fixable for diagnostic in diagnostics),
        fixed=sum(file.fixed for file in files),
        baselined=sum(file.baselined for file in files),
        incomplete=sum(file.incomplete for file in files),
        ignored=ignored,
    )
    return Report(files=files, summary=summary)
