from pathlib import Path

import pytest

import meshlint
from meshlint import Config, ConfigError
from support import BAD_INDEX, CORPUS, SOUND, WARNED, corpus, edited, rules, run, write

BOTH = edited("jvx/valid/tent.jvx", 'num="4"', 'num="6"', "<f>2 3 4", "<f>2 3 5")
NUM, INDEX = "jvx/num-mismatch", "jvx/face-index-range"


@pytest.mark.parametrize(
    ("settings", "shown"),
    [
        ({}, [NUM, INDEX]),
        ({"select": ["index"]}, [INDEX]),
        ({"select": ["xit"]}, []),
        ({"ignore": [INDEX]}, [NUM]),
        ({"ignore": ["jvx"]}, []),
        ({"select": ["jvx"], "ignore": ["count"]}, [INDEX]),
        ({"select": [NUM], "ignore": ["jvx"]}, [NUM]),
        ({"severity": {"jvx": "note", NUM: "error"}}, [NUM]),
    ],
)
def test_selection(settings, shown):
    assert rules(BOTH, config=Config(**settings)) == shown


def test_a_format_selects_the_rules_that_it_shares():
    assert rules(corpus("ndnet/invalid/bbox-size.a.NDnet"), config=Config(select=["ndnet"])) == ["disperse/bbox-size"]


def test_ignoring_a_rule_lifts_no_gate():
    for path in sorted(CORPUS.glob("*/invalid/*.*"))[::4]:
        before = rules(path.read_bytes())
        assert rules(path.read_bytes(), config=Config(ignore=before[:1])) == [
            rule for rule in before if rule != before[0]
        ]


def test_a_comment_switches_a_rule_off():
    assert rules(BOTH.replace(b"<title>", b"<!-- meshlint: ignore count, topology --><title>")) == [INDEX]


def test_the_nearest_file_wins(tmp_path):
    write(
        tmp_path,
        {
            "pyproject.toml": '[tool.meshlint]\nignore = ["count"]',
            "a/pyproject.toml": '[project]\nname = "meshlint-data"',
            "a/x.jvx": BOTH,
        },
    )
    write(tmp_path, {"b/meshlint.toml": 'ignore = ["index"]', "b/c/x.jvx": BOTH})
    assert (rules(tmp_path / "a/x.jvx"), rules(tmp_path / "b/c/x.jvx")) == ([INDEX], [NUM])


def test_options_override_the_file(tmp_path):
    write(
        tmp_path,
        {"meshlint.toml": 'ignore = ["index"]', "ci.toml": "strict = true", "both.jvx": BOTH, "warned.jvx": WARNED},
    )
    assert run("both.jvx", cwd=tmp_path).returncode == 0
    assert run("--select", "index", "both.jvx", cwd=tmp_path).returncode == 1
    assert run("--isolated", "both.jvx", cwd=tmp_path).returncode == 1
    assert run("--config", "ci.toml", "warned.jvx", cwd=tmp_path).returncode == 1


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("ignor = []", "unknown key `ignor`; did you mean `ignore`?"),
        ('ignore = ["jvx/face-index"]', "did you mean `jvx/face-index-range`?"),
        ('select = "jvx"', "`select`: must be a list"),
        ('severity = { jvx = "fatal" }', "must be 'error', 'warning' or 'note'"),
        ("limits = { nestin = 3 }", "did you mean `limits.nesting`?"),
        ("limits = { nesting = 0 }", "must be greater than 0"),
        ('options = { pef-model = "absent.xsd" }', "absent.xsd cannot be read"),
        ("strict = ", "not valid TOML"),
        ('[per-file-formats]\n"*.txt" = "jvz"', "`jvz`"),
        ('[options]\nschemma = "a.xsd"', "`schemma`"),
        ('root = ".."', "`root`"),
        ("[tool]\nmeshlint = 3", "`tool.meshlint` must be a table"),
        ('formats = ["absent.toml"]', "absent.toml: cannot be read"),
    ],
)
def test_a_bad_file_is_explained(tmp_path, text, says):
    write(tmp_path, {"meshlint.toml": text, "a.jvx": SOUND})
    with pytest.raises(ConfigError) as error:
        meshlint.lint(tmp_path / "a.jvx")
    assert says in str(error.value)
    done = run("a.jvx", cwd=tmp_path)
    assert done.returncode == 2
    assert says in done.stderr and "internal" not in done.stderr


def checked(tmp_path, *names):
    return [
        file.path.removeprefix(f"{tmp_path}/")
        for file in meshlint.lint_paths([tmp_path / name for name in names]).files
        if file.format
    ]


def test_excludes_hold_for_named_files_too(tmp_path):
    write(
        tmp_path,
        {
            "meshlint.toml": 'exclude = ["old", "*.bak.jvx"]',
            "old/deep/a.jvx": SOUND,
            "a.bak.jvx": SOUND,
            "a.jvx": SOUND,
        },
    )
    assert checked(tmp_path, "") == checked(tmp_path, "old/deep/a.jvx", "a.bak.jvx", "a.jvx") == ["a.jvx"]


