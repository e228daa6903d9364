"""Every file of `corpus/` gets exactly the diagnostics in its folder's `expected.txt`.

Run as a script, this writes those files anew.
"""

import re

import pytest

import meshlint
from meshlint.core.file_rules import FATAL
from meshlint.formats import registry
from meshlint.xml.parse.namespaces import local_of
from support import CORPUS, ROOT

NOT_CHECKED = ("expected.txt", "meshlint.toml", "model.xsd")
VALID = sorted(path for path in CORPUS.glob("*/valid/*") if path.is_file())
INVALID = sorted(path for path in CORPUS.glob("*/invalid/**/*") if path.is_file() and path.name not in NOT_CHECKED)


def name_of(path):
    return path.relative_to(CORPUS).as_posix()


@pytest.mark.parametrize("path", VALID, ids=name_of)
def test_a_valid_file_is_clean(path):
    report = meshlint.lint(path)
    assert report.format and report.ok
    assert report.diagnostics == ()


def span(location):
    return f"{location.line}:{location.column}-{location.end_line}:{location.end_column}"


def lines_of(path, name):
    """A file's part of `expected.txt`: a line for each diagnostic, and below it the related places and the hint."""
    for one in meshlint.lint(path).diagnostics:
        traits = f" ({one.count} times)" * (one.count > 1) + " (fixable)" * one.fixable
        yield f"{name}:{span(one.location)}: {one.severity}[{one.rule}] {one.message}{traits}"
        yield from (f"    {span(related.location)}: {related.message}" for related in one.related)
        yield f"    hint: {one.hint}"


@pytest.mark.parametrize("path", INVALID, ids=name_of)
def test_an_invalid_file_gets_its_diagnostics(path):
    folder = next(parent for parent in path.parents if parent.name == "invalid")
    name = path.relative_to(folder).as_posix()
    entries = re.findall(rf"(?m)^{re.escape(name)}:.*\n(?: .*\n)*", (folder / "expected.txt").read_text("utf-8"))
    assert entries
    assert list(lines_of(path, name)) == "".join(entries).split("\n")[:-1]


def test_every_rule_has_a_corpus_file():
    expected = "".join(path.read_text("utf-8") for path in CORPUS.glob("*/invalid/expected.txt"))
    # No file can be unreadable in git, or crash meshlint on purpose: test_api.py triggers those two.
    assert {rule for rule in registry.rules() if f"[{rule}]" not in expected} == FATAL


def test_every_pef_datatype_has_a_valid_and_an_invalid_file():
    from meshlint.formats.pef.schema import SCHEMA

    (holder,) = (type for type in SCHEMA.authority.plan.types if type.name == "anyAttribute")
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
        lines = (line for path in files for line in lines_of(path, path.relative_to(folder).as_posix()))
        (folder / "expected.txt").write_bytes("".join(f"{line}\n" for line in lines).encode())
