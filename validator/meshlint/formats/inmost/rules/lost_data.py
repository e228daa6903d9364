"""Data that the specification allows or the writer emits, and that INMOST loses."""

import re

import numpy as np

from meshlint.arrays.spans import find_all, intern
from meshlint.arrays.types import NOTHING
from meshlint.core.finding import Finding, Findings, fold, merged
from meshlint.core.rule import rule
from meshlint.core.wording import quote
from meshlint.formats.inmost.datasets import DataSet
from meshlint.formats.inmost.language import DataItems
from meshlint.formats.inmost.model import InmostFile
from meshlint.formats.inmost.rules.data import variables


def _matching(items: DataItems, pattern: bytes, message: str, hint: str) -> Findings:
    """The items whose pattern holds the pattern."""
    patterns = items.patterns
    offsets = [match.start() for match in re.finditer(pattern, patterns.data)] if patterns else []
    hits = np.unique(patterns.starts.searchsorted(offsets, "right") - 1) if patterns and offsets else NOTHING
    return fold(hits, lambda item: Finding(message.format(quote(items.raw(item))), items.place(item), hint=hint))


@rule(
    "inmost/lost-reference",
    "warning",
    "compat",
    bad='<DataSet TagName="NEXT"><![CDATA[ Cell:1 None:0 ]]></DataSet>',
    good='<DataSet TagName="NEXT"><![CDATA[ Cell:1 Cell:0 ]]></DataSet>',
)
def lost_reference(model: InmostFile) -> Findings:
    """No `Reference` is `Mesh:0` or `None:0`, although the writer emits both.

    INMOST crashes on the first, and silently loads the second as node 0.
    """
    for data in model.datasets:
        if data.tag.type == "reference":
            yield from _matching(
                data.items,
                rb"Mesh:",
                "INMOST crashes on the reference to the mesh in {}",
                "refer to a set that stands for the mesh, or leave the entry out",
            )
            yield from _matching(
                data.items,
                rb"None",
                "INMOST loads the null reference in {} as node 0",
                "make the tag sparse, and leave the entry out",
            )


@rule("inmost/lost-derivatives", "warning", "compat", bad="(2.5;1;0.5;4)", good="(2.5;0)")
def lost_derivatives(model: InmostFile) -> Findings:
    """No `Variable` has derivatives.

    INMOST keeps the value, but silently loses or misplaces the derivatives, even those that the writer wrote.
    """
    findings = []
    for data in model.datasets:
        heads, found = variables(data)
        for head in heads[found > 0][:1]:
            message = f"INMOST loses the derivatives of {quote(data.tag.name)}"
            findings.append(
                Finding(
                    message,
                    data.items.atoms.place(head),
                    hint="store the coefficients and the indices in tags of their own",
                    count=int(np.count_nonzero(found)),
                )
            )
    if findings:
        yield merged(findings[0], findings[1:].copy, sum(finding.count for finding in findings))


@rule(
    "inmost/lost-value",
    "warning",
    "compat",
    bad='(1.5; 0)  "a*b"  0.5*((SetSize+1)/2)',
    good='(1.5;0)  "ab"  0.5*(SetSize/2+0.5)',
)
def lost_value(model: InmostFile) -> Findings:
    """Values and counts are spelt as INMOST's tokeniser can take them.

    It crashes on a blank in a `Variable`, corrupts a string with `*`, ends a count at its first `)`, wraps an integer
    at 32 bits, takes `SetSize` for 0 in a set, and gives a repeated entry of variable size to a single element. It
    fails on a string in braces or with a last backslash, on `-` after an operator, and on a last item with the count 0.
    """
    for data in model.datasets:
        yield from _lost_values(data)
        yield from _lost_counts(data.items)
    for mesh in model.meshes:
        message = "INMOST takes `SetSize` for 0 in a set, and so drops {}"
        yield from _matching(mesh.members, rb"SetSize", message, "write the number itself")
        yield from _lost_counts(mesh.members)


def _lost_counts(items: DataItems) -> Findings:
    message = "INMOST cannot work out a `-` after an operator, as in {}"
    yield from _matching(items, rb"\* *\([^()]*[-+*/] *-", message, "write the count without it")
    yield from _matching(
        items,
        rb"\* *\([^()]*(?:\(|\)[^ ])",
        "INMOST ends the count of {} at its first `)`",
        "use one pair of parentheses, around the whole count",
    )


