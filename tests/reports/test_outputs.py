import io
import json
from xml.etree import ElementTree

import click
import pytest

import meshlint
from meshlint.formats import registry
from meshlint.models import report_of
from meshlint.reports.gitlab import gitlab
from meshlint.reports.html import html
from meshlint.reports.machine import json_schema, junit
from meshlint.reports.reference import pages
from meshlint.reports.sarif import sarif
from meshlint.reports.terminal import statistics, summary_line
from meshlint.run.checking import Job, check_stream
from support import BAD_INDEX, ROOT, SOUND, WARNED, edited, run, write

FILES = {"a b,c.jvx": BAD_INDEX, "sound.jvx": SOUND, "warned.jvx": WARNED, "notes.txt": "x"}


def output(tmp_path, *arguments):
    write(tmp_path, FILES)
    return run(*arguments, cwd=tmp_path).stdout


def test_json(tmp_path):
    report = json.loads(output(tmp_path, ".", "--output-format", "json"))
    assert report["version"] == 1
    assert [(file["path"], file["format"]) for file in report["files"]] == [
        ("a b,c.jvx", "jvx"),
        ("notes.txt", None),
        ("sound.jvx", "jvx"),
        ("warned.jvx", "jvx"),
    ]
    assert report["summary"].items() >= {"files": 4, "skipped": 1, "errors": 1, "warnings": 1, "notes": 0}.items()


def test_sarif_has_relative_uris_full_regions_and_help(tmp_path):
    (sarif_run,) = json.loads(output(tmp_path, tmp_path, "--output-format", "sarif"))["runs"]
    result = sarif_run["results"][0]
    assert result["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "a%20b%2Cc.jvx"},
        "region": {"startLine": 19, "startColumn": 8, "endLine": 19, "endColumn": 9},
    }
    rule = sarif_run["tool"]["driver"]["rules"][result["ruleIndex"]]
    assert rule["id"] == result["ruleId"] == "jvx/face-index-range"
    assert "JavaView throws an exception" in rule["help"]["text"]


def test_github_commands_are_escaped(tmp_path):
    error, warning = output(tmp_path, ".", "--output-format", "github").splitlines()
    assert error.startswith(
        "::error title=meshlint (jvx/face-index-range),file=a b%2Cc.jvx,line=19,endLine=19,col=8,endColumn=9::"
    )
    assert "0 to 4%0Aa b,c.jvx:7:1: 5 points are listed here%0A" in error
    assert warning.startswith("::warning ")


def test_junit_fails_what_the_exit_status_fails(tmp_path):
    for strict, failures in ([], "1"), (["--strict"], "2"):
        root = ElementTree.fromstring(output(tmp_path, ".", "--output-format", "junit", *strict))
        assert (root.get("tests"), root.get("failures"), root.get("skipped")) == ("4", failures, "1")


def test_statistics_count_hits(tmp_path):
    write(tmp_path, {"more.jvx": SOUND.replace(b" 4</f>", b" 9</f>")})
    assert output(tmp_path, ".", "--statistics").splitlines()[:2] == [
        "5  error[jvx/face-index-range]",
        "1  warning[jvx/num-mismatch]",
    ]


def test_output_file(tmp_path):
    assert output(tmp_path, ".", "--output-format", "json", "--output-file", "out/report.json") == ""
    assert json.loads((tmp_path / "out/report.json").read_text())["summary"]["errors"] == 1


def test_the_published_report_schema_is_current():
    assert (ROOT / "schemas/report.schema.json").read_text("utf-8") == json_schema()


def test_the_rule_reference_is_current():
    assert {path.name: path.read_text("utf-8") for path in (ROOT / "docs/rules").iterdir()} == pages(
        registry.rules().values()
    )


def test_every_rule_explains_itself():
    assert [
        rule.id for rule in registry.rules().values() if not (rule.summary and rule.why and rule.bad != rule.good)
    ] == []


def test_sarif_doubles_braces_and_links_related_places(tmp_path):
    write(tmp_path, {"a.xml": edited("inmost/valid/house.xml", "{4,0.5,0}", "4")})
    (result,) = json.loads(run("a.xml", "--output-format", "sarif", cwd=tmp_path).stdout)["runs"][0]["results"]
    _, link, hint = result["message"]["text"].splitlines()
    assert link == f"[the size is given here]({result['relatedLocations'][0]['id']})"
    assert "`{{1,2,3}}`" in hint


