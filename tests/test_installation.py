"""The wheel, the plug-in tutorial and the pre-commit hooks, with the real tools and no network."""

import os
import shutil
import site
import subprocess
import sys
import zipfile

import pytest

from support import BAD_INDEX, ROOT, SOUND, corpus, run, write

PIP = [sys.executable, "-m", "pip", "-q", "--disable-pip-version-check"]
OFFLINE = ["--no-index", "--no-deps", "--no-build-isolation"]
EXAMPLE = ROOT / "examples/meshlint-off"
GIT = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]


def copy_of_project(target):
    for name in ("validator", "schemas", "grammars"):
        shutil.copytree(ROOT / name, target / name, ignore=shutil.ignore_patterns("__pycache__", "*.egg-info"))
    for name in ("pyproject.toml", "README.md", ".pre-commit-hooks.yaml"):
        shutil.copy(ROOT / name, target)
    return target


def test_the_wheel_holds_every_file(tmp_path):
    project = copy_of_project(tmp_path / "project")
    homes = {"validator/meshlint": "meshlint", "schemas": "meshlint/schemas", "grammars": "meshlint/grammars"}
    wanted = {
        f"{home}/{path.relative_to(project / name).as_posix()}"
        for name, home in homes.items()
        for path in (project / name).rglob("*.*")
    }
    subprocess.run([*PIP, "wheel", *OFFLINE, "-w", tmp_path, project], check=True)
    assert "meshlint/py.typed" in wanted
    assert wanted <= set(zipfile.ZipFile(next(tmp_path.glob("*.whl"))).namelist())


@pytest.fixture(scope="module")
def plugin(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plugin")
    subprocess.run(
        [*PIP, "install", *OFFLINE, "--target", folder / "site", shutil.copytree(EXAMPLE, folder / "source")],
        check=True,
    )
    return folder / "site"


def test_the_tutorial_plugin_is_short_and_works(tmp_path, plugin):
    assert (
        sum(
            len(path.read_text().splitlines())
            for kind in ("py", "lark", "toml")
            for path in [*EXAMPLE.glob(f"*.{kind}"), *EXAMPLE.glob(f"meshlint_off/*.{kind}")]
        )
        < 100
    )
    mesh = "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n"
    faults = {
        "a": ("0 1 2", "0 1 3"),
        "b": ("3 0 1", "4 0 1"),
        "c": ("3 1 0", "3 2 0"),
        "d": ("3 1 0", "3 one 0"),
        "e": ("0 1 0\n", "2 0 0\n"),
        "sound": ("", ""),
    }
    write(tmp_path, {f"{name}.off": mesh.replace(*fault) for name, fault in faults.items()})
    assert run(
        ".", "--output-format", "concise", cwd=tmp_path, env={"PYTHONPATH": str(plugin)}
    ).stdout.splitlines() == [
        "a.off:6:7: error[off/index-range] face 0 names vertex 3, but the vertices are numbered 0 to 2",
        "b.off:6:1: error[off/face-size] face 0 is miscounted",
        "c.off:2:1: error[off/line-count] 5 lines are declared, but 4 are listed",
        "d.off:2:3: error[off/syntax] expected a count, but found `one`",
        "e.off:6:3: warning[off/zero-area-face] face 0 is degenerate: its area is 0 (tolerance 1e-06)",
        "Checked 6 files: 4 errors, 1 warning.",
    ]


def test_no_code_is_loaded_from_the_checked_folder(plugin, tmp_path):
    shutil.copytree(plugin, tmp_path, dirs_exist_ok=True)
    write(tmp_path, {"numpy.py": "raise SystemExit('loaded')"})
    done = subprocess.run([sys.executable, "-m", "meshlint", "formats"], cwd=tmp_path, capture_output=True, text=True)
    assert "jvx" in done.stdout and "Object File Format" not in done.stdout


@pytest.mark.slow
def test_the_hooks_under_pre_commit(tmp_path):
    hooks, work = copy_of_project(tmp_path / "hooks"), tmp_path / "work"
    for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "hooks"]):
        subprocess.run([*GIT, *command], cwd=hooks, check=True)
    revision = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=hooks, text=True).strip()
    # pre-commit builds its own environment. It borrows the dependencies from this one, so that pip needs no index.
    environment = os.environ | {
        "PRE_COMMIT_HOME": str(tmp_path / "cache"),
        "PYTHONPATH": os.pathsep.join(site.getsitepackages()),
    }
    environment |= {"PIP_NO_INDEX": "1", "PIP_NO_DEPS": "1", "PIP_NO_BUILD_ISOLATION": "0", "PIP_IGNORE_INSTALLED": "1"}
    config = f"repos:\n- repo: {hooks}\n  rev: {revision}\n  hooks:\n  - id: meshlint\n  - id: meshlint-fix\n"
    write(
        work,
        {
            ".pre-commit-config.yaml": config,
            "meshlint.toml": 'exclude = ["old"]',
            "old/bad.jvx": BAD_INDEX,
            "pom.xml": "<project/>",
        },
    )
    write(work, {"sound.jvx": SOUND, "a.NDNET": corpus("ndnet/invalid/line-ends.a.NDnet")})
    subprocess.run([*GIT, "init", "-q"], cwd=work, check=True)

    def hook(name):
        subprocess.run([*GIT, "-c", "core.autocrlf=false", "add", "."], cwd=work, check=True)
        done = subprocess.run(
            [sys.executable, "-m", "pre_commit", "run", name], cwd=work, env=environment, capture_output=True, text=True
        )
        return done.returncode, done.stdout

    status, output = hook("meshlint")
    assert status == 0 and "Checked 2 files, skipped 1: 1 warning." in output
    status, output = hook("meshlint-fix")
    assert status == 1 and (work / "a.NDNET").read_bytes() == corpus("ndnet/valid/square.a.NDnet")
    write(work, {"bad.JVX": BAD_INDEX})
    status, output = hook("meshlint")
    assert status == 1 and "bad.JVX:19:8" in output