def _lost_values(data: DataSet) -> Findings:
    items, atoms, type = data.items, data.items.atoms, data.tag.type
    if type == "variable":
        yield from _matching(
            items, rb"(?:\A|(?<= ))(?<![,{*] )\([^ )]* ", "INMOST crashes on the blanks in {}", "remove them"
        )
    if type == "integer":
        wrapped = (atoms.integers < -(1 << 31)) | (atoms.integers > (1 << 31) - 1)
        yield from fold(
            wrapped,
            lambda item: Finding(
                f"INMOST wraps {quote(atoms.word(item))} at 32 bits",
                atoms.place(item),
                hint="store such values in a tag of the type `Real`",
            ),
        )
    if len(items.starts) > 1 and items.multipliers[-1] == 0 and not data.is_sparse and data.tag.size and data.count:
        message = "INMOST crashes on an item that follows the last element, even with the count 0"
        yield Finding(message, items.place(len(items.starts) - 1), hint="remove it")
    if type == "bulk" and len(items.starts):
        yield from _matching(items, rb'\{[^{}]*"', "INMOST misreads the string in braces in {}", "remove the braces")
        escapes = re.compile(rb'\\\\"(?![^\s*])').finditer(atoms.text.data, items.starts[0], items.ends[-1])
        yield from fold(
            np.unique(items.starts.searchsorted([escape.start() for escape in escapes], "right") - 1),
            lambda item: Finding(
                "INMOST does not see the end of a string that ends in a backslash",
                items.place(item),
                hint="write it in hexadecimal",
            ),
        )
        stars = find_all(atoms.text.data, b"*", int(items.starts[0]), int(items.ends[-1]))
        owners = items.starts.searchsorted(stars, "right") - 1
        hits = np.unique(owners[stars < items.value_ends[owners]])
        yield from fold(
            hits,
            lambda item: Finding(
                "INMOST corrupts a string that holds `*`", items.place(item), hint="write it in hexadecimal"
            ),
        )
    if not data.is_sparse and data.tag.size is None and len(items.starts) != data.count == items.multipliers.sum():
        message = (
            f"the tag {quote(data.tag.name)} has a variable size, so INMOST gives all these repeats to one element"
        )
        yield Finding(message, items.place(int(np.argmax(items.multipliers != 1))), hint="give the tag a `Size`")


@rule(
    "inmost/overwritten-data",
    "warning",
    "reference",
    bad='<DataSet TagName="PORO">...</DataSet><DataSet TagName="PORO">...</DataSet>',
    good='<DataSet TagName="PORO">...</DataSet><DataSet TagName="PERM">...</DataSet>',
)
def overwritten_data(model: InmostFile) -> Findings:
    """No `DataSet` gives new values to all the elements that an earlier one has filled for the same tag.

    INMOST silently keeps the later values. Mostly a block was copied and not renamed, and another tag is left at 0.
    """
    tree = model.markup.tree
    first: dict[object, DataSet] = {}
    for data in model.datasets:
        key = data.mesh.element, data.tag.name, data.kind, model.markup.value(data.element, "SetName")
        if len(data.items.starts) and (earlier := first.setdefault(key, data)) is not data and not data.is_sparse:
            message = f"this data for {quote(data.tag.name)} overwrites all that an earlier `DataSet` gives"
            related, hint = (
                [("the earlier one is here", tree.place(earlier.element))],
                "correct its `TagName`, or remove one",
            )
            yield Finding(message, tree.place(data.element), related, hint)


@rule(
    "inmost/sorted-set-data",
    "warning",
    "compat",
    bad='<Set Name="TOP" Comparator="Centroid">...</Set> ... <DataSet SetType="SetData" SetName="TOP">',
    good='<Set Name="TOP">...</Set> ... <DataSet SetType="SetData" SetName="TOP">',
)
def sorted_set_data(model: InmostFile) -> Findings:
    """No `SetData` gives different values to the members of a set that has a `Comparator`.

    INMOST sorts the set first, and then hands out the values in the new order, so they silently land on other members.
    """
    markup = model.markup
    for data in model.datasets:
        if data.kind != "SetData" or (data.count or 0) < 2:
            continue
        number = data.mesh.set_numbers[markup.value(data.element, "SetName") or ""]
        comparator = markup.word(data.mesh.sets[number], "Comparator") or ""
        if comparator.lower() not in ("centroid", "hierarchy", "handle"):
            continue
        members = data.mesh.member_references
        own = members.rows == number
        in_order = len(np.unique(members.kinds[own])) == 1 and (np.diff(members.positions.integers[own]) > 0).all()
        entries = intern(data.items.atoms.text.data, data.items.starts, data.items.value_ends)[1]
        if len(entries) > 1 and not (in_order and comparator.lower() != "centroid"):
            yield Finding(
                f"INMOST sorts the set by {quote(comparator)} before it hands out these values",
                markup.place(data.element, "SetName"),
                [("the comparator is given here", markup.place(data.mesh.sets[number], "Comparator"))],
                "remove `Comparator` and sort the set after loading, or give the values by element as sparse data",
            )
