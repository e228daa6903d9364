"""Takes the grammar through a legacy file, and gives its sections. After a fault it resumes at the next header."""

import re

from meshlint.core.finding import Finding
from meshlint.core.place import Place
from meshlint.core.wording import quote
from meshlint.data.array import Header
from meshlint.data.faults import FaultLog
from meshlint.data.sizes import Count
from meshlint.formats.vtk.legacy import NO_TEXT
from meshlint.formats.vtk.legacy.advice import refusal
from meshlint.formats.vtk.legacy.blocks import BlockReader
from meshlint.formats.vtk.legacy.faults import DATA_MODE, SYNTAX, UNREADABLE_NAME
from meshlint.formats.vtk.legacy.headers import (
    CELL_LISTS,
    DATA_SECTIONS,
    GRAMMAR,
    OPERANDS,
    HeaderWord,
    Section,
    announced,
    spellings,
)
from meshlint.formats.vtk.legacy.metadata import MetadataReader
from meshlint.text.incremental_parser import END, IncrementalParser

MOST_SECTIONS = 50_000
MOST_REFUSALS = 20
LONGEST_NAME = 255
_WORD = re.compile(rb"\s*(\S{0,4096})")
_COUNT_BEFORE_A_WORD = re.compile(rb"[0-9]+(?=[A-Za-z])")
_TEXT_VALUES = re.compile(rb"(?:\s*+[-+.0-9][-+.0-9eE]*+(?=\s)){1,12}+\s+(?:[-+.0-9A-Za-z]{1,40}\s|\Z)")
_CONTROL_BYTE = re.compile(rb"[\x00-\x08]")
_INNER_KEYWORDS = ("LOOKUP_TABLE", "OFFSETS", "CONNECTIVITY", "METADATA", "NULL_ARRAY")


