"""Output for people: the full and the concise form, the statistics and the summary line."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from click import style

from meshlint.core.wording import amount, printable, there_are
from meshlint.models import Diagnostic, Location, Report, Summary

INCOMPLETE = "not fully checked, because a hidden finding held other checks back"
_COLOURS = {"error": "red", "warning": "yellow", "note": "cyan"}


def full(report: Report) -> str:
    blocks = (_block(file.path, diagnostic) for file in report.files for diagnostic in file.diagnostics)
    return "".join("\n".join(block) + "\n\n" for block in blocks)


def concise(report: Report) -> str:
    return "".join(
        f"{where(file.path, diagnostic.location)}: {_label(diagnostic)} {counted_message(diagnostic)}\n"
        for file in report.files
        for diagnostic in file.diagnostics
    )


def hits_by_rule(report: Report) -> list[tuple[Diagnostic, int]]:
    """A diagnostic of each rule, with the rule's hits; the most frequent first."""
    diagnostics = [diagnostic for file in report.files for diagnostic in file.diagnostics]
    hits: Counter[str] = Counter()
    for diagnostic in diagnostics:
        hits[diagnostic.rule] += diagnostic.count
    samples = {diagnostic.rule: diagnostic for diagnostic in diagnostics}
    return [(samples[rule], count) for rule, count in sorted(hits.items(), key=lambda item: (-item[1], item[0]))]


def statistics(report: Report) -> str:
    rows = hits_by_rule(report)
    width = len(str(rows[0][1])) if rows else 0
    return "".join(f"{count:>{width}}  {_label(one)}{'  (fixable)' * one.fixable}\n" for one, count in rows)


def summary_line(summary: Summary) -> str:
    counts = {"error": summary.errors, "warning": summary.warnings, "note": summary.notes}
    found = [style(amount(count, name), fg=_COLOURS[name], bold=True) for name, count in counts.items() if count]
    checked = f"Checked {amount(summary.files - summary.skipped, 'file')}"
    checked += f", skipped {summary.skipped:,}" if summary.skipped else ""
    clean = style("no problems", fg="green", bold=True) if summary.files > summary.skipped else "nothing was checked"
    sentences = [f"{checked}: {', '.join(found) or ('nothing to show' if summary.incomplete else clean)}."]
    if summary.incomplete:
        sentences.append(style(f"{there_are(summary.incomplete, 'file')} {INCOMPLETE}.", fg="yellow", bold=True))
    if summary.ignored:
        them = "it" if summary.ignored == 1 else "them"
        ignored = f"Git ignores {amount(summary.ignored, 'mesh')}; --no-respect-gitignore checks {them}."
        sentences.append(style(ignored, fg="yellow"))
    sentences += [f"Fixed {summary.fixed:,}."] * bool(summary.fixed)
    sentences += [f"{summary.fixable:,} fixable with --fix."] * bool(summary.fixable)
    sentences += [f"{summary.baselined:,} known from the baseline."] * bool(summary.baselined)
    return " ".join(sentences) + "\n"


def reasons(verb: str, paths: Iterable[tuple[str, str]]) -> str:
    """A line for each path that was not checked, with the reason that is given beside it."""
    return "".join(printable(f"{verb} {path}: {reason}") + "\n" for path, reason in paths)


def fixes(files: Iterable[tuple[str, Sequence[str]]], verb: str) -> str:
    """The fixes by file and rule. Each path is given with the rule of each of its fixes."""
    lines, total = [], 0
    for path, rules in files:
        total += len(rules)
        lines += [f"- {printable(path)}:"] * bool(rules)
        lines += [f"    {count} \N{MULTIPLICATION SIGN} {rule}" for rule, count in Counter(rules).most_common()]
    return "\n".join([f"{verb} {amount(total, 'finding')}:", *lines, "\n"]) if total else ""


def where(path: str, location: Location) -> str:
    if not location.has_line:
        return printable(f"{path}:{location.pointer}" if location.pointer else path)
    return f"{printable(path)}:{location.line}:{location.column}"


def counted_message(diagnostic: Diagnostic) -> str:
    more = f" (and {diagnostic.count - 1:,} more like it)" if diagnostic.count > 1 else ""
    return diagnostic.message + more


def explanation(path: str, diagnostic: Diagnostic) -> list[str]:
    """The related places and the hint, a line each."""
    lines = [f"{where(path, related.location)}: {related.message}" for related in diagnostic.related]
    return [*lines, f"hint: {diagnostic.hint}"] if diagnostic.hint else lines


def _label(diagnostic: Diagnostic) -> str:
    return style(f"{diagnostic.severity}[{diagnostic.rule}]", fg=_COLOURS[diagnostic.severity], bold=True)


def _cells(text: str) -> int:
    """How many terminal columns the text takes."""
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def _block(path: str, diagnostic: Diagnostic) -> Iterator[str]:
    def margin(text: str) -> str:
        return style(text, fg="blue", bold=True)

    number = str(diagnostic.location.line) if diagnostic.location.has_line else " "
    gap = " " * len(number)
    yield _label(diagnostic) + style(f": {counted_message(diagnostic)}", bold=True)
    yield f"{gap}{margin('-->')} {where(path, diagnostic.location)}"
    if excerpt := diagnostic.excerpt:
        carets = "^" * max(1, _cells(excerpt.text[excerpt.start : excerpt.end]))
        indent = " " * _cells(excerpt.text[: excerpt.start])
        yield margin(f"{gap} |")
        yield f"{margin(f'{number} |')} {excerpt.text}".rstrip()
        yield f"{margin(f'{gap} |')} {indent}{style(carets, fg=_COLOURS[diagnostic.severity], bold=True)}"
    for line in [*explanation(path, diagnostic), *["fixable with --fix"] * diagnostic.fixable]:
        yield f"{gap} {margin('=')} {line}"
