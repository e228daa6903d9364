"""The package's folders are stages, and imports point one way through them."""

import ast

from support import ROOT

PACKAGE = ROOT / "validator/meshlint"
STAGES = [
    "version",
    "arrays",
    "core",
    "text",
    "xml",
    "mesh",
    "data",
    "declared",
    "plugin",
    "formats",
    "models",
    "config",
]
STAGES += ["run", "reports", "api", "server", "cli", "__init__", "__main__"]
MODULES = {path.relative_to(PACKAGE): ast.parse(path.read_text("utf-8")) for path in PACKAGE.rglob("*.py")}


def imported_by(tree):
    """The dotted names of all that a module imports from meshlint, as lists without `meshlint`."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name.split(".")[1:] for name in names if name.startswith("meshlint."))


def test_a_stage_imports_only_from_those_before_it():
    backwards = [
        (str(path), target)
        for path, tree in MODULES.items()
        for target in imported_by(tree)
        if STAGES.index(target[0]) > STAGES.index(path.parts[0].removesuffix(".py"))
    ]
    assert backwards == []


def test_only_a_format_imports_its_own_modules():
    formats = {path.parts[1] for path in MODULES if path.parts[0] == "formats" and len(path.parts) > 2}
    formats.remove("memory")  # the library hands it the caller's arrays
    intruders = [
        (str(path), target)
        for path, tree in MODULES.items()
        for target in imported_by(tree)
        if target[0] == "formats" and target[1] in formats and path.parts[:2] != tuple(target[:2])
    ]
    assert "jvx" in formats and intruders == []
