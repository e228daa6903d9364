"""The flags and commands that mean what they do in ruff."""

import json

import pytest

from meshlint.cli.output import show
from support import BAD_INDEX, SOUND, WARNED, corpus, run, write

FIXABLE = corpus("jvx/invalid/attribute-spelling.jvx")
NOTED = corpus("jvx/invalid/coincident-points.jvx")


def shown(tmp_path, *arguments, **options):
    report = json.loads(run("--output-format", "json", *arguments, cwd=tmp_path, **options).stdout)
    return {file["path"]: [one["rule"] for one in file["diagnostics"]] for file in report["files"]}


def test_gitignore_can_be_overruled_either_way(tmp_path):
    write(tmp_path, {".gitignore": "*.jvx\n", "a.jvx": BAD_INDEX})
    assert "a.jvx" not in shown(tmp_path)
    assert "a.jvx" in shown(tmp_path, "--no-respect-gitignore")
    write(tmp_path, {"meshlint.toml": "respect-gitignore = false"})
    assert "a.jvx" in shown(tmp_path)
    assert "a.jvx" not in shown(tmp_path, "--respect-gitignore")


@pytest.mark.parametrize(
    ("settings", "added", "expected"),
    [
        ('select = ["index"]', "count", {"jvx/face-index-range", "jvx/num-mismatch"}),
        ('ignore = ["jvx/num-mismatch"]', "jvx", {"jvx/face-index-range", "jvx/num-mismatch"}),
        ('ignore = ["jvx"]', "index", {"jvx/face-index-range"}),
        ('ignore = ["jvx/num-mismatch", "xit"]', "index", {"jvx/face-index-range"}),
        ('ignore = ["jvx"]\nselect = ["jvx/num-mismatch"]', "index", {"jvx/face-index-range", "jvx/num-mismatch"}),
        ("", "jvx/unused-point", {"jvx/face-index-range", "jvx/num-mismatch", "jvx/unused-point"}),
    ],
)
def test_extend_select_adds_to_the_configuration(tmp_path, settings, added, expected):
    write(tmp_path, {"meshlint.toml": settings, "a.jvx": BAD_INDEX, "b.jvx": WARNED, "c.jvx": NOTED})
    assert {rule for rules in shown(tmp_path, "--extend-select", added).values() for rule in rules} == expected


def test_exit_zero_hides_errors_but_not_failures(tmp_path):
    write(tmp_path, {"a.jvx": BAD_INDEX})
    done = run("--exit-zero", "a.jvx", cwd=tmp_path)
    assert done.returncode == 0 and "1 error" in done.stdout
    assert run("--exit-zero", "absent.jvx", cwd=tmp_path).returncode == 2


def test_quiet_prints_only_diagnostics(tmp_path):
    write(tmp_path, {"a.jvx": BAD_INDEX, "b.jvx": SOUND})
    done = run("-q", "b.jvx", cwd=tmp_path)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    done = run("--quiet", "--output-format", "concise", cwd=tmp_path)
    assert done.returncode == 1 and done.stdout.startswith("a.jvx:19:8: ") and done.stdout.count("\n") == 1


def test_standard_input_is_judged_as_the_file_that_it_is_named_after(tmp_path):
    settings = 'exclude = ["old"]\n[per-file-ignores]\n"loose/*" = ["index"]'
    write(tmp_path, {"sub/meshlint.toml": settings, "sub/a.jvx": SOUND})
    assert shown(tmp_path, "--stdin-filename", "sub/a.jvx", stdin=BAD_INDEX) == {"sub/a.jvx": ["jvx/face-index-range"]}
    assert shown(tmp_path, "--stdin-filename", "sub/loose/a.jvx", "-", stdin=BAD_INDEX) == {"sub/loose/a.jvx": []}
    assert shown(tmp_path, "--stdin-filename", "sub/old/a.jvx", stdin=BAD_INDEX) == {}
    assert run("--stdin-filename", "sub/a.jvx", "--fix", cwd=tmp_path, stdin=FIXABLE).returncode == 2
    assert (tmp_path / "sub/a.jvx").read_bytes() == SOUND


