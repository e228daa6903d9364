"""Puts the files of `--export-faults` into their folder."""

import os
from collections.abc import Sequence
from pathlib import Path

from meshlint.core.errors import ConfigError
from meshlint.core.paths import portable_path
from meshlint.data.fault_cells import MARK
from meshlint.run.checking import Outcome
from meshlint.run.writing import save


def is_export(path: Path) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    with path.open("rb") as stream:
        return MARK in stream.read(200)


def export_faults(outcomes: Sequence[Outcome], folder: Path) -> int:
    """Gives the number of files written. An earlier export of a mesh that has no fault any more is removed."""
    inputs = {os.path.realpath(str(path)) for one in outcomes for path in (one.report.path, *one.also_read)}
    targets: dict[Path, bytes] = {}
    for outcome in (one for one in outcomes if not one.report.skipped):
        steps = portable_path(outcome.report.path.strip("<>")).replace(":", "").split("/")
        name = "-".join(step for step in steps if step not in ("", ".."))[-200:]
        names = (folder / f"{name}{f'.{copy}' * (copy > 1)}.faults.vtu" for copy in range(1, len(outcomes) + 2))
        targets[next(path for path in names if path not in targets)] = outcome.fault_cells
    for target in (path for path, data in targets.items() if data and os.path.lexists(path)):
        if os.path.realpath(target) in inputs or not is_export(target):
            why = "is being checked" if is_export(target) else "meshlint did not write"
            raise ConfigError(f"--export-faults would replace {target}, which {why}; choose another folder")
    for target, data in targets.items():
        if data:
            folder.mkdir(parents=True, exist_ok=True)
            save(target, data)
        elif is_export(target) and os.path.realpath(target) not in inputs:
            target.unlink()
    return sum(map(bool, targets.values()))
