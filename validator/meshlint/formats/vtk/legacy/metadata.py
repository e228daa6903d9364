"""The `METADATA` block after an array of a legacy file, which VTK reads by lines."""

import re

from meshlint.core.finding import Finding
from meshlint.core.place import Place
from meshlint.core.wording import amount, quote
from meshlint.data.faults import FaultLog
from meshlint.formats.vtk.faults import INFORMATION_KEY
from meshlint.formats.vtk.legacy.blocks import BlockReader
from meshlint.formats.vtk.legacy.faults import UNENDED_METADATA

_KEY = re.compile(rb"NAME (\S+) LOCATION \S+")
_KEY_COUNT = re.compile(rb"INFORMATION\s+([0-9]{1,9})", re.IGNORECASE)
_NUMBER = rb"[-+]?(?:[0-9.][0-9.eE+-]*|(?i:nan|inf))"
_RANGE = re.compile(rb"DATA\s+2\s+%s\s+%s" % (_NUMBER, _NUMBER))


class MetadataReader:
    def __init__(self, faults: FaultLog, blocks: BlockReader, keyword: Place) -> None:
        self._faults, self._blocks, self._data = faults, blocks, faults.context.source.data
        self._starts_here = [("the block starts here", keyword)]
        self._offset = blocks.next_line(keyword.end)
        self._hint = "end the block with an empty line, and give `COMPONENT_NAMES` one line for each component"

    def read(self, components: int) -> int:
        """Gives the offset after the block. `components` are those of the array before it."""
        names_left = keys_left = 0
        open_key: bytes | None = None
        while self._offset < len(self._data):
            start, end = self._offset, self._blocks.next_line(self._offset)
            whole = self._data[start:end].rstrip(b"\r\n")
            line, place = whole.strip(), Place(start, start + len(whole.rstrip()))
            if b" " in line and not open_key and self._blocks.is_header(self._blocks.skip_blanks(start)):
                if keys_left:
                    self._hint = f"`INFORMATION` announces {amount(keys_left, 'key')} too many; correct its count"
                self._report(f"VTK takes {quote(line)} for a part of the `METADATA` before it, and skips it", place)
                return start
            self._offset = end
            if names_left:
                names_left -= 1
            elif open_key:
                self._check_data(open_key, line, place)
                open_key = None
                if not whole:
                    return end
            elif not line:
                if not whole and not keys_left:
                    return end
                self._hint = "remove the blanks from the line that is to end the block" if whole else self._hint
            elif keys_left and line.startswith(b"NAME "):
                keys_left, open_key = keys_left - 1, self._key_name(line, place)
            elif line.upper().startswith(b"COMPONENT_NAMES"):
                names_left = components
            elif line.upper().startswith(b"INFORMATION"):
                keys_left = self._key_count(line, place)
        if names_left or keys_left or open_key:
            self._hint = "the file seems to be cut short; write or copy it again"
            self._report("the file ends inside a `METADATA` block", Place(self._offset, self._offset))
        return self._offset

    def _report(self, message: str, place: Place) -> None:
        self._faults.add(UNENDED_METADATA, Finding(message, place, self._starts_here, self._hint))

    def _key_count(self, line: bytes, place: Place) -> int:
        if not (count := _KEY_COUNT.match(line)):
            finding = Finding("`INFORMATION` has no count of keys", place, hint="write how many `NAME` lines follow")
            self._faults.add(INFORMATION_KEY, finding)
        return int(count[1]) if count else 0

    def _key_name(self, line: bytes, place: Place) -> bytes | None:
        if not (key := _KEY.match(line)):
            hint = "write `NAME`, the key, `LOCATION` and its class"
            self._faults.add(INFORMATION_KEY, Finding(f"VTK cannot read the key {quote(line)}", place, hint=hint))
        return key[1] if key else None

    def _check_data(self, key: bytes, line: bytes, place: Place) -> None:
        is_range = key in (b"L2_NORM_RANGE", b"L2_NORM_FINITE_RANGE")
        if not (_RANGE.match(line) if is_range else line.startswith(b"DATA")):
            self._hint = "write `DATA 2` and two numbers" if is_range else "write `DATA` and the value"
            self._report(f"the key {quote(key)} has no value that VTK can read, so it loses what follows", place)
