"""The elements of an XDMF file as a tree on which XPath works, with inclusions and references followed."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ElementTree

from meshlint.arrays.types import Mask
from meshlint.core.finding import Finding
from meshlint.core.format import Context
from meshlint.core.lifetime import emptied_after_check
from meshlint.core.limits import Unreadable
from meshlint.core.named_files import HOW_TO_ALLOW, NotFollowed, hint_for_missing, named_file
from meshlint.core.place import Place
from meshlint.data.faults import FaultLog
from meshlint.data.members import quote_path
from meshlint.formats.xdmf.schema import (
    BROKEN_REFERENCE,
    MISSING_DATA,
    NOT_EVALUATED,
    READER,
    SCHEMA,
    UNCHECKED_FILE,
    with_schema_spelling,
)
from meshlint.text.decoding import decode
from meshlint.text.numbers import parse_int
from meshlint.xml.parse.files import parse_file
from meshlint.xml.parse.tree import Tree

_DEEPEST, _MOST_HINTS = 30, 20
_SIMPLE_PATH = re.compile(
    r"""(?://?[\w*]+(?:\[(?:\d+|@\w+ ?= ?(?:"[^"]*"|'[^']*')|self::\w+(?: or self::\w+)*)\])*){1,20}"""
)
"""The XPath that real files use. Its cost follows the size of the file, which is not so for all of XPath."""


class Node(Element):
    """An element, which knows its place and the file that it stands in."""

    tree: Tree
    index: int
    root: "Node"
    file: Path | None
    numbers: dict[str, int]
    """Its attributes' numbers in `tree`."""
    is_broken: bool
    """Whether the schema has refused one of its attributes."""

    @property
    def place(self) -> Place:
        return self.tree.place(self.index)

    @property
    def content(self) -> str:
        return self.tree.text_of(self.index)

    @property
    def content_place(self) -> Place:
        return self.tree.text_place(self.index)

    def word(self, *names: str, default: str = "") -> str:
        """The value of the first of these attributes that is given."""
        return next((value for name in names if (value := self.get(name, "").strip())), default)

    def sizes(self, *names: str) -> tuple[int, ...]:
        return tuple(parse_int(word) for word in self.word(*names).split() if re.fullmatch(r"\+?[0-9]+", word))

    def place_of(self, *names: str) -> Place:
        return next((self.tree.value_place(self.numbers[name]) for name in names if name in self.numbers), self.place)


def nodes_of(tree: Tree, file: Path | None, refused: Mask | None = None) -> Node:
    """The root. refused: (attributes,) the schema's verdict, if it was asked."""
    nodes = [Node(tree.name_of(index)) for index in range(len(tree))]
    for index, (node, parent) in enumerate(zip(nodes, tree.parent.tolist(), strict=True)):
        node.tree, node.index, node.root, node.file, node.numbers, node.is_broken = (
            tree,
            index,
            nodes[0],
            file,
            {},
            False,
        )
        emptied_after_check(node)
        if index:
            nodes[parent].append(node)
    for number, owner in enumerate(tree.attributes.owner.tolist()):
        node, name = nodes[owner], tree.attribute_name(number)
        node.numbers[name], node.attrib[name] = number, tree.value_of(number)
        node.is_broken |= refused is not None and bool(refused[number])

    return nodes[0]


