"""Steps through the records of a binary file by its counts, as DisPerSE does. Some of its own markers are wrong."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from meshlint.core.finding import Finding
from meshlint.core.format import Context
from meshlint.core.place import Place, pointed_at
from meshlint.core.rule import Rule
from meshlint.core.wording import amount
from meshlint.data.array import Array, Numbers
from meshlint.data.cursor import Cursor, CutShort
from meshlint.formats.disperse.parsing import ParsedFile, Part, Word
from meshlint.formats.disperse.signatures import binary_tag
from meshlint.text.grammar import Grammar
from meshlint.text.lines import Lines
from meshlint.text.source_map import Text

_Document = TypeVar("_Document")
MOST_DIMENSIONS = 20
COMMENT_LENGTH = 80
HEADER = pointed_at("/header")

BINARY_LAYOUT = Rule(
    "disperse/binary-layout",
    "error",
    "syntax",
    "A binary file has DisPerSE's records, and each holds what the counts before it call for.",
    "DisPerSE checks no read. It takes missing values for 0, loads garbage, crashes or never returns.",
    "sizes: 7 5\n30 values",
    "sizes: 6 5\n30 values",
)


class Misfit(Exception):
    """The file cannot be read on from here."""

    def __init__(self, message: str, hint: str, place: Place = HEADER) -> None:
        super().__init__(message)
        self.finding = Finding(message, place, hint=hint)


def word(kind: str, value: object, pointer: str) -> Word:
    """A value of the header, in the form that the text's grammar gives."""
    return Word(kind, f"{value:.9g}" if isinstance(value, float) else str(value), pointed_at(pointer), 0)


class Records(Cursor):
    def __init__(self, context: Context, grammar: Grammar) -> None:
        super().__init__(context.source.rest, "<")
        self.parsed = ParsedFile(context, grammar, Lines.of(Text(b"")), {"start": [Part()]}, is_binary=True)
        self.place = HEADER
        self.doubt: Finding | None = None
        """The first record whose marker disagrees with its counts. It is the likely cause if the walk then fails."""

    def read_tag(self) -> None:
        head = self.data.head(24)
        tag = binary_tag(self.data.head(40))
        assert tag
        if tag.start(1) != 4:
            found = "8-byte record markers" if tag.start(1) else "no record markers"
            raise Misfit(f"the file has {found}, and DisPerSE needs 4-byte ones", "write each record's length as int32")
        if head[tag.end(1)]:
            raise Misfit("the tag is padded with blanks, so DisPerSE refuses the file", "end the tag with a NUL")
        if head[:4] not in (b"\x10\0\0\0", b"\0\0\0\x10"):
            message = f"the first marker is {int.from_bytes(head[:4], 'little')}, so DisPerSE swaps all bytes"
            raise Misfit(message, "write 16, the length of the tag")
        self.order = "<" if head[0] else ">"
        self.take(24, "the tag")

    @contextmanager
    def record(self, name: str, *, numbers: int | None = None) -> Iterator[None]:
        """The span of one record. `numbers` is another value that its marker may have."""
        self.place = pointed_at(f"/{name.replace(' ', '-')}")
        marker, start = self.integer("u4", f"the {name}"), self.offset
        try:
            yield
        except CutShort as cut:
            self._compare(name, marker, self.offset - start + cut.needed, numbers)
            raise
        self._compare(name, marker, self.offset - start, numbers)
        self.offset = min(self.offset + 4, self.data.size)

    def _compare(self, name: str, marker: int, length: int, numbers: int | None) -> None:
        if not self.doubt and name != "header" and marker not in (0, length % (1 << 32), numbers):
            message = f"the counts call for {amount(length, 'byte')} of {name}, but the marker says {marker:,}"
            hint = "correct the count or the declared size of a number, so that it fits what is written"
            self.doubt = Finding(message, self.place, hint=hint, values=(marker, length))

    def values(self, name: str, code: str, count: int) -> Array:
        """A record that is one array."""
        with self.record(name):
            return self.array(name, self.place, code, count)

    def small_values(self, name: str, code: str, count: int) -> list[int]:
        with self.record(name):
            found: list[int] = self.numbers(code, count, f"the {name}").tolist()
            return found

    def text(self, length: int, what: str) -> str:
        return self.take(length, what).head(length).partition(b"\0")[0].decode(errors="replace")

    def read_comment(self) -> None:
        self.parsed.parts["start"][0].append(word("COMMENT", self.text(COMMENT_LENGTH, "the header"), "/comment"))

    def dimensions(self) -> Word:
        count = self.integer("i4", "the header")
        if not 1 <= count <= MOST_DIMENSIONS:
            message = f"the header gives {count:,} dimensions, and DisPerSE takes 1 to {MOST_DIMENSIONS}"
            raise Misfit(message, "correct the number, or the layout of the header before it")
        return word("INT", count, "/dimensions")

    def set_box(self, origin: Numbers, extent: Numbers) -> None:
        numbers = (word("NUMBER", value, "/box") for value in (*origin.tolist(), *extent.tolist()))
        self.parsed.parts["box"] = [Part([word("BOX", "BBOX", "/box"), *numbers])]


def read_records(context: Context, grammar: Grammar, read: Callable[[Records], _Document]) -> _Document | None:
    """What `read` makes of the records after the tag; None if they are broken, which is then reported."""
    records = Records(context, grammar)
    try:
        records.read_tag()
        return read(records)
    except Misfit as misfit:
        context.report(BINARY_LAYOUT, records.doubt or misfit.finding)
    except CutShort as cut:
        context.report(BINARY_LAYOUT, records.doubt or cut.finding(records.place))
    return None