class SectionReader:
    def __init__(self, faults: FaultLog) -> None:
        self._faults, self._data = faults, faults.context.source.data
        self._parser = IncrementalParser(GRAMMAR)
        self._spellings = spellings(self._parser)
        self._blocks = BlockReader(faults.context.source, faults.context.limits, self._spellings)
        self._offset = 0
        self._opening: list[str] = []
        """The terminals up to the kind of data set, which a parser is given again to resume."""
        self._data_section: Section | None = None
        self._cell_list: Section | None = None
        self._arrays_left = 0
        self._mode_is_tested = self._is_binary = self._may_be_metadata = False
        self.sections: list[Section] = []
        self.is_whole = True
        """False if a part of the file was skipped."""

    def read(self) -> None:
        self._read_first_lines()
        for _ in range(MOST_REFUSALS):
            word = self._read_until_refusal()
            if word is None:
                return
            self._refuse(word)
            if not self._resume(word):
                return
        self._give_up(f"after {MOST_REFUSALS} faults of syntax")

    def _give_up(self, reason: str) -> None:
        self.is_whole = False
        self._faults.context.give_up(reason, Place(self._offset, self._offset))

    def _read_first_lines(self) -> None:
        start = self._blocks.skip_blanks(0)
        end = self._blocks.next_line(start)
        line = self._data[start : min(end, start + 4096)].rstrip()
        if start or not self._parser.is_spelt_as("SIGNATURE", line):
            message = "the first line must be `# vtk DataFile Version` and a version such as 3.0, but "
            message += "blanks come before it" if start else f"is {quote(line)}"
            hint = "remove them; Fortran's `write(*,*)` adds one" if start else "write just that, in these capitals"
            self._faults.add(SYNTAX, Finding(message, Place(0, start or len(line)), hint=hint))
        self.sections.append(
            Section("SIGNATURE", HeaderWord(line.decode(errors="replace"), Place(start, start + len(line))))
        )
        self._opening = ["SIGNATURE", "TITLE"]
        self._parser = IncrementalParser(GRAMMAR, self._opening)
        self._offset = self._blocks.next_line(end)

    def _next_word(self) -> tuple[bytes, HeaderWord]:
        match = _WORD.match(self._data, self._offset)
        assert match
        spelt, digits = match[1], _COUNT_BEFORE_A_WORD.match(match[1])
        if digits and "COUNT" in self._parser.expected():  # VTK reads a number up to its last digit: `4double`
            rest = spelt[digits.end() :]
            spelt = (
                digits[0] if self._spellings.type.fullmatch(rest) or self._spellings.keyword.fullmatch(rest) else spelt
            )
        start = match.start(1) if spelt else len(self._data[: self._offset + 1].rstrip())
        return spelt, HeaderWord(spelt.decode(errors="replace"), Place(start, start + len(spelt)))

    def _read_until_refusal(self) -> HeaderWord | None:
        while len(self.sections) < MOST_SECTIONS:
            spelt, word = self._next_word()
            expected = self._parser.expected()
            terminal = self._terminal_of(spelt, word, expected)
            if terminal is None and "VALUES" in expected:
                self._read_values()
            elif terminal is None and not spelt and self._parser.feed(END):
                return None
            elif terminal is None or not self._parser.feed(terminal):
                return word
            else:
                self._offset = word.place.end
                self._take(terminal, word)
        self._give_up(f"after {MOST_SECTIONS:,} headers")
        return None

    def _terminal_of(self, spelt: bytes, word: HeaderWord, expected: list[str]) -> str | None:
        """An array in a `FIELD` may have any name, even that of a keyword, so its whole header must tell."""
        fitting = next((terminal for terminal in expected if self._parser.is_spelt_as(terminal, spelt)), None)
        if "ARRAY_NAME" not in expected or fitting == "NULL_ARRAY" or not spelt:
            return fitting
        is_array = self._spellings.array_header.match(self._data, word.place.start)
        return "ARRAY_NAME" if is_array or (self._arrays_left > 0 and not fitting) else fitting

    def _take(self, terminal: str, word: HeaderWord) -> None:
        section = self.sections[-1]
        if terminal in ("NAME", "ARRAY_NAME"):
            self._check_name(word, follows_array=terminal == "ARRAY_NAME" and self._may_be_metadata)
        self._may_be_metadata = False
        if terminal == "METADATA":
            components = section.array.components if section.array else 0
            self._offset = MetadataReader(self._faults, self._blocks, word.place).read(components)
        elif terminal in OPERANDS:
            section.operands.setdefault(terminal, []).append(word)
            if terminal == "COUNT" and section.keyword == "FIELD":
                self._arrays_left = word.number
            elif terminal == "COUNT" and section.keyword in DATA_SECTIONS:
                self._data_section = section
        else:
            self._start_section(Section(terminal, word))

    def _check_name(self, word: HeaderWord, *, follows_array: bool) -> None:
        length = word.place.end - word.place.start
        if length > LONGEST_NAME:
            message = f"this name has {length:,} bytes, but VTK reads only {LONGEST_NAME}"
            self._faults.add(UNREADABLE_NAME, Finding(message, word.place, hint="shorten it; `%20` counts as three"))
        elif follows_array and self._parser.is_spelt_as("METADATA", word.text.encode()):
            message = f"VTK takes the name {quote(word.text)} for the start of a `METADATA` block"
            self._faults.add(UNREADABLE_NAME, Finding(message, word.place, hint="give the array another name"))

    def _start_section(self, section: Section) -> None:
        keyword = section.keyword
        if keyword in ("ASCII", "BINARY", "DATASET") or self._opening[-1] == self.sections[-1].keyword == "DATASET":
            self._opening.append(keyword)
        self._is_binary |= keyword == "BINARY"
        self._arrays_left = self._arrays_left - 1 if keyword in ("ARRAY_NAME", "NULL_ARRAY") else 0
        if keyword in CELL_LISTS:
            self._cell_list = section
        self.sections.append(section)

    def _read_values(self) -> None:
        section, owners = self.sections[-1], self._owners()
        header, tuples = announced(section, self._cell_list, owners, self._is_binary)
        if tuples.value and not self._mode_is_tested and header.type.width >= 4:
            self._test_mode(header, tuples.value * header.components)
        section.tuples = tuples
        section.array, self._offset = self._blocks.read(
            header,
            tuples.value * header.components,
            self._offset,
            binary=self._is_binary,
            in_field=section.keyword == "ARRAY_NAME",
        )
        if section.keyword in (*CELL_LISTS, "POINTS", "OFFSETS", "CONNECTIVITY", "CELL_TYPES"):
            self._check_limits(section, section.array.size // header.components)
        self._parser.feed("VALUES")
        self._may_be_metadata = True

    def _check_limits(self, section: Section, tuples: int) -> None:
        owners = tuples if section.keyword in ("POINTS", "CELL_TYPES") else tuples - 1
        if section.keyword in (*CELL_LISTS, "CONNECTIVITY"):
            owners = min(section.counts[0].number, tuples) if section.counts else 0
        noun = "points" if section.keyword == "POINTS" else "cells"
        self._faults.context.limits.check_cells(owners, tuples, section.place, noun)

    def _owners(self) -> Count | None:
        section = self._data_section
        return section.count(DATA_SECTIONS[section.keyword]) if section else None

    def _test_mode(self, header: Header, wanted: int) -> None:
        """The first values show whether the file is as it says. If not, it is read as what it is."""
        self._mode_is_tested = True
        start = self._blocks.next_line(self._offset)
        if self._is_binary:
            end = start + min(header.type.bytes_for(wanted), 200)
            is_other = bool(_TEXT_VALUES.match(self._data, start)) and not NO_TEXT.search(self._data, start, end)
        else:
            is_other = len(_CONTROL_BYTE.findall(self._data, start, start + 200)) > 2
        if is_other:
            said, real = ("BINARY", "text") if self._is_binary else ("ASCII", "binary")
            self._is_binary = not self._is_binary
            finding = Finding(
                f"the file says `{said}`, but the values of {header.title} are {real}",
                self.sections[1].place,
                [("the values start here", Place(start, start))],
                f"write `{'BINARY' if self._is_binary else 'ASCII'}`",
            )
            self._faults.add(DATA_MODE, finding)

    def _refuse(self, word: HeaderWord) -> None:
        expected, section = self._parser.expected(), self.sections[-1]
        self.is_whole = False
        section.is_whole = not any(terminal in OPERANDS for terminal in expected)
        rest = self._data[word.place.end : word.place.end + 300].partition(b"\n")[0]
        self._faults.add(SYNTAX, refusal(word, rest, expected, section, self._spellings))

    def _resume(self, word: HeaderWord) -> bool:
        """Go to the next line that starts a section which the grammar allows after the last sound one."""
        if "DATASET" not in self._opening[:-1] or not word.text:
            return False
        lost = word.text if self.sections[-1].is_whole else self.sections[-1].first.text
        if lost.upper().startswith(("POINT", "CELL")):
            self._data_section = None  # the arrays that follow have lost their count
        context = [*self._opening, *([self._data_section.keyword, "COUNT"] if self._data_section else [])]
        self._parser, self._arrays_left = IncrementalParser(GRAMMAR, context), 0
        keywords = [one for one in self._parser.expected() if one in self._parser.patterns]
        if (not self._data_section and any(one.keyword in DATA_SECTIONS for one in self.sections)) or lost != word.text:
            keywords = [one for one in keywords if one != "FIELD" or self._data_section]
        patterns = (self._parser.patterns[one].pattern for one in keywords if one not in _INNER_KEYWORDS)
        start = word.place.end if self.sections[-1].is_whole else self.sections[-1].first.place.end
        header = re.compile(rb"\n[ \t]*(?=(?:%s)\s)" % b"|".join(patterns)).search(self._data, start)
        self._offset = header.end() if header else len(self._data)
        return header is not None
