"""Reads and writes `cases/*.txt`: small files, or edits of corpus files, each with the diagnostics that it gets.

A case begins with `##` and what it shows. Its next line is a path in the corpus. Then come:

    |text   a line of the file; with these, the path only gives the name and the configuration
    -text   text whose first occurrence is replaced
    +text   by this

In all three, Python's escapes such as \\n and \\x00 count. The indented lines below are the diagnostics.
"""

import codecs
import re
from dataclasses import dataclass
from pathlib import Path

from support import CORPUS, ROOT

FILES = sorted((ROOT / "tests/cases").glob("*.txt"))
CASE = re.compile(r"(?m)^(?P<head>## (?P<title>.*)\n(?P<path>.+)\n(?P<steps>(?:[-+|].*\n)*))(?P<expected>(?: .*\n)*)")


@dataclass
class Case:
    title: str
    path: Path
    data: bytes
    expected: str

    @classmethod
    def of(cls, match):
        steps = {mark: [] for mark in "|-+"}
        for line in match["steps"].split("\n")[:-1]:
            steps[line[0]].append(codecs.escape_decode(line[1:].encode())[0])
        path = CORPUS / match["path"]
        data = b"".join(line + b"\n" for line in steps["|"]) or path.read_bytes()
        for old, new in zip(steps["-"], steps["+"], strict=True):
            assert old in data, f"{match['title']}: {old} is not in {match['path']}"
            data = data.replace(old, new, 1)
        return cls(match["title"], path, data, match["expected"])


def cases_in(file):
    text = file.read_text("utf-8")
    assert not CASE.sub("", text).strip(), f"{file.name} has lines that belong to no case"
    return [Case.of(match) for match in CASE.finditer(text)]


def renew(file, diagnostics_of):
    text = CASE.sub(lambda match: match["head"] + diagnostics_of(Case.of(match)), file.read_text("utf-8"))
    file.write_bytes(text.encode())
