"""Output for programs: JSON, GitHub workflow commands and JUnit XML."""

import json
import os
from collections import Counter
from xml.etree import ElementTree as xml

from meshlint.core.paths import repository_path
from meshlint.core.wording import printable
from meshlint.models import FileReport, Report
from meshlint.reports.terminal import INCOMPLETE, counted_message, explanation, hits_by_rule, where


def as_json(report: Report) -> str:
    return json.dumps(report.model_dump(mode="json"), indent=2) + "\n"


def json_statistics(report: Report) -> str:
    rows = [{"rule": one.rule, "severity": one.severity, "count": count} for one, count in hits_by_rule(report)]
    return json.dumps(rows, indent=2) + "\n"


def json_schema() -> str:
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema"} | Report.model_json_schema(
        mode="serialization"
    )
    return json.dumps(schema, indent=2) + "\n"


def _escaped(text: str, more: str = "") -> str:
    for character in "%\r\n" + more:
        text = text.replace(character, f"%{ord(character):02X}")
    # The runner also takes `##[name]` for a command, anywhere in a line.
    return printable(text).replace("##[", "## [")


def github(report: Report) -> str:
    commands = []
    for file in report.files:
        path = repository_path(file.path, "GITHUB_WORKSPACE")
        if file.incomplete:
            commands.append(f"::notice title=meshlint,file={_escaped(path, ':,')}::This file is {INCOMPLETE}.\n")
        for diagnostic in file.diagnostics:
            at = diagnostic.location
            properties: dict[str, object] = {"title": f"meshlint ({diagnostic.rule})", "file": path}
            if at.has_line:
                properties |= {"line": at.line, "endLine": at.end_line}
            if at.line == at.end_line:  # GitHub refuses columns on an annotation of several lines
                properties |= {"col": at.column, "endColumn": at.end_column}
            listed = ",".join(f"{name}={_escaped(str(value), ':,')}" for name, value in properties.items())
            body = "\n".join(
                [f"{where(file.path, at)}: {counted_message(diagnostic)}", *explanation(file.path, diagnostic)]
            )
            commands.append(f"::{diagnostic.severity.replace('note', 'notice')} {listed}::{_escaped(body)}\n")
    return "".join(commands)


def junit(report: Report) -> str:
    """A suite for each file and a case for each diagnostic. A case fails only if it makes its file fail."""
    root = xml.Element("testsuites", name="meshlint")
    for file in report.files:
        _add_cases(xml.SubElement(root, "testsuite", name=printable(file.path)), file)
    if not report.files:  # Jenkins fails on a report without a case
        suite = xml.SubElement(root, "testsuite", name="meshlint")
        case = xml.SubElement(suite, "testcase", name="meshlint", classname="meshlint")
        xml.SubElement(case, "skipped", message="there was no file to check")
    seen: Counter[tuple[str, str]] = Counter()
    for case in root.iter("testcase"):  # GitLab keeps only one of the cases that share a class and a name
        identity = case.attrib["classname"], case.attrib["name"]
        seen[identity] += 1
        if seen[identity] > 1:
            case.attrib["name"] += f" ({seen[identity]})"
    totals = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
    for node in (root, *root):
        for attribute, tag in totals.items():
            node.set(attribute, str(len(node.findall(f".//{tag}"))))
    xml.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{xml.tostring(root, "unicode")}\n'


def _add_cases(suite: xml.Element, file: FileReport) -> None:
    path = printable(file.path.replace(os.sep, "/"))
    if file.skipped or file.incomplete or not file.diagnostics:
        case = xml.SubElement(suite, "testcase", name="meshlint", classname=path, file=path)
        if file.incomplete:
            xml.SubElement(case, "skipped", message=INCOMPLETE)
        elif file.skipped:
            xml.SubElement(case, "skipped", message=next((d.message for d in file.diagnostics), "no known format"))
    for diagnostic in () if file.skipped else file.diagnostics:
        at, message = diagnostic.location, counted_message(diagnostic)
        name = f"{diagnostic.rule} at {f'{at.line}:{at.column}' if at.has_line else at.pointer}"
        case = xml.SubElement(suite, "testcase", name=name, classname=path, file=path)
        if at.has_line:
            case.set("line", str(at.line))
        if diagnostic.severity == "error" or (file.strict and diagnostic.severity == "warning"):
            detail = xml.SubElement(case, "failure", message=message, type=diagnostic.severity)
        else:
            detail = xml.SubElement(case, "system-out")
        detail.text = "\n".join(
            [f"{where(path, at)}: {diagnostic.severity}: {message}", *explanation(path, diagnostic)]
        )