def test_show_files_lists_the_meshes_and_touches_none(tmp_path):
    write(tmp_path, {"a.jvx": BAD_INDEX, "m/b.jvx": FIXABLE, "notes.txt": "words", "old/c.jvx": SOUND})
    done = run("--show-files", "--fix", "--exclude", "old", cwd=tmp_path)
    assert (done.returncode, done.stdout.split()) == (0, ["a.jvx", "m/b.jvx"])
    assert (tmp_path / "m/b.jvx").read_bytes() == FIXABLE


def test_show_fixes_counts_by_file_and_rule(tmp_path):
    write(tmp_path, {"a.jvx": FIXABLE, "b.jvx": SOUND})
    listing = "1 finding:\n- a.jvx:\n    1 \N{MULTIPLICATION SIGN} jvx/attribute-spelling\n\n"
    assert run("--diff", "--show-fixes", cwd=tmp_path).stderr.startswith(f"Would fix {listing}")
    assert run("--fix", "--show-fixes", cwd=tmp_path).stdout.startswith(f"Fixed {listing}")


def test_exclude_adds_to_the_configuration_and_applies_to_named_files(tmp_path):
    files = dict.fromkeys(["w/a.jvx", "w/b.jvx", "w/c.jvx", "w/deep/d.jvx"], BAD_INDEX)
    write(tmp_path, {"meshlint.toml": 'exclude = ["a.jvx"]', **files})
    assert list(shown(tmp_path / "w", "--exclude", "b.jvx,deep/*.jvx")) == ["c.jvx"]
    assert list(shown(tmp_path / "w", "--exclude", "deep", "a.jvx", "c.jvx", "deep/d.jvx")) == ["c.jvx"]
    done = run("--exclude", "[", cwd=tmp_path)
    assert done.returncode == 2 and "open `[`" in done.stderr


def test_verbose_says_why_each_file_is_not_checked(tmp_path):
    write(tmp_path, {".gitignore": "out\n", "out/a.jvx": SOUND, "b.jvx": SOUND, "c.jvx": SOUND, "d.xml": ""})
    (tmp_path / "link").symlink_to("out")
    assert run("--verbose", "--exclude", "b.jvx", cwd=tmp_path).stderr.splitlines() == [
        "Skipped b.jvx: it is excluded",
        "Skipped out: git ignores it",
        "Skipped .gitignore: it is of no known format",
        "Skipped d.xml: this may be a mesh, but it is empty",
        "Skipped link: it is a link to a folder",
    ]


def test_gitlab_gets_project_paths_and_fingerprints_that_survive_a_move(tmp_path):
    def issues():
        done = run("--output-format", "gitlab", ".", cwd=tmp_path / "m", env={"CI_PROJECT_DIR": str(tmp_path)})
        return json.loads(done.stdout)

    write(tmp_path, {"m/a.jvx": BAD_INDEX, "m/b.jvx": BAD_INDEX, "m/c.jvx": WARNED})
    first, second, third = issues()
    assert first["location"] == {"path": "m/a.jvx", "lines": {"begin": 19, "end": 19}}
    assert (first["check_name"], first["severity"], third["severity"]) == ("jvx/face-index-range", "major", "minor")
    assert first["fingerprint"] != second["fingerprint"]
    write(tmp_path, {"m/a.jvx": BAD_INDEX.replace(b"<faces", b"\n<faces")})
    assert issues()[0]["fingerprint"] == first["fingerprint"]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("rule xit/crack", "explain xit/crack"),
        ("rule --all", "rules"),
        ("help", "--help"),
        ("help check", "check --help"),
        ("version", "--version"),
    ],
)
def test_ruffs_commands_work_unless_a_path_has_their_name(tmp_path, typed, meant):
    done = run(*typed.split(), cwd=tmp_path)
    assert (done.returncode, done.stdout) == (0, run(*meant.split(), cwd=tmp_path).stdout)
    write(tmp_path, {f"{typed.split()[0]}/a.jvx": BAD_INDEX})
    assert "face-index-range" in run(typed.split()[0], cwd=tmp_path).stdout


