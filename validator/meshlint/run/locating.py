"""Turns byte ranges into lines, columns, excerpts and fingerprints."""

import hashlib
from collections import deque
from collections.abc import Iterable, Sequence

import numpy as np

from meshlint.arrays.blocks import LONGEST_BLOCK, blocks
from meshlint.arrays.spans import as_array
from meshlint.core.gaps import Gap
from meshlint.core.place import NO_LINE, Place
from meshlint.core.wording import printable
from meshlint.models import Excerpt, Location

_WIDTH = 110
_WINDOW = 4 * _WIDTH


def _moved(position: tuple[int, int], data: bytes, start: int, end: int) -> tuple[int, int]:
    """The line and column at `end`, from those at `start`."""
    line, column = position
    if (last := data.rfind(b"\n", start, end)) >= 0:
        line, column, start = line + data.count(b"\n", start, end), 1, last + 1
    passed = as_array(data)[start:end]
    characters = (np.count_nonzero(passed[block] >> 6 != 2) for block in blocks(len(passed), LONGEST_BLOCK))
    return line, column + int(sum(characters))


class Locator:
    """Works out all the places of one file in a single pass over it."""

    def __init__(
        self, data: bytes, places: Iterable[Place], member: str | None = None, gaps: Sequence[Gap] = ()
    ) -> None:
        self.data, self._member = data, member and printable(member)
        self.positions: dict[int, tuple[int, int]] = {}
        done, position, gaps_left = 0, (1, 1), deque(gaps)
        for offset in sorted({offset for place in places for offset in place[:2]} - {NO_LINE}):
            while gaps_left and gaps_left[0].at < offset:
                gap = gaps_left.popleft()
                position, done = _moved(position, data, done, gap.at), gap.at
                for start in range(0, gap.data.size, LONGEST_BLOCK):
                    position = _moved(position, bytes(gap.data.read(start, LONGEST_BLOCK)), 0, LONGEST_BLOCK)
            self.positions[offset] = position = _moved(position, data, done, offset)
            done = offset

    def location(self, place: Place) -> Location:
        pointer, item = place.pointer and printable(place.pointer), None if place.item is None else int(place.item)
        if place.start == NO_LINE:
            return Location(line=1, column=1, pointer=pointer, member=self._member, item=item)
        (line, column), (end_line, end_column) = self.positions[place.start], self.positions[place.end]
        return Location(
            line=line,
            column=column,
            end_line=end_line,
            end_column=end_column,
            pointer=pointer,
            member=self._member,
            item=item,
        )

    def excerpt(self, place: Place) -> Excerpt | None:
        if not self.data or place.start == NO_LINE:
            return None
        before, token, after = (
            printable(part.decode(errors="ignore").replace("\t", "    ")) for part in self._line(place)
        )
        if len(before + token + after) > _WIDTH:
            before = before if len(before) <= 40 else "…" + before[-39:]
            if len(before + token + after) > _WIDTH:
                rest = (token + after)[: _WIDTH - len(before) - 1] + "…"
                token, after = rest[: len(token)], rest[len(token) :]
        return Excerpt(text=before + token + after, start=len(before), end=len(before + token))

    def fingerprint(self, place: Place) -> str:
        """Depends on the words around the token, and not on where they stand or how they are spaced."""
        before, token, after = (b" ".join(part.split()) for part in self._line(place))
        reach = _WIDTH if len(before + after) <= _WIDTH else 12
        return hashlib.blake2b(b"\n".join([before[-reach:], token[:_WIDTH], after[:reach]]), digest_size=8).hexdigest()

    def key(self, place: Place, values: Sequence[object]) -> str:
        """Like `fingerprint`, but it also depends on the values found and wanted. An item follows after a dot."""
        parts = [self.fingerprint(place), *map(str, values)]
        key = hashlib.blake2b("\n".join(parts).encode(errors="replace"), digest_size=8).hexdigest()
        return key if place.item is None else f"{key}.{place.item}"

    def _line(self, place: Place) -> tuple[bytes, bytes, bytes]:
        if place.start == NO_LINE:
            return b"", (place.pointer or "").encode(errors="replace"), b""
        before = self.data[max(0, place.start - _WINDOW) : place.start].rpartition(b"\n")[2]
        rest = self.data[place.start : place.start + _WINDOW].partition(b"\n")[0].rstrip(b"\r")
        return before, rest[: place.end - place.start], rest[place.end - place.start :]
