"""Walks through the sections of a file."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from meshlint.core.finding import Finding
from meshlint.core.format import Context
from meshlint.core.limits import Unreadable
from meshlint.core.place import FILE_START, Place, pointed_at
from meshlint.core.raw import RawBytes
from meshlint.core.wording import quote
from meshlint.data.cursor import Cursor
from meshlint.formats.gmsh.faults import SYNTAX
from meshlint.formats.gmsh.streams import GRAMMAR, BinaryStream, Stream, TextStream
from meshlint.text.lines import Lines
from meshlint.text.source_map import Text
from meshlint.text.tokens import Tokens

_LONGEST_LINE = 1 << 12
_MOST_SECTIONS = 100_000


class _Embedded(Text):
    """Text within a binary file, where lines mean nothing."""

    def __init__(self, data: bytes, section: str) -> None:
        super().__init__(data)
        self._section = section

    def place(self, start: int, end: int | None = None) -> Place:
        return pointed_at(f"/{self._section}")


class Sections:
    """Its methods raise `Unreadable`. Each applies to the section that iteration has reached."""

    def __init__(self, context: Context) -> None:
        source = context.source
        self._limits, self._text, self.is_binary = context.limits, Text(source.data), source.rest.size > 0
        self._cursor = Cursor(source.rest if self.is_binary else RawBytes(source.data), "<")
        self.name, self.opening, self.version_place = "", FILE_START, FILE_START
        self.version, self._size = 0.0, 8

    def _place(self, start: int, end: int) -> Place:
        return pointed_at(f"/{self.name}") if self.is_binary else Place(start, end, f"/{self.name}")

    def line(self) -> tuple[bytes, Place]:
        """The next line that is not blank; empty at the end of the file."""
        cursor = self._cursor
        while cursor.left:
            start, ahead = cursor.offset, bytes(cursor.data.read(cursor.offset, _LONGEST_LINE))
            line = re.match(rb"\s*([^\n]*)\n?", ahead)
            assert line
            cursor.offset += line.end()
            if line[1]:
                return line[1].rstrip(), self._place(
                    start + line.start(1), start + line.start(1) + len(line[1].rstrip())
                )
        return b"", self._place(max(cursor.offset - 1, 0), max(cursor.offset - 1, 0))

    def __iter__(self) -> Iterator[str]:
        markers: list[tuple[bytes, Place]] = []
        while (marker := self.line())[0]:
            if not marker[0].startswith(b"$"):  # Gmsh skips what stands between sections
                found = self._cursor.data.find(b"\n$", self._cursor.offset - 1)
                self._cursor.offset = found if found >= 0 else self._cursor.data.size
                continue
            self.name = marker[0].split()[0][1:].decode(errors="replace")
            self.opening = marker[1]._replace(pointer=f"/{self.name}")
            if self.name.startswith("End") or len(markers) > _MOST_SECTIONS:
                raise self._error(
                    f"{quote(marker[0])} closes no section", self.opening, "restore the line that opens it"
                )
            self._closing = self._find_closing()
            start = self._cursor.offset
            yield self.name
            if self._cursor.offset == start or not self.is_binary:
                self._cursor.offset = self._closing
            closing = self.line()
            if closing[0].split()[:1] != [f"$End{self.name}".encode()]:
                message = f"the counts of `${self.name}` do not lead to `$End{self.name}`"
                raise self._error(message, self.opening, "correct the counts, or the size in `$MeshFormat`")
            markers += [(marker[0].split()[0], self.opening), (closing[0].split()[0], closing[1])]
        self._hold_to_grammar(markers)

    def _hold_to_grammar(self, markers: list[tuple[bytes, Place]]) -> None:
        text = b"\n".join(marker for marker, _ in markers)
        if refusal := GRAMMAR.refusal(text, "start"):
            place = markers[text.count(b"\n", 0, refusal.start)][1] if markers else FILE_START
            raise self._error(str(refusal), place, "start the file with `$MeshFormat`")

    def _error(self, message: str, place: Place, hint: str) -> Unreadable:
        return Unreadable(SYNTAX, Finding(message, place, hint=hint))

    def _find_closing(self) -> int:
        data, start, wanted = self._cursor.data, self._cursor.offset, f"$End{self.name}".encode()
        find = data.find if self.is_binary else self._text.data.find
        if (found := find(wanted, start)) >= 0 and not bytes(data.read(found + len(wanted), 1)).strip():
            return found
        following = -1 if self.is_binary else find(b"\n$", start - 1)
        self._cursor.offset = following if following >= 0 else data.size
        marker, place = self.line()
        hint = f"write `$End{self.name}` before this line" if marker else "the file is cut short; write it again"
        hint = f"write `$End{self.name}`" if marker.lower().startswith(b"$end") else hint
        finding = Finding(
            f"`${self.name}` is not closed by `$End{self.name}`", place, [("it starts here", self.opening)], hint
        )
        raise Unreadable(SYNTAX, replace(finding, ends_early=not marker))

    def read_format(self) -> None:
        line, self.version_place = self.line()
        if refusal := GRAMMAR.refusal(line, "format_line"):
            raise self._error(str(refusal), self.version_place, "write, say, `4.1 0 8`")
        version, mode, size = line.split()
        self.version, self._size = float(version), int(size[:3]) if float(version) >= 4 else 4
        if int(mode[:3]) != self.is_binary or (self.is_binary and self._size not in (4, 8)):
            message = f"{quote(line)} gives no known encoding"
            raise self._error(message, self.version_place, "write 0 for text or 1 for binary, and then the size 8")
        if self.is_binary:
            one = bytes(self._cursor.data.read(self._cursor.offset, 4))
            if one not in (b"\1\0\0\0", b"\0\0\0\1"):
                hint = "write 0 for a text file; a binary one must not pass through a conversion of line ends"
                raise self._error("the header says binary, but the integer 1 does not follow", self.version_place, hint)
            self._cursor.order, self._cursor.offset = "<" if one[0] else ">", self._cursor.offset + 4

    def rows(self) -> Tokens:
        """The rest of the section as text, with a row for each line that is not blank."""
        start, self._cursor.offset = self._cursor.offset, self._closing
        if self.is_binary:
            lines = Lines.of(_Embedded(bytes(self._cursor.data.read(start, self._closing - start)), self.name))
        else:
            text = Text(self._text.data)
            pointer = f"/{self.name}"
            text.pointer_at = lambda _: pointer
            lines = Lines.of(text, start, self._closing)
        rows = Tokens.scan(lines.text, lines.starts, lines.ends, self._limits)
        return rows if rows.widths.all() else rows.regrouped(rows.offsets[np.append(True, rows.widths > 0)])

    @property
    def closing(self) -> Place:
        return self._place(self._closing, self._closing + len(f"$End{self.name}"))

    @property
    def is_at_end(self) -> bool:
        return not bytes(
            self._cursor.data.read(self._cursor.offset, min(self._closing - self._cursor.offset, 100))
        ).strip()

    def stream(self, *, is_text: bool = False) -> Stream:
        """The rest of the section."""
        if self.is_binary and not is_text:
            return BinaryStream(self._cursor, self._size, self.name)
        return TextStream(self.rows(), self.closing)

    def count(self, what: str) -> tuple[int, Place]:
        """A line of text with one whole number, as in a binary file too."""
        line, place = self.line()
        if not re.fullmatch(rb"\+?\d{1,18}", line):
            hint = "write one whole number on this line"
            if len(line.split()) == 4 and self.version < 4:
                hint = "the section is laid out as in version 4.1; write that in `$MeshFormat`"
            related = [("the version is given here", self.version_place)]
            raise Unreadable(SYNTAX, Finding(f"expected {what}, but found {quote(line)}", place, related, hint))
        return int(line), place