def test_a_shell_completes_rule_names(tmp_path):
    asked = {"_MESHLINT_COMPLETE": "bash_complete", "COMP_WORDS": "meshlint --select xit/cr", "COMP_CWORD": "2"}
    assert "plain,xit/crack" in run(cwd=tmp_path, env=asked).stdout.split()


@pytest.mark.parametrize(
    ("arguments", "stream"),
    [
        ("--fix", "stdout"),
        ("--fix --output-format json", "stderr"),
        ("--fix -o out.txt", "stderr"),
        ("--diff", "stderr"),
    ],
)
def test_the_list_of_fixes_shares_the_output_only_with_text_for_people(tmp_path, arguments, stream):
    write(tmp_path, {"a.jvx": FIXABLE})
    done = run("a.jvx", "--show-fixes", *arguments.split(), cwd=tmp_path)
    assert [name for name in ("stdout", "stderr") if "- a.jvx:\n" in getattr(done, name)] == [stream]


def test_a_report_in_a_file_has_no_colour_and_its_summary_is_shown_too(tmp_path):
    write(tmp_path, {"a.jvx": BAD_INDEX})
    done = run("a.jvx", "-o", "out.txt", cwd=tmp_path, env={"FORCE_COLOR": "1"})
    report = (tmp_path / "out.txt").read_text()
    assert report.endswith("\nChecked 1 file: 1 error.\n") and "\x1b" not in report
    assert (done.stdout, done.stderr) == ("", "Checked 1 file: \x1b[31m\x1b[1m1 error\x1b[0m.\n")


def test_an_empty_file_may_become_a_baseline_which_counts_what_it_records(tmp_path):
    write(tmp_path, {"a.jvx": BAD_INDEX, "b.jvx": WARNED, "k.json": ""})
    done = run("a.jvx", "b.jvx", "gone.jvx", "--write-baseline", "k.json", cwd=tmp_path)
    assert done.stderr.endswith("Recorded 2 diagnostics in k.json.\n")


def test_standard_input_of_no_known_format_is_an_error_unless_such_are_skipped(tmp_path):
    for name in [], ["--stdin-filename", "a.txt"]:
        statuses = [
            run("-", *name, *skip, cwd=tmp_path, stdin=b"words").returncode for skip in ([], ["--skip-unknown"])
        ]
        assert statuses == [1, 0]


def test_a_pattern_for_folders_does_not_exclude_standard_input(tmp_path):
    assert shown(tmp_path, "--stdin-filename", "a.jvx", "--exclude", "a.jvx/", stdin=SOUND) == {"a.jvx": []}


def test_a_file_in_an_excluded_folder_is_excluded_where_it_is_named(tmp_path):
    write(tmp_path, {"old/deep/a.jvx": SOUND, "old/meshlint.toml": "", "meshlint.toml": 'exclude = ["old/"]'})
    assert shown(tmp_path, "old/deep/a.jvx") == {}


def test_the_catalogue_marks_what_is_fixable_and_aligns_its_columns(tmp_path):
    lines = run("rules", "ndfield", cwd=tmp_path).stdout.splitlines()
    (fixable,), (other,) = (
        [line for line in lines if line.startswith(name)] for name in ("ndfield/lone-", "ndfield/value-c")
    )
    assert fixable.split()[:4] == ["ndfield/lone-tab", "warning", "compat", "fix"] and "fix" not in other.split()
    assert fixable.index("warning") == other.index("error")


@pytest.mark.parametrize(
    ("terminal", "is_terminal", "is_coloured"),
    [("xterm", True, True), ("ansi", True, True), (None, True, True), ("dumb", True, False), ("xterm", False, False)],
)
def test_colour_goes_to_any_terminal_but_a_dumb_one(terminal, is_terminal, is_coloured, monkeypatch, capsys):
    for name in ("FORCE_COLOR", "NO_COLOR", "TERM"):
        monkeypatch.delenv(name, raising=False)
    if terminal:
        monkeypatch.setenv("TERM", terminal)
    monkeypatch.setattr("sys.stdout.isatty", lambda: is_terminal)
    show("\x1b[31mred")
    assert capsys.readouterr().out == ("\x1b[31mred" if is_coloured else "red")
