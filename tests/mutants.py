"""Measures how many of a seeded sample of cosmic-ray's mutants the tests catch. See docs/architecture.md.

A place in the code is drawn first, and then one mutation of it, so that an operator with many replacements counts once.
Each mutant meets the tests that reach its line, in a copy of the checkout.
"""

import argparse
import os
import random
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from pathlib import Path

import coverage
import parso
from cosmic_ray.ast import ast_nodes
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator, operator_names

ROOT = Path(__file__).parent.parent
IN_SUBPROCESSES = {"cli": "cli", "reports": "cli", "run": "cli", "server": "server", "__main__.py": "cli"}
"""By stage, the tests that reach it through the command, which coverage does not follow."""
QUICK = ("tests/test_corpus.py", "tests/test_bounds.py", "tests/arrays")
MOST_CASES = 6
"""Of any other parametrised test. So the figure is a lower bound."""
SECONDS = 300


def is_annotation(node):
    while node.parent and node.parent.type not in ("tfpdef", "annassign", "funcdef"):
        node = node.parent
    before = node.parent and node.get_previous_sibling()
    return bool(before) and getattr(before, "value", "") in (":", "->") and node.type != "suite"


def mutations_of(path):
    """By position, the operators that apply there, each with the number of that occurrence."""
    nodes, found = list(ast_nodes(parso.parse(path.read_text()))), {}
    for operator in (get_operator(name)() for name in sorted(operator_names()) if not get_operator(name).arguments()):
        places = ((node, place) for node in nodes for place in operator.mutation_positions(node))
        for occurrence, (node, place) in enumerate(places):
            if not is_annotation(node):
                found.setdefault(place, []).append((operator, occurrence))
    return found


def sample(seed, size):
    chance, files = random.Random(seed), sorted((ROOT / "validator").rglob("*.py"))
    mutations = {path: mutations_of(path) for path in files}
    places = [(path, place) for path in files for place in mutations[path]]
    for path, place in chance.sample(places, size):
        yield path, place[0][0], mutate_code(path.read_text(), *chance.choice(mutations[path][place]))


def tests_for(path, line):
    """Some of those that reach the line, or for a line that runs on import, the file. The quick ones come first."""
    data = coverage.CoverageData(ROOT / ".coverage")
    data.read()
    by_line = {number: set(names) - {""} for number, names in data.contexts_by_lineno(str(path)).items()}
    names = sorted({name.rpartition("|")[0] for name in by_line.get(line) or set().union(*by_line.values())})
    chosen = [name for name in names if name.startswith(QUICK)]
    for _, alike in groupby((name for name in names if not name.startswith(QUICK)), lambda name: name.split("[")[0]):
        cases = list(alike)
        chosen += random.Random(0).sample(cases, min(len(cases), MOST_CASES))
    stage = IN_SUBPROCESSES.get(path.relative_to(ROOT).parts[2])
    return chosen + [f"tests/{stage}"] * bool(stage)


def is_caught(path, line, mutant):
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copytree(ROOT, Path(folder, "copy"), ignore=shutil.ignore_patterns(".*", "*.egg-info"))
        (copy / path.relative_to(ROOT)).write_text(mutant)
        (copy / "chosen").write_text("\n".join(tests_for(path, line) or ["tests/test_corpus.py"]))
        command = [sys.executable, "-m", "pytest", "-xq", "--tb=no", f"--basetemp={folder}/temp", "@chosen"]
        environment = os.environ | {"PYTHONPATH": str(copy / "validator")}
        try:
            done = subprocess.run(command, cwd=copy, env=environment, capture_output=True, timeout=SECONDS)
        except subprocess.TimeoutExpired:
            return True
    if b"ERROR: not found" in done.stderr and b"error" not in done.stdout:
        sys.exit(f"the tests have changed since coverage was measured:\n{done.stderr.decode()[:500]}")
    if not done.returncode:
        changed = next(
            new for old, new in zip(path.read_text().split("\n"), mutant.split("\n"), strict=False) if old != new
        )
        print(f"survived {path.relative_to(ROOT)}:{line}: {changed.strip()}", flush=True)
    return bool(done.returncode)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", type=int)
    parser.add_argument("size", type=int)
    arguments = parser.parse_args()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        verdicts = list(pool.map(lambda one: is_caught(*one), sample(arguments.seed, arguments.size)))
    print(f"caught {sum(verdicts)} of {len(verdicts)}")