class Links:
    """Follows what leads from one element to others, or to a file. Each fault is reported once."""

    def __init__(self, faults: FaultLog) -> None:
        self.faults, self._context = faults, faults.context
        self._children: dict[Node, list[Node]] = {}
        self._targets: dict[Node, Node | None] = {}
        self._selected: dict[tuple[Node, str], list[Node] | None] = {}
        self._documents: dict[Path, Node | None] = {}
        self._xpath_trees: dict[Node, Any] = {}
        self._hints: dict[str, str] = {}
        self.incomplete: set[Node] = set()
        """The elements that lack a child which could not be followed."""

    def file(self, node: Node, name: str, place: Place) -> Path | None:
        context = self._context
        folders = [*context.folders, *([context.path.parent] if context.path else [])]
        try:
            path = named_file(node.file, name, folders)
        except NotFollowed as reason:
            hint = HOW_TO_ALLOW if context.path else "check the file by its path"
            self.faults.add(
                UNCHECKED_FILE, Finding(f"{quote_path(name)} was not read, because {reason}", place, hint=hint)
            )
        except FileNotFoundError:
            assert node.file
            if name not in self._hints and len(self._hints) < _MOST_HINTS:
                self._hints[name] = hint_for_missing(node.file, name, set(context.also_read))
            hint = self._hints.get(name, "restore the file, or correct its path")
            self.faults.add(MISSING_DATA, Finding(f"there is no file {quote_path(name)}", place, hint=hint))
        else:
            context.also_read += [] if path in context.also_read[-8:] else [path]
            return path
        return None

    def children(self, parent: Node, *tags: str) -> list[Node]:
        """Those with one of these names, each inclusion and reference replaced by what it stands for."""
        if parent not in self._children:
            found = [self._target(child) if child is not None else None for child in self._included(parent, 0)]
            self.incomplete |= {parent} if any(one is None for one in found) else set()
            self._children[parent] = [one for one in found if one is not None]
        return [child for child in self._children[parent] if child.tag in tags]

    def _included(self, children: Any, depth: int) -> Iterator[Node | None]:
        for child in children:
            if child.tag != "include":
                yield child
            elif depth < _DEEPEST and (selected := self._inclusion(child)):
                yield from islice(self._included(selected, depth + 1), 1 << 20)
            else:
                if depth == _DEEPEST:
                    raise Unreadable(
                        BROKEN_REFERENCE,
                        Finding(
                            "this inclusion leads back to itself", child.place, hint="select the elements themselves"
                        ),
                    )
                yield None

    def _inclusion(self, include: Node) -> list[Node] | None:
        root: Node | None = include.root
        if include.word("parse") == "text":
            self.not_evaluated(include, "an inclusion of text")
            return None
        if name := include.word("href"):
            path = self.file(include, name, include.place_of("href"))
            root = self._document(path, include) if path else None
        if root is None or not (pointer := include.word("xpointer")):
            return None if root is None else [root]
        return self._select(
            root, re.sub(r"(?s)^xpointer\((.*)\)$", r"\1", pointer), include, include.place_of("xpointer")
        )

    def _document(self, path: Path, include: Node) -> Node | None:
        """An included file. All its places are that of the inclusion."""
        if path not in self._documents:
            limits, place = self._context.limits, include.place_of("href")._replace(remark=f"in {path.name}")
            with path.open("rb") as stream:
                inner = Context(decode(stream.read(limits.file_size)), limits)
            parsed = parse_file(inner, with_schema_spelling(inner.source.data))
            document = SCHEMA.validate(*parsed, inner) if parsed and parsed[0].name_of(0) == "Xdmf" else None
            for rule, findings in inner.found.items():
                self.faults.add(rule, Finding(findings[0].message, place, hint=findings[0].hint))
            if parsed:
                vars(parsed[0].text)["place"] = lambda *_: place
            self._documents[path] = (
                nodes_of(parsed[0], path, document.bad_attribute if document else None) if parsed else None
            )
        return self._documents[path]

    def _target(self, node: Node) -> Node | None:
        if node not in self._targets:
            target: Node | None = node
            for _ in range(_DEEPEST):
                if target is None or not (reference := target.word("Reference")):
                    break
                if reference == "XML":
                    message = 'ParaView\'s XDMF 3 reader aborts on `Reference="XML"`'
                    hint = "use XInclude, or open the file with the XDMF 2 reader"
                    self.faults.add(READER, Finding(message, target.place_of("Reference"), hint=hint))
                place = target.content_place if reference == "XML" else target.place_of("Reference")
                selected = self._select(target.root, target.content if reference == "XML" else reference, target, place)
                target = selected[0] if selected else None
            else:
                hint = "refer to the element that holds the data"
                self.faults.add(BROKEN_REFERENCE, Finding("this reference leads back to itself", node.place, hint=hint))
                target = None
            self._targets[node] = target
        return self._targets[node]

    def _select(self, root: Node, path: str, asker: Node, place: Place) -> list[Node] | None:
        if (root, path) not in self._selected:
            self._selected[root, path] = self._evaluated(root, " ".join(path.split()))
        if (selected := self._selected[root, path]) is None:
            self.not_evaluated(asker, f"the path {quote_path(path)}")
        elif not selected:
            hint = "correct the path; names are compared in their letter case, and positions count from 1"
            self.faults.add(BROKEN_REFERENCE, Finding(f"{quote_path(path)} selects nothing", place, hint=hint))
        return selected

    def _evaluated(self, root: Node, path: str) -> list[Node] | None:
        if positions := re.fullmatch(r"element\(((?:/[0-9]{1,9})+)\)", path):
            found: list[Any] = [[root]]
            for position in map(int, positions[1][1:].split("/")):
                found = [parent[position - 1] for parent in found if 0 < position <= len(parent)]
            return found
        if not _SIMPLE_PATH.fullmatch(path := path if path.startswith("/") else f"/{path}") or path.count("//") > 2:
            return None
        import elementpath  # it takes long to import, and many files need no XPath

        if root not in self._xpath_trees:
            self._xpath_trees[root] = elementpath.get_node_tree(ElementTree(root))
        try:
            return [
                one
                for one in elementpath.select(self._xpath_trees[root], path, parser=elementpath.XPath1Parser)
                if isinstance(one, Node)
            ]
        except elementpath.ElementPathError:
            return []

    def not_evaluated(self, node: Node, what: str) -> None:
        hint = "nothing need be done; to have it checked, write it out as plain items"
        self.faults.add(NOT_EVALUATED, Finding(f"meshlint does not work out {what}", node.place, hint=hint))
