import os
import subprocess
import tempfile
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import meshlint
from meshlint.run.settings import ConfigFinder
from meshlint.run.walking import jobs_for
from support import SOUND, write

NAMES = ["a.NDnet", "b.jvx", ".c", "é d"]
FILES = [folder + name for folder in ("", "data/", "data/sub/", "x/", "x/data/") for name in NAMES]
STEPS = ["*", "**", "***", "data", "sub", "x", "*.NDnet", "a.NDnet", "?.jvx", "[ab].*", "[!a]*", "d**", "[[:alpha:]]"]
STEPS += ["\\a*", "[a", "é d", "?? d", ".*", "b.jvx ", "#", "[a-c]*", "{a,b}*"]
PATTERNS = st.builds(
    lambda start, steps, end: start + "/".join(steps) + end,
    st.sampled_from(["", "", "!", "!", "/", "!/"]),
    st.lists(st.sampled_from(STEPS), min_size=1, max_size=3),
    st.sampled_from(["", "", "/"]),
)
GIT_ALONE = {"PATH": os.environ["PATH"], "GIT_CONFIG_NOSYSTEM": "1"}


def kept_by_git(root):
    names = "\0".join(FILES).encode()
    done = subprocess.run(["git", "check-ignore", "-z", "--stdin"], cwd=root, input=names, env=GIT_ALONE, stdout=-1)
    assert done.returncode in (0, 1)
    return set(FILES) - set(done.stdout.decode().split("\0"))


def found(root, names, config):
    jobs = jobs_for([str(root / name) for name in names], ConfigFinder(config))
    return {job.path.relative_to(root).as_posix() for job in jobs} & set(FILES)


@given(st.lists(PATTERNS, max_size=4), st.lists(PATTERNS, max_size=2))
@example(["*", "!*/", "!*.NDnet"], [])
@example(["data/**", "!data/a.NDnet"], [])
@example(["data/**/"], [])
@settings(max_examples=2 * settings.default.max_examples)
def test_gitignore_and_exclude_agree_with_git(patterns, nested):
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder).resolve()
        subprocess.run(["git", "init", "-q", "--template="], cwd=root, env=GIT_ALONE, check=True)
        write(root, dict.fromkeys(FILES, "") | {".gitignore": "\n".join(patterns)})
        well_formed = [
            pattern for pattern in patterns if not any(step == "[a" for step in pattern.strip("!").split("/"))
        ]
        if well_formed == patterns:
            config = meshlint.Config(exclude=patterns, respect_gitignore=False, root=root)
            assert found(root, [""], config) == found(root, FILES, config) == kept_by_git(root)
        write(root, {"data/.gitignore": "\r\n".join(nested)})
        assert found(root, [""], meshlint.Config()) == kept_by_git(root)


def outcomes(folder):
    files = meshlint.lint_paths([folder]).files
    return {Path(file.path).name: file.skipped or [one.rule for one in file.diagnostics] for file in files}


def test_a_walk_passes_over_nothing_without_a_word(tmp_path):
    write(tmp_path, {"real/a.jvx": SOUND})
    for name, target in {"link": "real", "gone.jvx": "absent", "gone.xml": "absent", "gone.txt": "absent"}.items():
        (tmp_path / name).symlink_to(target)
    os.mkfifo(tmp_path / "pipe")
    unreadable = dict.fromkeys(["gone.jvx", "gone.xml"], ["file/unreadable"])  # noqa: RUF024
    assert outcomes(tmp_path) == {"a.jvx": [], "link": True, "gone.txt": True, "pipe": True} | unreadable


def test_a_folder_that_cannot_be_entered_is_unreadable(tmp_path, monkeypatch):
    real_stat = os.stat

    def stat(path, **options):  # as without the permission `x`, which root would not miss
        if f"locked{os.sep}" in str(path):
            raise PermissionError(13, "Permission denied")
        return real_stat(path, **options)

    write(tmp_path, {"locked/a.jvx": SOUND})
    monkeypatch.setattr(os, "stat", stat)
    assert outcomes(tmp_path) == {"locked": ["file/unreadable"]}


@pytest.mark.parametrize(("above", "inside"), [("*.jvx", ""), ("", "old/\n*.jvx")], ids=["above", "of the folder"])
def test_a_named_folder_is_not_held_to_rules_above_its_repository_or_that_ignore_it(above, inside, tmp_path):
    write(tmp_path, {".gitignore": above, "p/.git/HEAD": "", "p/.gitignore": inside, "p/old/a.jvx": SOUND})
    assert [file.format for file in meshlint.lint_paths([tmp_path / "p/old"]).files] == ["jvx"]