def test_junit_has_distinct_cases_and_always_one():
    file = meshlint.lint(BAD_INDEX)
    twice = report_of([file.model_copy(update={"diagnostics": file.diagnostics * 2})])
    names = [case.get("name") for case in ElementTree.fromstring(junit(twice)).iter("testcase")]
    assert names == ["jvx/face-index-range at 19:8", "jvx/face-index-range at 19:8 (2)"]
    assert ElementTree.fromstring(junit(report_of([]))).get("tests") == "1"


@pytest.mark.parametrize("form", ["full", "concise", "sarif", "github", "junit", "html"])
def test_every_output_says_that_a_file_was_not_fully_checked(tmp_path, form):
    write(tmp_path, {"a.jvx": SOUND[:200]})
    text = run("a.jvx", "--select", "index", "--output-format", form, cwd=tmp_path).stdout
    assert "not fully checked" in text and "no problems" not in text


@pytest.mark.parametrize(("name", "columns"), [("ab", 2), ("e\u0301", 1), ("\u5c4b", 2)])
def test_the_mark_stands_under_its_token_after_wide_and_combining_characters(tmp_path, name, columns):
    write(tmp_path, {"a.jvx": BAD_INDEX.replace(b"<f>2 3 5", f"<!-- {name} --><f>2 3 5".encode())})
    (marks,) = (line for line in run("a.jvx", cwd=tmp_path).stdout.splitlines() if "^" in line)
    assert marks.partition("| ")[2].index("^") == len("<!--  --><f>2 3 ") + columns


def test_an_incomplete_file_is_a_note_on_its_first_line_in_gitlab_and_no_failure_in_sarif():
    report = report_of([meshlint.lint(SOUND[:200], config=meshlint.Config(select=["index"]))])
    (issue,) = json.loads(gitlab(report))
    assert "not fully checked" in issue["description"] and issue["location"]["lines"] == {"begin": 1, "end": 1}
    assert json.loads(sarif(report))["runs"][0]["invocations"][0]["executionSuccessful"] is True
    assert "Without problems" not in html(report)


def test_the_summary_tells_of_what_was_fixed_and_known():
    summary = meshlint.Summary(files=3, skipped=1, errors=0, warnings=0, notes=0, fixed=2, baselined=4, fixable=5)
    assert click.unstyle(summary_line(summary)) == (
        "Checked 2 files, skipped 1: no problems. Fixed 2. 5 fixable with --fix. 4 known from the baseline.\n"
    )
    nothing = meshlint.Summary(files=1, skipped=1, errors=0, warnings=0, notes=0)
    assert summary_line(nothing) == "Checked no files, skipped 1: nothing was checked.\n"


def test_statistics_are_aligned_under_the_highest_count():
    many = meshlint.lint(SOUND.replace(b"<f>0 1 4", b"<f>0 1" + b" 9" * 10))
    lines = click.unstyle(statistics(report_of([meshlint.lint(WARNED), many]))).splitlines()
    assert [line[:4] for line in lines] == ["10  ", " 1  "] and statistics(report_of([])) == ""


def test_drawings_end_at_a_megabyte_for_each_file():
    job = Job("a", None, meshlint.Config(), sketches=True)
    file = check_stream(job, io.BytesIO(edited("jvx/valid/tent.jvx", "0 1 4", "0 1 1"))).report
    size = len(file.diagnostics[0].sketch.model_dump_json(exclude_defaults=True))
    many = file.model_copy(update={"diagnostics": file.diagnostics[:1] * (1_000_000 // size + 5)})
    assert html(report_of([many, many])).count("data-sketch='") == 2 * ((1_000_000 - 1) // size)


def test_a_message_with_an_odd_backtick_or_without_an_excerpt_or_a_known_rule_is_shown_as_it_is():
    file = meshlint.lint(BAD_INDEX)
    odd = file.diagnostics[0].model_copy(update={"message": "a `b` c`", "excerpt": None, "rule": "x/y", "related": ()})
    page = html(report_of([file.model_copy(update={"diagnostics": (odd,)})]))
    assert "<h3>a `b` c`</h3>" in page and "<mark>" not in page and "Why this matters" not in page
