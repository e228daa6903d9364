"""The values of `DataItem` elements, wherever they lie. Only shapes are looked at here; values are read on demand."""

import sys
from collections import Counter
from dataclasses import replace
from functools import cached_property
from math import prod
from pathlib import Path
from typing import NamedTuple

from meshlint.core.finding import Finding
from meshlint.core.limits import Unreadable
from meshlint.core.raw import PathBytes
from meshlint.core.rule import Rule
from meshlint.core.wording import amount, nearest, quote, series
from meshlint.data.array import Array, ArrayPart, ArrayType, CountedArray, Header, Selection
from meshlint.data.binary_array import BinaryArray
from meshlint.data.faults import COUNT_MISMATCH, MISSING_PART, SURPLUS_VALUES
from meshlint.data.hdf5.nodes import Hdf5
from meshlint.data.members import quote_path
from meshlint.data.text_array import TextArray
from meshlint.formats.xdmf.nodes import Links, Node
from meshlint.formats.xdmf.schema import HYPERSLAB, MISSING_DATA, READER, SHAPE
from meshlint.text.tokens import Tokens

_KINDS = {"Float": "f", "Int": "i", "UInt": "u", "Char": "i1", "UChar": "u1", "Short": "i2", "UShort": "u2"}
_MOST_HINTS = 20


class Item(NamedTuple):
    array: Array
    shape: tuple[int, ...]
    node: Node


def spelt(shape: tuple[int, ...]) -> str:
    return " x ".join(map(str, shape)) or "1"


def thick(shape: tuple[int, ...]) -> tuple[int, ...]:
    """A shape without its axes of length 1."""
    return tuple(length for length in shape if length != 1)


def _error(rule: Rule, message: str, node: Node, hint: str, *attributes: str) -> Unreadable:
    related = [("the data is named here", node.content_place)] if attributes and node.word("Format") != "XML" else []
    return Unreadable(
        rule, Finding(message, node.place_of(*attributes) if attributes else node.content_place, related, hint)
    )


