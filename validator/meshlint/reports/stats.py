"""The output of `meshlint stats`."""

import json
from collections.abc import Iterator, Sequence
from math import isfinite
from typing import Any

from click import style

from meshlint.core.wording import amount, printable

Entry = dict[str, Any]
_BARS = " ▁▂▃▄▅▆▇█"
_MEASURES = {1: "length", 2: "area", 3: "volume"}


def as_json(entries: Sequence[Entry]) -> str:
    def finite(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: finite(one) for key, one in value.items()}
        if isinstance(value, list):
            return list(map(finite, value))
        return None if isinstance(value, float) and not isfinite(value) else value

    return json.dumps({"files": finite(list(entries))}, indent=1) + "\n"


def as_text(entries: Sequence[Entry]) -> str:
    """The steps of a run appear only in its table."""
    steps = {path for entry in entries for step in entry.get("steps", ())[1:] for path in step.get("files", ())}
    shown = (entry for entry in entries if entry["path"] not in steps or entry["errors"])
    return "\n".join("".join(f"{line}\n" for line in _lines(entry)) for entry in shown)


def _table(rows: Sequence[Sequence[str]], indent: int = 2) -> Iterator[str]:
    rows = [list(map(printable, row)) for row in rows]
    widths = [max(len(row[column]) for row in rows) for column in range(len(rows[0]))] if rows else []
    return ((" " * indent + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows)


def _range(entry: Entry | None) -> str:
    if not entry:
        return "absent"
    span = "no values" if entry["min"] is None else f"{entry['min']:.6g} to {entry['max']:.6g}"
    return span + (f", {entry['non_finite']:,} not finite" if entry.get("non_finite") else "")


def _histogram(counts: list[int]) -> str:
    """A bin with one cell in it still shows."""
    return "|" + "".join(_BARS[-(-count * (len(_BARS) - 1) // max(counts))] for count in counts) + "|"


def _lines(entry: Entry) -> Iterator[str]:
    yield style(printable(entry["path"]), bold=True) + (f" ({entry['format']})" if entry["format"] else "")
    rows = [("points", f"{entry['points']:,}")] if entry.get("points") is not None else []
    rows += (
        [("cells", ", ".join(f"{count:,} {name}" for name, count in entry["cells"].items()))]
        if entry.get("cells")
        else []
    )
    rows += (
        [("bounds", " x ".join(f"[{low:.6g}, {high:.6g}]" for low, high in entry["bounds"]))]
        if entry.get("bounds")
        else []
    )
    if entry.get("measure") is not None:
        rows += [(_MEASURES.get(entry["dimension"], "measure"), f"{entry['measure']:.6g}")]
    if entry.get("parts") is not None:
        rows += [("parts", f"{entry['parts']:,}"), ("boundary", "closed" if entry["closed"] else "not closed")]
    rows += (
        [("groups", ", ".join(f"{name} ({size:,})" for name, size in entry["groups"].items()))]
        if entry.get("groups")
        else []
    )
    rows += [("members", f"{entry['members']:,}")] if entry.get("members") else []
    yield from _table(rows)
    if fields := entry.get("fields"):
        yield "  fields"
        yield from _table(
            [(one["name"], f"on {one['on']}", amount(one["components"], "component"), _range(one)) for one in fields], 4
        )
    if measures := entry.get("quality"):
        yield "  quality"
        yield from _table([(name, _range(one), _histogram(one["histogram"])) for name, one in measures.items()], 4)
    if steps := entry.get("steps"):
        yield "  steps"
        keys = [(one["on"], one["name"]) for one in fields or ()]
        table = [["step", "time", *(name for _, name in keys)]]
        for number, step in enumerate(steps):
            own = {(one["on"], one["name"]): one for one in step["fields"]}
            table.append(
                [
                    str(number),
                    "" if step["time"] is None else f"{step['time']:g}",
                    *(_range(own.get(key)) for key in keys),
                ]
            )
        yield from _table(table, 4)
    if entry["errors"]:
        yield style(
            f"  {amount(entry['errors'], 'error')}, so this may be incomplete; `meshlint check` shows where", "red"
        )
    elif not rows:
        yield "  no mesh that meshlint reads"
