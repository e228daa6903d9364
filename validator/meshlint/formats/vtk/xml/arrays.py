"""Reads the `DataArray` elements of a file, wherever their values are and however they are encoded."""

import re

import numpy as np

from meshlint.arrays.types import Indices
from meshlint.core.finding import Finding
from meshlint.core.gaps import GappedBytes
from meshlint.core.place import Place
from meshlint.data.array import Array, ArrayType, Cause, Header
from meshlint.data.faults import BAD_NUMBER, FaultLog
from meshlint.data.sizes import Count
from meshlint.data.text_array import TextArray
from meshlint.formats.vtk.xml.cutting import Appended
from meshlint.formats.vtk.xml.elements import Element
from meshlint.formats.vtk.xml.faults import INTERRUPTED_VALUES
from meshlint.formats.vtk.xml.packing import (
    appended_payloads,
    drop_shifted_payloads,
    drop_uncounted_payloads,
    real_packing,
)
from meshlint.formats.vtk.xml.payloads import decode_base64
from meshlint.formats.vtk.xml.unpacking import Unpacker
from meshlint.text.source_map import Text
from meshlint.text.tokens import Tokens

_BLANKS = re.compile(rb"\s*")
_MARKUP = {b"<!-": "a comment", b"<![": "a CDATA section", b"<?": "a processing instruction", b"<": "an element"}


def value_type(name: str) -> ArrayType:
    if name in ("String", "Bit"):
        return ArrayType(name, "u1", "string" if name == "String" else "bit")
    return ArrayType(name, f"{name[0].lower()}{int(name.lstrip('UIntFloa')) // 8}")


class _InlineText(TextArray):
    non_finite_word = re.compile(rb"[-+]?(?:nan|inf)", re.IGNORECASE)

    def __init__(self, header: Header, tokens: Tokens, format: str | None) -> None:
        super().__init__(header, tokens)
        self._format = format

    def cause(self, wanted: int) -> Cause | None:
        if wanted and not self.size and self._format == "appended":
            return Cause("an appended array needs an `offset`; add it")
        return None

    def met_non_finite(self, faults: FaultLog, items: Indices) -> None:
        if len(items) and self.tokens.text.data.startswith(b"<", (place := self.place(int(items[-1]))).end):
            message = (
                f"VTK cannot read the last value of {self.title}, `{self.word(int(items[-1]))}`, as a tag touches it"
            )
            faults.add(BAD_NUMBER, Finding(message, place, hint="put a blank or a line break after it"))

    def advice(self, word: str) -> str:
        if re.fullmatch(r"[A-Za-z0-9+/=]{12,}", word):
            return 'this looks like base64; write `format="binary"`, in just these letters'
        if self.header.type.kind == "string":
            return "write each string as the decimal codes of its bytes, and end it with 0"
        return "write the character itself, not a reference" if "&" in word else super().advice(word)


class Arrays:
    """The binary arrays are decoded together at first, since only together do they show how they are packed."""

    def __init__(self, faults: FaultLog, root: Element, elements: list[Element], appended: Appended | None) -> None:
        self._faults, self._data, self.root = faults, faults.context.source.data, root
        with_offset = [one for one in elements if (one.get("offset") or "").strip()]
        file = GappedBytes(self._data, faults.context.source.gaps)
        self._payloads = appended_payloads(faults, file, root, with_offset, appended)
        appended_ones = {one.index for one in with_offset}
        inline = (one for one in elements if one.index not in appended_ones and not one.is_refused("offset"))
        self._spans = {one.index: self._span(one) for one in inline}
        for element in elements:
            if element.get("format") == "binary" and (span := self._spans.pop(element.index, None)):
                self._payloads[element.index] = decode_base64(file, *map(file.offset_of, span))
        packing = real_packing(faults, root, list(self._payloads.values()))
        drop_uncounted_payloads(faults, with_offset, self._payloads, packing)
        drop_shifted_payloads(faults, with_offset, self._payloads, packing)
        self._unpacker = Unpacker(faults, file, packing)

    def _span(self, element: Element) -> tuple[int, int] | None:
        """Where the values stand, less the blanks around them. None if VTK would not find them all."""
        data, (tag_start, start) = self._data, element.tag_span
        tree = element.document.tree
        if tree.is_self_closed(element.index):
            return start, start
        if (sign := data.find(b">", tag_start, start - 1)) >= 0:
            message = "VTK takes this `>` for the end of the tag, and looks for the values after it"
            self._faults.add(INTERRUPTED_VALUES, Finding(message, Place(sign, sign + 1), hint="write `&gt;`"))
            return None
        end = max(data.find(b"<", start), start)
        if not data.startswith(b"</", end) and self._has_text_after(element, end):
            markup = next(name for opening, name in _MARKUP.items() if data.startswith(opening, end))
            finding = Finding(
                f"VTK stops reading the values of {self.header(element).title} at {markup}",
                Place(end, end + 1, element.place.pointer),
                [("the array starts here", element.place)],
                "write the bare values first, and any comment or element after the last of them",
            )
            self._faults.add(INTERRUPTED_VALUES, finding)
            return None
        blanks = _BLANKS.match(data, start, end)
        start = blanks.end() if blanks else start
        tail = data[max(start, end - 4096) : end]
        return start, end - len(tail) + len(tail.rstrip())

    def _has_text_after(self, element: Element, offset: int) -> bool:
        """Whether the element itself holds text after this offset of the file."""
        tree, index = element.document.tree, element.index
        children = slice(*tree.first_child[index : index + 2])
        starts = [tree.content_start[index], *tree.end[children]]
        for start, end in zip(starts, [*tree.start[children], tree.content_end[index]], strict=True):
            if (text := tree.trimmed(start, end)) and text.end > offset:
                return True
        return False

    def header(self, element: Element, default_name: str = "DataArray") -> Header:
        name = element.get("Name") or default_name
        return Header(name, element.place, value_type(element.get("type") or "Float64"), element.components, "VTK")

    def read(self, element: Element, default_name: str = "DataArray", *, of_mesh: Count | None = None) -> Array | None:
        """None if a fault has been reported that leaves the values unknown.

        An array `of_mesh` will be held in memory, and belongs to so many points or cells.
        """
        if element.get("type") is None or element.is_refused("NumberOfComponents"):
            return None
        header = self.header(element, default_name)
        if payload := self._payloads.pop(element.index, None):
            return self._unpacker.array(header, payload, of_mesh)
        if not (span := self._spans.get(element.index)):
            return None
        text = Text(self._data)
        text.pointer_at = lambda _: header.place.pointer
        start, end = np.array(span, np.int32)[:, None]
        tokens = Tokens.scan(text, start, end, self._faults.context.limits, any_words=True)
        return _InlineText(header, tokens, element.get("format"))
