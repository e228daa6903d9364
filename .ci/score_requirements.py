"""Checks a table whose rows are a mesh, one line of a `[[require]]` table, and `pass` or `fail`."""

import csv
import sys
import tomllib
from pathlib import Path

import meshlint

table = Path(sys.argv[1])
rows = list(csv.DictReader(table.read_text().splitlines(), delimiter="\t"))
misses = 0
for row in rows:
    config = meshlint.Config(require=[tomllib.loads(row["requirement"])])
    report = meshlint.lint(table.parent / row["file"], config=config)
    severities = {one.severity for one in report.diagnostics if one.rule.startswith(("require/", "internal/"))}
    is_crash = any(one.rule == "internal/error" for one in report.diagnostics)
    if is_crash or severities != ({"error"} if row["expect"] == "fail" else set()):
        misses += 1
        print(
            f"{row['file']}: {row['requirement']} should {row['expect']}: {[one.message for one in report.diagnostics]}"
        )
print(f"{len(rows) - misses}/{len(rows)} requirements met")
sys.exit(bool(misses))
