"""Finds where a block of values ends: where its count says if a header follows there, and else at the next header."""

import re
from functools import cached_property

import numpy as np

from meshlint.arrays.blocks import indices_of
from meshlint.arrays.spans import as_array, visible_end
from meshlint.arrays.types import Indices
from meshlint.core.finding import Finding, fold
from meshlint.core.gaps import GappedBytes
from meshlint.core.limits import Limits
from meshlint.core.source import Source
from meshlint.core.wording import quote
from meshlint.data.array import Array, Cause, CountedArray, Header
from meshlint.data.binary_array import BinaryArray, width_cause
from meshlint.data.faults import FaultLog
from meshlint.data.text_array import TextArray
from meshlint.formats.vtk.legacy.faults import NON_FINITE_TEXT
from meshlint.formats.vtk.legacy.headers import Spellings
from meshlint.text.scanner import OTHER
from meshlint.text.source_map import Text
from meshlint.text.tokens import Tokens

BLANKS = re.compile(rb"\s*")
_NUMBER_LIKE = re.compile(rb"[-+.*0-9]|nan|inf(?!o)", re.IGNORECASE)
_PLAIN_WORD = re.compile(rb"[A-Za-z_#][ -~\t]{2,200}\r?\n")
_RECORD_MARKS = Cause("Fortran has written the length of each record around it; open the file with `access='stream'`")


class LegacyTextArray(TextArray):
    def met_non_finite(self, faults: FaultLog, items: Indices) -> None:
        def describe(item: int) -> Finding:
            message = f"{self.title} has the value {quote(self.word(item))}, at which VTK 9.3 stops reading"
            return Finding(message, self.place(item), hint="write a finite value, or save the file as binary or as XML")

        faults.add(NON_FINITE_TEXT, fold(items, describe))