def test_per_file_ignores(tmp_path):
    write(
        tmp_path,
        {"meshlint.toml": '[per-file-ignores]\n"old/*.jvx" = ["index"]', "old/a.jvx": BAD_INDEX, "a.jvx": BAD_INDEX},
    )
    assert (rules(tmp_path / "old/a.jvx"), rules(tmp_path / "a.jvx")) == ([], [INDEX])


def test_walks_honour_gitignore(tmp_path):
    write(tmp_path, {".git/HEAD": "", ".gitignore": "out/\n*.tmp.jvx\n", "a/.gitignore": "!keep.tmp.jvx\n"})
    write(tmp_path, dict.fromkeys(["out/x.jvx", "a/x.tmp.jvx", "a/keep.tmp.jvx"], SOUND))
    assert checked(tmp_path, "") == checked(tmp_path, "a") == ["a/keep.tmp.jvx"]
    assert checked(tmp_path, "out", "a/x.tmp.jvx") == ["out/x.jvx", "a/x.tmp.jvx"]


@pytest.mark.parametrize("pattern", ["../legacy", "legacy", "../legacy/**", "../*/a.jvx", "**/legacy"])
def test_patterns_reach_beyond_the_configurations_folder(tmp_path, pattern):
    write(tmp_path, {"ci/m.toml": f'exclude = ["{pattern}"]', "legacy/a.jvx": SOUND, "b.jvx": SOUND})
    config = Config.load(tmp_path / "ci/m.toml")
    for paths in [tmp_path], [tmp_path / "legacy/a.jvx", tmp_path / "legacy", tmp_path / "b.jvx"]:
        files = meshlint.lint_paths(paths, config=config).files
        assert [Path(file.path).name for file in files if file.format] == ["b.jvx"]


def test_an_excluded_folder_with_its_own_configuration_stays_excluded(tmp_path, monkeypatch):
    write(tmp_path, {"meshlint.toml": 'exclude = ["old"]', "old/meshlint.toml": "", "old/a.jvx": SOUND})
    monkeypatch.chdir(tmp_path)
    assert checked(tmp_path, "") == checked(tmp_path, "old/a.jvx") == checked(tmp_path, "old") == []


def test_a_negated_pattern_ignores_everywhere_else(tmp_path):
    write(tmp_path, {"meshlint.toml": '[per-file-ignores]\n"!new/**" = ["index"]'})
    write(tmp_path, {"new/a.jvx": BAD_INDEX, "a.jvx": BAD_INDEX})
    assert (rules(tmp_path / "new/a.jvx"), rules(tmp_path / "a.jvx")) == ([INDEX], [])


@pytest.mark.parametrize("name", ["meshlint.toml", "pyproject.toml"])
@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig", "cp1252"])
def test_a_configuration_may_be_saved_in_any_encoding(tmp_path, name, encoding):
    write(tmp_path, {name: '# für alle\r\n[tool.meshlint]\r\nignore = ["count"]\r\n'.encode(encoding), "a.jvx": BOTH})
    assert rules(tmp_path / "a.jvx") == [INDEX]


@pytest.mark.parametrize(
    ("comment", "shown"),
    [
        ("jvx/num-mismatch as the index list is generated", [INDEX]),
        ("jvx/num-mismatch index list is generated (by a script).", [INDEX]),
        ("jvx/num-mismatch, because the index list is generated", [INDEX]),
        ("count index", []),
        ("[count, index]", []),
        ("count, index: both are generated", []),
        ("jvx/num-mismach, index", ["file/unknown-selector", NUM]),
        ("index, topolgy", ["file/unknown-selector", NUM]),
    ],
)
def test_a_comment_is_a_list_and_perhaps_a_reason(comment, shown):
    assert rules(BOTH.replace(b"<title>", f"<!-- meshlint: ignore {comment} --><title>".encode())) == shown


def test_a_rule_without_its_format_is_suggested_under_one_that_has_it():
    with pytest.raises(ValueError, match=r"did you mean `\w+/flat-cell`"):
        meshlint.Config(select=["flat-cell"])


def test_an_unknown_key_is_told_the_keys_as_they_are_written(tmp_path):
    write(tmp_path, {"meshlint.toml": "zzzz = 1"})
    with pytest.raises(meshlint.ConfigError, match=r"`per-file-ignores`.*`select`.*`show-notes`") as error:
        meshlint.Config.load(tmp_path / "meshlint.toml")
    assert "`root`" not in str(error.value)


def test_an_anchored_pattern_matches_nothing_outside_its_folder(tmp_path):
    config = meshlint.Config(root=tmp_path / "project")
    assert [config.matches(("/old",), tmp_path / folder / "old") for folder in ("project", "other")] == [True, False]
