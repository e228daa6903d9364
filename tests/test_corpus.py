"""The corpus: its files, and the cases in `cases/`, get exactly the diagnostics that are listed there.

Run as a script, this writes those lists anew.
"""

import io
import re
from dataclasses import replace
from difflib import SequenceMatcher

import pytest

import case_files
import meshlint
from meshlint.core.file_rules import FATAL
from meshlint.formats import registry
from meshlint.run.checking import Job, check_stream
from meshlint.run.running import check_with_members
from meshlint.run.settings import ConfigFinder
from meshlint.xml.parse.namespaces import local_of
from support import CORPUS, ROOT

NOT_CHECKED = ("expected.txt", "meshlint.toml", "model.xsd")


def is_checked(path):
    """A folder `parts` holds only what other files name."""
    return path.name not in NOT_CHECKED and "parts" not in path.relative_to(CORPUS).parts


VALID = sorted(path for path in CORPUS.glob("*/valid/*") if path.is_file() and is_checked(path))
INVALID = sorted(path for path in CORPUS.glob("*/invalid/**/*") if path.is_file() and is_checked(path))
CASES = [
    pytest.param(case, id=f"{file.stem}: {case.title}")
    for file in case_files.FILES
    for case in case_files.cases_in(file)
]
CONFIGURATIONS = ConfigFinder()


def name_of(path):
    return path.relative_to(CORPUS).as_posix()


def span(location):
    return f"{location.line}:{location.column}-{location.end_line}:{location.end_column}"


def drawn(panel):
    """What a drawing stresses, with the corners of each stroke, and how much it shows around that."""

    def corner(point):
        return f"{point.label}({' '.join(f'{value:.2g}' for value in point.position)})"

    def path(stroke):
        link = ">" if stroke.directed else "-"
        return link.join(panel.points[point].label or "." for point in stroke.points) + "#" * stroke.filled

    parts = [f"{one.role} {corner(one)}" for one in panel.points if one.role != "context"]
    parts += [f"{one.role} {one.label or 'stroke'} {path(one)}" for one in panel.strokes if one.role != "context"]
    return "; ".join(
        [panel.caption or "no caption", *parts, f"{len(panel.points)} points, {len(panel.strokes)} strokes"]
    )


def repaired(job, data):
    """The first lines that the fixes change, as they then are, and how many hits remain."""
    source = check_stream(replace(job, fix="keep"), io.BytesIO(data)).fixes.source
    if not source:
        return "nothing changes"
    left = check_stream(job, io.BytesIO(source.encoded())).report.diagnostics
    before, after = data.splitlines(keepends=True), source.encoded().splitlines(keepends=True)
    steps = [step for step in SequenceMatcher(None, before, after, autojunk=False).get_opcodes() if step[0] != "equal"]
    changes = [f"line {at + 1} is {b''.join(after[start:end][:2])[:100]}" for _, at, _, start, end in steps[:3]]
    return f"{', '.join(changes)}; {sum(one.count for one in left)} left"


def described(path, data, prefix):
    """A line for each diagnostic, and below it the related places, the hint and the drawings. Then what is fixed.

    Users store the baseline keys, so a renewal must not change those of a diagnostic that was right.
    """
    job = Job(path.name, path, CONFIGURATIONS.for_folder(path.parent), sketches=True, for_baseline=True)
    outcome = check_stream(job, io.BytesIO(data))
    if outcome.members:
        outcome = check_with_members([], CONFIGURATIONS, checked=[(job, outcome)])[0]
    report = outcome.report
    lines = [] if report.format or report.diagnostics else [f"{prefix}not checked"]
    for one, keys in zip(report.diagnostics, outcome.hit_keys, strict=True):
        traits = f" ({one.count} times)" * (one.count > 1) + " (fixable)" * one.fixable
        lines += [f"{prefix}{span(one.location)}: {one.severity}[{one.rule}] {one.message}{traits}"]
        lines += [f"    {span(related.location)}: {related.message}" for related in one.related]
        lines += [f"    hint: {one.hint}"]
        lines += [f"    pointer: {one.location.pointer}; baseline keys: {' '.join(keys[:3])}"]
        lines += [f"    drawn: {drawn(panel)}" for panel in (one.sketch.panels if one.sketch else ())]
    if any(one.fixable for one in report.diagnostics):
        lines += [f"    after --fix: {repaired(job, data)}"]
    return "".join(f"{line}\n" for line in lines)


def diagnostics_of(case):
    return described(case.path, case.data, "  ") or "  no problems\n"


@pytest.mark.parametrize("path", VALID, ids=name_of)
def test_a_valid_file_is_clean(path):
    report = meshlint.lint(path)
    assert report.format and report.ok
    assert report.diagnostics == ()


@pytest.mark.parametrize("path", INVALID, ids=name_of)
def test_an_invalid_file_gets_its_diagnostics(path):
    folder = next(parent for parent in path.parents if parent.name == "invalid")
    name = path.relative_to(folder).as_posix()
    entries = re.findall(rf"(?m)^{re.escape(name)}:.*\n(?: .*\n)*", (folder / "expected.txt").read_text("utf-8"))
    assert entries
    assert described(path, path.read_bytes(), f"{name}:") == "".join(entries)


@pytest.mark.parametrize("case", CASES)
def test_a_case_gets_its_diagnostics(case):
    assert diagnostics_of(case) == case.expected


def test_every_rule_has_a_corpus_file():
    expected = "".join(path.read_text("utf-8") for path in CORPUS.glob("*/invalid/expected.txt"))
    triggered = {rule.shared_rule or rule.id for rule in registry.rules().values() if f"[{rule.id}]" in expected}
    # A shared check is written once, so a file of any format will do. No file in git can be unreadable, change, or
    # crash meshlint on purpose: other tests trigger those rules.
    assert {rule.shared_rule or rule.id for rule in registry.rules().values()} - triggered == {*FATAL, "file/changed"}


def test_every_pef_datatype_has_a_valid_and_an_invalid_file():
    from meshlint.formats.pef.schema import SCHEMA

    (holder,) = (type for type in SCHEMA.compiled_schema.plan.types if type.name == "anyAttribute")
    datatypes = [name for name in map(local_of, holder.children) if not name.startswith("a3d")]
    assert len(datatypes) == 28
    for name in datatypes:
        assert f"<{name}" in (CORPUS / "pef/valid" / f"{name}.xml").read_text()
        assert list(CORPUS.glob(f"pef/invalid/{name}.*.xml"))


@pytest.mark.parametrize("format", ["jvx", "xit", "inmost", "pef"])
def test_each_xsd_works_by_itself_in_both_validators(format):
    import xmlschema
    from lxml import etree

    path = ROOT / "schemas" / f"{format}.xsd"
    validators = xmlschema.XMLSchema(path).is_valid, etree.XMLSchema(file=str(path)).validate
    broken = etree.parse(
        next(CORPUS.glob(f"{format}/invalid/*{'namespace' if format == 'pef' else 'missing-element'}.*"))
    )
    for is_valid in validators:
        assert all(is_valid(etree.parse(file)) for file in VALID if file.parts[-3] == format)
        assert not is_valid(broken)


if __name__ == "__main__":
    for folder in CORPUS.glob("*/invalid"):
        files = (path for path in INVALID if folder in path.parents)
        entries = (described(path, path.read_bytes(), f"{path.relative_to(folder).as_posix()}:") for path in files)
        (folder / "expected.txt").write_bytes("".join(entries).encode())
    for file in case_files.FILES:
        case_files.renew(file, diagnostics_of)