class BlockReader:
    """Each method that reads takes the offset after a header's last word, and also gives the one after the values."""

    def __init__(self, source: Source, limits: Limits, spellings: Spellings) -> None:
        self._text, self._data, self._limits, self._spellings = Text(source.data), source.data, limits, spellings
        self._file = GappedBytes(source.data, source.gaps)
        self._ends_lines = False
        """Whether the last block of bytes had a line feed after it."""

    def read(self, header: Header, wanted: int, start: int, *, binary: bool, in_field: bool) -> tuple[Array, int]:
        if header.type.kind == "string":
            as_lines = not binary or header.type.name == "variant"
            return (self._lines if as_lines else self._counted_strings)(header, wanted, self.next_line(start))
        if binary:
            return self._bytes(header, wanted, self.next_line(start))
        return self._tokens(header, wanted, start, in_field)

    def next_line(self, offset: int) -> int:
        return self._data.find(b"\n", offset) + 1 or len(self._data)

    def skip_blanks(self, offset: int) -> int:
        blanks = BLANKS.match(self._data, min(offset, len(self._data)))
        return blanks.end() if blanks else offset

    def is_header(self, offset: int) -> bool:
        return any(
            pattern.match(self._data, offset) for pattern in (self._spellings.keyword, self._spellings.array_header)
        )

    @cached_property
    def _all_tokens(self) -> Tokens:
        whole = np.array([[0], [len(self._data)]], np.int32)
        return Tokens.scan(self._text, whole[0], whole[1], self._limits, b" \t\r\n\f\v", any_words=True)

    @cached_property
    def _header_words(self) -> Indices:
        """The tokens that are keywords or types, and then the number of tokens."""
        tokens, (keyword, type, _) = self._all_tokens, self._spellings
        words = indices_of(tokens.kinds == OTHER)
        words = words[as_array(self._data)[tokens.starts[words]] >= ord("A")]
        found = tokens.by_pattern(words, lambda word: bool(keyword.fullmatch(word) or type.fullmatch(word)))
        return np.append(words[found.view(bool)], tokens.size)

    def _tokens(self, header: Header, wanted: int, start: int, in_field: bool) -> tuple[Array, int]:
        tokens = self._all_tokens
        first = int(tokens.starts.searchsorted(np.int32(start)))
        stop = int(self._header_words[self._header_words.searchsorted(first)])
        if in_field and first + wanted <= stop < tokens.size and self.is_header(int(tokens.starts[first + wanted])):
            stop = first + wanted
        elif in_field and first + 3 <= stop < tokens.size and self._spellings.type.fullmatch(tokens.raw(stop)):
            # This is the type that ends the next header, unless it is a name like `longitude` that starts one.
            is_name = self.is_header(int(tokens.starts[stop])) and tokens.kinds[stop - 3] != OTHER
            if not is_name and self.is_header(int(tokens.starts[stop - 3])):
                stop -= 3
        if stop > first + wanted:  # what follows the surplus numbers is a header that is misspelt
            odd = first + wanted + np.flatnonzero(tokens.kinds[first + wanted : stop] == OTHER)
            stop = next((item for item in odd[:100].tolist() if not _NUMBER_LIKE.match(tokens.raw(item))), stop)
        end = int(tokens.starts[stop]) if stop < tokens.size else len(self._data)
        return LegacyTextArray(header, tokens.select(slice(first, stop))), end

    def _bytes(self, header: Header, wanted: int, start: int) -> tuple[Array, int]:
        data, type = self._data, header.type
        needed = type.bytes_for(wanted)
        mark = data[start : start + 4]
        has_marks = needed > 0 and needed in (int.from_bytes(mark, "big"), int.from_bytes(mark, "little"))
        has_marks = has_marks and mark == self._file.read(self._file.offset_of(start) + needed + 4, 4)
        end = self._after(start, needed + 8) if has_marks else self._end_of_bytes(start, needed)
        if self._ends_lines and end > start and data[end - 1 : end] == b"\n" and self.is_header(end):
            end -= 1  # the block lacks a byte, and has taken its line feed for one
        self._ends_lines = data[end : end + 1] in (b"\n", b"\r") and end > start
        content = self._file.part(self._file.offset_of(start), self._file.offset_of(end))
        found = content.size
        self._limits.check_array(found, header.title, header.place)

        def cause(values: int) -> Cause | None:
            if has_marks:
                return _RECORD_MARKS
            if found == type.bytes_for(values):
                return None
            if wider := width_cause(header, found, values):
                return wider
            if end == len(data) and found < type.bytes_for(values):
                return Cause("the file ends here; if it was cut short, write or copy it again", ends_early=True)
            if found % type.width:
                return Cause("the data is no whole number of values; open the file in binary mode to write it")
            return None

        if type.kind == "bit":
            return CountedArray(header, wanted if found == needed else 8 * found, cause), end
        return BinaryArray(header, content, ">", cause), end

    def _after(self, start: int, length: int) -> int:
        """The place that lies so many bytes of the file after another."""
        return self._file.place_of(self._file.offset_of(start) + length)

    def _end_of_bytes(self, start: int, needed: int) -> int:
        data = self._data
        ends = [self._after(start, length) for length in (needed, needed // 2, 2 * needed)]
        for end in ends:
            following = self.skip_blanks(end)
            if end <= len(data) and (following == len(data) or self.is_header(following)):
                return end
        if data[ends[0] : ends[0] + 1] == b"\n" and _PLAIN_WORD.match(data, ends[0] + 1):
            return ends[0]  # a header that is misspelt
        keyword, _, array_header = self._spellings
        header = re.compile(rb"\n(?=(?:%s)\s|%s)" % (keyword.pattern, array_header.pattern)).search(data, start - 1)
        return max(start, header.start() if header else len(data) - (visible_end(data) < len(data)))

    def _lines(self, header: Header, wanted: int, start: int) -> tuple[Array, int]:
        """Strings as text. They hold no blanks, so a line that is a header with its operands is no string."""
        data, found = self._data, 0
        while found < wanted and start < len(data):
            end = self.next_line(start)
            if b" " in data[start:end].strip() and self.is_header(start):
                break
            found, start = found + 1, end
        return CountedArray(header, found), start

    def _counted_strings(self, header: Header, wanted: int, start: int) -> tuple[Array, int]:
        """Strings as bytes. The two highest bits of each one's length say how wide that length is."""
        file, offset, found = self._file, self._file.offset_of(start), 0
        while found < wanted and (length := file.read(offset, 8)):
            width = 8 >> (length[0] >> 6)
            end = offset + width + (int.from_bytes(length[:width]) & ((1 << 8 * width - 2) - 1))
            if end > file.size:
                break
            found, offset = found + 1, end
        start = file.place_of(offset)
        return CountedArray(header, found), start if found == wanted else self._end_of_bytes(start, 0)