class Items:
    def __init__(self, links: Links, root: Node) -> None:
        self._links, self._faults, self._context = links, links.faults, links.faults.context
        self._known: dict[Node, Item | None] = {}
        self._raw_uses = Counter(
            one.content for one in root.iter("DataItem") if isinstance(one, Node) and one.word("Format") == "Binary"
        )
        self._hints_left = _MOST_HINTS
        self._damaged: dict[object, Unreadable] = {}

    @cached_property
    def hdf5(self) -> Hdf5:
        return Hdf5(self._context)

    def of(self, holder: Node, name: str, *, of_cells: bool = False) -> list[Item | None]:
        """The items of an element. None stands for one that is broken, or is not worked out."""
        for node in (nodes := self._links.children(holder, "DataItem")):
            if node not in self._known:
                self._known[node] = None  # so that an item within itself ends
                try:
                    item = None if node.is_broken else self._item(node, name)
                    is_sound = item and item.array.check(self._faults, item.array.size, of_cells=of_cells)
                    self._known[node] = item if is_sound else None
                except Unreadable as error:
                    self._faults.add(error.rule, error.finding)
        return [self._known[node] for node in nodes] + [None] * (holder in self._links.incomplete)

    def _item(self, node: Node, name: str) -> Item | None:
        kind = node.word("ItemType", default="HyperSlab" if node.word("Type") == "HyperSlab" else "Uniform")
        storage, shape = node.word("Format", default="XML"), node.sizes("Dimensions")
        if kind == "HyperSlab":
            return self._hyperslab(node, name)
        if kind != "Uniform" or storage == "TIFF" or node.word("Compression", default="Raw") != "Raw":
            self.of(node, name)
            self._links.not_evaluated(
                node, f"an item of the kind {quote(kind)}" if kind != "Uniform" else "packed files"
            )
            return None
        if len(node) and self.of(node, name) == [None]:  # its text is an inclusion
            return None
        if not shape:
            raise _error(
                MISSING_PART, "this item has no `Dimensions`", node, "give its shape, slowest axis first", "Dimensions"
            )
        number = node.word("NumberType", "DataType", default="Float")
        code = _KINDS.get(number, "u1")
        code += node.word("Precision", default="4") * (len(code) == 1)
        if code in ("f1", "f2"):
            raise _error(SHAPE, f"a `Float` cannot have {code[1]} bytes", node, "write 4 or 8", "Precision")
        header = Header(name, node.place, ArrayType(number, code))
        if number == "String":
            return Item(CountedArray(header, prod(shape)), shape, node)
        array = {"XML": self._inline, "HDF": self._in_hdf5}.get(storage, self._raw)(node, header, shape)
        return Item(array, shape, node) if array else None

    def _inline(self, node: Node, header: Header, shape: tuple[int, ...]) -> Array | None:
        tree, span = node.tree, slice(node.index, node.index + 1)
        tokens = Tokens.scan(tree.text, tree.content_start[span], tree.content_end[span], self._context.limits)
        if tokens.size != prod(shape):
            message = f"`Dimensions` calls for {amount(prod(shape), 'value')}, but {tokens.size:,} are listed"
            is_named = tokens.size == 1 and b":" in tokens.raw(0)
            hint = 'for a dataset, write `Format="HDF"`' if is_named else "correct `Dimensions`, or the values"
            raise Unreadable(
                COUNT_MISMATCH, Finding(message, node.place_of("Dimensions"), [("the item is here", node.place)], hint)
            )
        # The readers convert text, so its size in bytes does not matter.
        return TextArray(
            replace(header, type=ArrayType(header.type.name, "f8" if header.type.is_real else "i8")), tokens
        )

    def _in_hdf5(self, node: Node, header: Header, shape: tuple[int, ...]) -> Array | None:
        location, _, selection = node.content.partition("|")
        name, colon, inside = (part.strip() for part in location.rpartition(":"))
        if not colon or not inside:
            message = f"{quote_path(location)} names no dataset"
            raise _error(MISSING_DATA, message, node, "write the file and the dataset, as in `run.h5:/points`")
        if not (path := self._links.file(node, name, node.content_place)):
            return None
        try:
            dataset = None if path in self._damaged else self.hdf5.node(path, inside, node.content_place)
        except Unreadable as error:
            self._damaged[path] = error
            raise
        if path in self._damaged:
            return None
        if not dataset or dataset.children is not None:
            raise _error(
                MISSING_DATA,
                f"{quote_path(name)} has no dataset {quote_path(inside)}",
                node,
                self._near(path, inside, node),
            )
        array = self.hdf5.array(dataset, header.name, header.place)
        if selection:  # XDMF 3 writes `start:stride:count:shape` here
            numbers = [
                [int(word[:18]) for word in part.split() if word.isdecimal()] for part in selection.split(":")[:3]
            ]
            return self._selected(
                node, Item(array, dataset.shape, node), [one for part in numbers for one in part], shape
            )
        if thick(dataset.shape) != thick(shape):
            self._compare(node, shape, dataset.shape, quote_path(inside))
        return array if array.size == prod(shape) else ArrayPart(array, 0, prod(shape))

    def _near(self, path: Path, inside: str, node: Node) -> str:
        """The hint for a dataset that is absent, from the first group on its way that lacks the next step."""
        steps, self._hints_left = [step for step in inside.split("/") if step], self._hints_left - 1
        for depth in range(min(len(steps), 20) - 1, -1, -1) if self._hints_left >= 0 else ():
            if (group := self.hdf5.node(path, "/".join(steps[:depth]), node.content_place)) and group.children:
                if guess := nearest(steps[depth], group.children[:10_000], 0.5):
                    return f"did you mean {quote_path('/'.join(['', *steps[:depth], guess, *steps[depth + 1 :]]))}?"
                return f"`/{'/'.join(steps[:depth])}` holds {series(map(quote, group.children[:100]))}"
        return "write the dataset, or correct its path; `h5ls -r` lists a file"

    def _compare(self, node: Node, shape: tuple[int, ...], found: tuple[int, ...], title: str) -> None:
        message = f"`Dimensions` is {spelt(shape)}, but the dataset {title} is {spelt(found)}"
        hint = f'write `Dimensions="{" ".join(map(str, found))}"`'
        if thick(shape) == thick(found)[::-1]:
            raise _error(
                SHAPE, f"{message}, which is the reverse", node, f"{hint}: the slowest axis comes first", "Dimensions"
            )
        if prod(shape) == prod(found) and 1 in (len(thick(shape)), len(thick(found))):
            return  # one of the two is flat, and the order of the values is the same
        if shape[1:] == found[1:] and shape < found:
            self._faults.add(SURPLUS_VALUES, Finding(message, node.place_of("Dimensions"), hint=hint))
            return
        raise _error(SHAPE, message, node, hint, "Dimensions")

    def _raw(self, node: Node, header: Header, shape: tuple[int, ...]) -> Array | None:
        if not (path := self._links.file(node, node.content, node.content_place)):
            return None
        skipped, needed, size = (*node.sizes("Seek"), 0)[0], prod(shape) * header.type.width, path.stat().st_size
        is_alone = self._raw_uses[node.content] == 1
        # Fortran closes a record with a mark as long as the one that `Seek` skips.
        widths = {(size - marks * skipped) / prod(shape) for marks in (1, 2) if needed} & {1, 2, 4, 8}
        if size < skipped + needed or (is_alone and widths and header.type.width not in widths):
            message = f"{quote_path(node.content)} has {amount(size, 'byte')}, but "
            message += f"{amount(prod(shape), 'value')} of {header.type.width} bytes need {skipped + needed:,}"
            hint = (
                f'write `Precision="{min(widths):g}"`'
                if widths
                else "correct `Dimensions` or `Seek`, or write the file again"
            )
            raise _error(COUNT_MISMATCH, message, node, hint, "Precision" if widths else "Dimensions")
        order = {"Big": ">", "Little": "<"}.get(node.word("Endian"), "<" if sys.byteorder == "little" else ">")
        return BinaryArray(header, PathBytes(path, skipped, needed), order)

    def _hyperslab(self, node: Node, name: str) -> Item | None:
        hint = "write the values as a dataset of their own, or open the file with the XDMF 2 reader"
        message = "ParaView's XDMF 3 reader drops a hyperslab"
        self._faults.add(READER, Finding(message, node.place_of("ItemType", "Type"), hint=hint))
        parts = self.of(node, name)
        if len(parts) != 2 and all(parts):
            hint = "give it an item of starts, strides and counts, and then the source"
            raise Unreadable(
                HYPERSLAB, Finding(f"this hyperslab has {amount(len(parts), 'item')}", node.place, hint=hint)
            )
        if len(parts) != 2 or not parts[0] or not parts[1]:
            return None
        numbers = parts[0].array.integers()[:100].tolist() if parts[0].array.size <= 100 else []
        shape = node.sizes("Dimensions") or tuple(numbers[len(numbers) // 3 * 2 :])
        return Item(self._selected(parts[0].node, parts[1], numbers, shape), shape, node)

    def _selected(self, node: Node, source: Item, numbers: list[int], shape: tuple[int, ...]) -> Array:
        rank = len(source.shape)
        if len(numbers) != 3 * rank or not rank:
            message = f"the hyperslab has {amount(len(numbers), 'number')}, but its source needs {3 * rank}"
            raise _error(HYPERSLAB, message, node, "write the starts of all axes, then the strides, then the counts")
        starts, strides, counts = numbers[:rank], numbers[rank : 2 * rank], numbers[2 * rank :]
        for axis, (start, stride, count, length) in enumerate(zip(starts, strides, counts, source.shape, strict=True)):
            if min(start, stride - 1, count) < 0 or (count and start + (count - 1) * stride >= length):
                message = f"along axis {axis} the hyperslab runs from {start:,} to {start + (count - 1) * stride:,}, "
                message += f"but its source of {spelt(source.shape)} ends at {length - 1:,}"
                raise _error(HYPERSLAB, message, node, "correct the start or the count; starts count from 0")
        if prod(counts) != prod(shape):
            message = f"the hyperslab picks {spelt(tuple(counts))} values, but `Dimensions` is {spelt(shape)}"
            raise _error(HYPERSLAB, message, node, "make the counts and `Dimensions` agree")
        return Selection(source.array, source.shape, starts, strides, counts)
