"""Measures how many of a seeded sample of cosmic-ray's mutants the tests catch. See docs/architecture.md.

A place in the code is drawn first, and then one mutation of it, so that an operator with many replacements counts once.
Each mutant meets the tests that reach its line, in a copy of the checkout.
"""

import argparse
import ast
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path

import coverage
import parso
import pytest
from cosmic_ray.ast import ast_nodes
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator, operator_names

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "validator/meshlint"
ON_IMPORT = (
    "tests/test_corpus.py",
    "tests/test_bounds.py",
    "tests/test_caps.py",
    "tests/test_messages.py",
    "tests/test_spared_work.py",
    "tests/reports/test_outputs.py::test_the_rule_reference_is_current",
)
"""A constant or table may be used anywhere, which coverage does not show."""
SLOWEST = ("tests/cli", "tests/server", "tests/test_installation.py", "tests/reports/test_html.py", "tests/test_api.py")
SECONDS_FOR_A_MUTANT = 150
"""One that no test has caught by then counts as a survivor, so the figure is a lower bound."""
SECONDS_FOR_A_TEST = 90
"""A test that takes longer hangs, and has caught its mutant."""
WITHOUT_EFFECT = re.compile(
    r"@(cache|lru_cache.*|once_per_document|dataclass\(.*)$|strict=\w+|TYPE_CHECKING|reshape\((-1|[^()]*, -1)"
)
"""Code whose mutants give the same results by construction. NumPy takes any negative length for -1."""
CHOOSING = """
def pytest_collection_modifyitems(items):
    by_name = {item.nodeid: item for item in items}
    items[:] = [by_name[name] for name in open("chosen").read().split("\\n") if name in by_name]
"""
"""A plug-in for pytest, which is slow to look up thousands of tests that are named on its command line."""


def is_annotation(node):
    while node.parent and node.parent.type not in ("tfpdef", "annassign", "funcdef"):
        node = node.parent
    before = node.parent and node.get_previous_sibling()
    return bool(before) and getattr(before, "value", "") in (":", "->") and node.type != "suite"


def mutations_of(path):
    """By position, the operators that apply there, each with the number of that occurrence."""
    text, found = path.read_text(), {}
    nodes, lines = list(ast_nodes(parso.parse(text))), text.split("\n")
    for operator in (get_operator(name)() for name in sorted(operator_names()) if not get_operator(name).arguments()):
        places = ((node, place) for node in nodes for place in operator.mutation_positions(node))
        for occurrence, (node, place) in enumerate(places):
            line, column = place[0]
            is_idle = any(one.start() <= column < one.end() for one in WITHOUT_EFFECT.finditer(lines[line - 1]))
            if not is_idle and not is_annotation(node):
                found.setdefault(place, []).append((operator, occurrence))
    return found


def is_another_program(mutant, original):
    """Not so if it does not compile, or if it only adds 1 to a float that is too large to change."""
    try:
        return ast.dump(ast.parse(mutant)) != ast.dump(ast.parse(original))
    except SyntaxError:
        return False


def mutants(seed):
    """The path, line and text of each mutant, in random order."""
    chance, files = random.Random(seed), sorted((ROOT / "validator").rglob("*.py"))
    mutations = {path: mutations_of(path) for path in files}
    places = [(path, place) for path in files for place in mutations[path]]
    for path, place in chance.sample(places, len(places)):
        mutant = mutate_code(path.read_text(), *chance.choice(mutations[path][place]))
        if is_another_program(mutant, path.read_text()):
            yield path, place[0][0], mutant


def measure_coverage():
    """Writes which tests reach each line to `.coverage`, also where they do so through the command."""
    with tempfile.TemporaryDirectory() as folder:
        settings = Path(folder, "coverage.ini")
        settings.write_text("[run]\nparallel = true\nsource_pkgs = meshlint\ncontext = ${PYTEST_CURRENT_TEST-}\n")
        environment = os.environ | {"COVERAGE_PROCESS_START": str(settings), "COVERAGE_FILE": str(ROOT / ".coverage")}
        command = [
            sys.executable,
            "-m",
            "pytest",
            "-q",
            "-nauto",
            "--cov=meshlint",
            "--cov-context=test",
            "--cov-report=",
        ]
        subprocess.run(command, cwd=ROOT, env=environment, check=True)


def tests_for(path, line):
    """Those that reach the line. For a line that runs only once, all that may use what it defines."""
    data = coverage.CoverageData(ROOT / ".coverage")
    data.read()
    contexts = data.contexts_by_lineno(str(path))
    nodes = list(ast.walk(ast.parse(path.read_text())))
    functions = [node for node in nodes if isinstance(node, ast.FunctionDef)]
    bodies = [range(node.body[0].lineno, node.end_lineno + 1) for node in functions]
    cached = (node for node in functions if any(ast.unparse(one) == "cache" for one in node.decorator_list))
    statements = (
        node.lineno for node in nodes if isinstance(node, ast.stmt) and node.lineno <= line <= node.end_lineno
    )
    own = set(contexts.get(line) or contexts.get(max(statements, default=line), ()))
    runs_once = not any(line in body for body in bodies) or "" in own
    runs_once |= any(node.lineno <= line <= node.end_lineno for node in cached)
    if runs_once or len(own) < 4:  # few tests reach a function whose result is cached
        own |= {name for body in bodies for number in body for name in contexts.get(number, ())}
    folders = [f"tests/{folder.as_posix()}/" for folder in path.relative_to(PACKAGE).parents[:-1]]
    if runs_once or not own:
        own |= {name for name in data.measured_contexts() if name.startswith((*ON_IMPORT, *folders[:1]))}
    names = {re.sub(r"\|\w+$| \((setup|call|teardown)\)$", "", name) for name in own} - {""}
    likeliest = folders if folders[-1:] != ["tests/formats/"] else [ON_IMPORT[0], *folders]
    likeliest = likeliest or [f"tests/test_{path.stem}.py"]

    def turn(name):
        is_put_off = name.startswith(SLOWEST) and not name.startswith(tuple(likeliest))
        return is_put_off, [not name.startswith(start) for start in (*likeliest, *ON_IMPORT)], name

    return sorted(names, key=turn)


def run_tests(copy, tests):
    """Runs them in their order, up to the first that fails."""
    (copy / "chosen").write_text("\n".join(tests))
    (copy / "choosing.py").write_text(CHOOSING)
    files = dict.fromkeys(name.partition("::")[0] for name in tests)
    limits = [f"-ofaulthandler_timeout={SECONDS_FOR_A_TEST}", "-ofaulthandler_exit_on_timeout=true"]
    command = [sys.executable, "-m", "pytest", "-xq", "--tb=no", f"--basetemp={copy.parent}/temp", "-pchoosing"]
    environment = os.environ | {"PYTHONPATH": str(copy / "validator")}
    options = {"cwd": copy, "env": environment, "capture_output": True, "text": True}
    return subprocess.run([*command, *limits, *files], timeout=SECONDS_FOR_A_MUTANT, **options)


def is_caught(path, line, mutant):
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copytree(ROOT, Path(folder, "copy"), ignore=shutil.ignore_patterns(".venv", ".*cache", ".cov*"))
        (copy / path.relative_to(ROOT)).write_text(mutant)
        try:
            done = run_tests(copy, tests_for(path, line))
        except subprocess.TimeoutExpired:
            verdict = "survived"
        else:
            failure = re.search(r"(?m)^(?:FAILED|ERROR) ([^\[ \n]+)", done.stdout)
            if done.returncode == pytest.ExitCode.NO_TESTS_COLLECTED:
                sys.exit("the tests have changed since coverage was measured")
            verdict = f"caught by {failure[1] if failure else 'a crash or a hang'}" if done.returncode else "survived"
    pairs = zip(path.read_text().split("\n"), mutant.split("\n"), strict=False)
    old, new = next(pair for pair in pairs if pair[0] != pair[1])
    print(f"{verdict}: {path.relative_to(ROOT)}:{line}\n  - {old.strip()}\n  + {new.strip()}", flush=True)
    return verdict != "survived"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", type=int)
    parser.add_argument("size", type=int)
    arguments = parser.parse_args()
    measure_coverage()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        verdicts = list(pool.map(lambda one: is_caught(*one), islice(mutants(arguments.seed), arguments.size)))
    print(f"caught {sum(verdicts)} of {len(verdicts)}")
