"""Each `DataSet` against its tag and the elements that it describes."""

import numpy as np

from meshlint.arrays.indexing import ranges
from meshlint.arrays.spans import as_array, find_all
from meshlint.arrays.types import Indices, Mask
from meshlint.core.finding import Finding, Findings, fold, merged
from meshlint.core.place import Place
from meshlint.core.rule import rule
from meshlint.core.wording import amount, quote
from meshlint.data.counts import listed_here
from meshlint.data.indices import bad_index, index_advice, one_based_hint, out_of_range
from meshlint.data.unique import unique
from meshlint.formats.inmost.datasets import DataSet
from meshlint.formats.inmost.model import InmostFile
from meshlint.text.scanner import SIGNED
from meshlint.text.tokens import Tokens
from meshlint.xml.parse.flatten import revealed


def _wrong_sizes(data: DataSet) -> Mask:
    """A mask of the items. In dense data one item may serve several elements."""
    totals, size = data.items.totals, data.tag.size
    if size is None:
        return np.zeros(len(totals), bool)
    wrong: Mask = (totals != size) & (np.arange(len(totals)) % 2 == 1) if data.is_sparse else totals % size != 0
    return wrong


@rule(
    "inmost/value-size",
    "error",
    "count",
    bad='<Tag Name="WIND" Size="3"\n...\n<DataSet TagName="WIND"><![CDATA[ 8 {4,0.5} ]]></DataSet>',
    good='<Tag Name="WIND" Size="3"\n...\n<DataSet TagName="WIND"><![CDATA[ 8 {4,0.5,0} ]]></DataSet>',
)
def value_size(model: InmostFile) -> Findings:
    """Each item holds the tag's `Size` in values; in dense data, a multiple of it.

    INMOST refuses sparse data, and in dense data silently piles the values up in the first component.
    """
    for data in model.datasets:
        if not data.is_sparse or len(data.items.starts) % 2 == 0:
            yield from _sizes(data)


def _sizes(data: DataSet) -> Findings:
    items, tag = data.items, data.tag
    declared = [("the size is given here", data.mesh.markup.place(tag.element, "Size"))]

    def describe(item: int) -> Finding:
        total = int(items.totals[item])
        message = (
            f"this item has {amount(total, 'byte' if tag.type == 'bulk' else 'value')}, "
            f"but the tag {quote(tag.name)} has the size {tag.size}"
        )
        return Finding(
            message,
            items.place(item),
            declared,
            "put the values of one element in braces, such as `{1,2,3}`"
            if total == 1
            else "give it that many, or correct the tag's `Size`",
            values=(total, tag.size),
        )

    return fold(_wrong_sizes(data), describe)


@rule(
    "inmost/data-length",
    "error",
    "count",
    bad=('<Connections Number="2" Type="Nodes">\n...\n<DataSet TagName="HEAT"><![CDATA[ 21.5 14 9 ]]></DataSet>'),
    good=('<Connections Number="2" Type="Nodes">\n...\n<DataSet TagName="HEAT"><![CDATA[ 21.5 14 ]]></DataSet>'),
)
def data_length(model: InmostFile) -> Findings:
    """Dense data has an entry for each element that is listed. Sparse data is pairs of an index and an entry.

    INMOST silently leaves the rest 0, or writes out of bounds.
    """
    alike: dict[tuple[Place, int], list[Finding]] = {}
    for data in model.datasets:
        items, size = data.items, data.tag.size
        if data.is_sparse and len(items.starts) % 2:
            message = "sparse data is pairs of an index and an entry, but this item is left over"
            related = [("the data starts here", model.markup.tree.place(data.element))]
            yield Finding(
                message,
                items.place(len(items.starts) - 1),
                related,
                _plain_list_hint(data) or "restore the lost index or entry",
                values=(len(items.starts),),
            )
        elif not data.is_sparse and data.count is not None and not _wrong_sizes(data).any():
            found = int(items.totals.sum()) // size if size else len(items.starts)
            if found != data.count and (size or items.multipliers.sum() != data.count):
                alike.setdefault((data.listed, found), []).append(_wrong_length(data, found, data.count))
    # Data that agree with each other point to one fault, in the elements.
    for first, *others in alike.values():
        yield merged(first, others.copy, 1 + len(others))


def _plain_list_hint(data: DataSet) -> str | None:
    return (
        'the tag is sparse here; for a plain list write `Sparse="False"`'
        if len(data.items.starts) == data.count
        else None
    )


def _wrong_length(data: DataSet, found: int, wanted: int) -> Finding:
    last = len(data.items.starts) - 1
    related = [("the entries end here", data.items.place(last))] if last >= 0 else []
    message = f"{quote(data.tag.name)} has {amount(found, 'entry')} for {amount(wanted, data.noun)}"
    implied = data.kind in ("Edges", "Faces") and found > wanted
    hint = f"only {data.noun}s that are listed take data, not those that cells imply" if implied else None
    place = data.mesh.markup.tree.place(data.element)
    return Finding(
        message,
        place,
        [*related, listed_here(wanted, data.noun, data.listed)],
        hint or "give one entry for each; `value*SetSize` fills them all",
        values=(found, wanted),
    )


def sparse_indices(data: DataSet) -> tuple[Indices, Tokens]:
    """The items that give the indices of sparse data, and their first tokens."""
    items = data.items
    numbers = np.arange(0, len(items.starts) if data.is_sparse and len(items.starts) % 2 == 0 else 0, 2)
    return numbers, items.atoms.select(items.atoms.starts.searchsorted(items.starts[numbers]))


@rule(
    "inmost/sparse-index",
    "error",
    "index",
    bad='<Nodes Number="9">\n...\n<DataSet TagName="WIND"><![CDATA[ 9 {4,0.5,0} ]]></DataSet>',
    good='<Nodes Number="9">\n...\n<DataSet TagName="WIND"><![CDATA[ 8 {4,0.5,0} ]]></DataSet>',
)
def sparse_index(model: InmostFile) -> Findings:
    """An index of sparse data names a listed element, from 0 whatever the `Offset`, or a set by its name.

    INMOST does not look, and writes out of bounds.
    """
    for data in model.datasets:
        yield from _sparse_indices(data)


def _sparse_indices(data: DataSet) -> Findings:
    numbers, tokens = sparse_indices(data)
    whole, count = tokens.kinds <= SIGNED, data.count
    wrong = ~whole if count is None else ~whole | out_of_range(tokens.integers, count)
    for index in np.flatnonzero(as_array(tokens.text.data)[tokens.starts] == ord("'")) if data.kind == "Sets" else ():
        wrong[index] = count is not None and revealed(data.items.raw(numbers[index]))[1:-1] not in data.mesh.set_numbers

    def describe(index: int) -> Finding:
        place, word = data.items.place(numbers[index]), revealed(data.items.raw(numbers[index]))
        if not whole[index] or count is None:
            hint = _plain_list_hint(data)
            return Finding(
                f"{quote(word)} is not the index{' or the name' * (data.kind == 'Sets')} of a {data.noun}",
                place,
                hint=hint or "start each pair with the element's number, counted from 0",
            )
        hint = one_based_hint(tokens.integers, count) or (
            "`Offset` does not apply to these indices" if data.mesh.markup.integer(data.element, "Offset") else None
        )
        return Finding(
            bad_index("the sparse entry", word, data.noun, count),
            place,
            [listed_here(count, data.noun, data.listed)],
            hint or index_advice(data.noun, count),
            values=(count,),
        )

    return fold(wrong, describe)


@rule(
    "inmost/repeated-index",
    "warning",
    "index",
    bad='<DataSet TagName="WIND"><![CDATA[ 8 {4,0.5,0} 8 {0,0,0} ]]></DataSet>',
    good='<DataSet TagName="WIND"><![CDATA[ 8 {4,0.5,0} ]]></DataSet>',
    after=[sparse_index],
)
def repeated_index(model: InmostFile) -> Findings:
    """Sparse data gives each element at most one entry.

    INMOST silently keeps the last.
    """
    for data in model.datasets:
        tokens = sparse_indices(data)[1]
        yield from _second_entries(tokens.select(np.flatnonzero(tokens.kinds <= SIGNED)), data.noun)


def _second_entries(tokens: Tokens, noun: str) -> Findings:
    return unique(
        tokens.integers, lambda later, _: f"{noun} {tokens.integers[later]} is given a second entry", tokens.place
    )


def variables(data: DataSet) -> tuple[Indices, Indices]:
    """For each value of a `Variable` tag, the token that declares its derivatives, and how many are listed."""
    patterns, atoms = data.items.patterns, data.items.atoms
    if data.tag.type != "variable" or patterns is None:
        return np.zeros(0, int), np.zeros(0, int)
    opens, closes = (patterns.origin[find_all(patterns.data, sign)] for sign in (b"(", b")"))
    opens = opens[opens < data.items.value_ends[data.items.starts.searchsorted(opens, "right") - 1]]
    first, last = atoms.starts.searchsorted(opens), atoms.starts.searchsorted(closes[closes.searchsorted(opens)])
    return first + 1, (last - first - 2) // 2


@rule("inmost/derivatives", "error", "count", bad="(2.5;2;0.5;4)", good="(2.5;1;0.5;4)")
def derivatives(model: InmostFile) -> Findings:
    """A `Variable` has as many derivatives as it declares, each a coefficient and then a whole index.

    INMOST prints a message, and reads out of bounds if the count is much too high.
    """
    for data in model.datasets:
        yield from _derivatives(data.items.atoms, *variables(data))


def _derivatives(atoms: Tokens, heads: Indices, found: Indices) -> Findings:
    declared = atoms.select(heads)
    indices = atoms.select(np.repeat(heads, found) + 2 * ranges(np.ones(len(heads), int), found))

    def describe_count(one: int) -> Finding:
        return Finding(
            f"this Variable declares {quote(declared.word(one))} derivatives, but lists {found[one]:,}",
            declared.place(one),
            hint="after the value write the count, then as many coefficients, and as many indices",
            values=(found[one],),
        )

    def describe_index(one: int) -> Finding:
        hint = "the coefficient comes first, although the specification's example has it second"
        return Finding(
            f"the index {quote(indices.word(one))} of a derivative is not a whole number of 0 or more",
            indices.place(one),
            hint=hint,
        )

    yield from fold((declared.kinds > SIGNED) | (declared.integers != found), describe_count)
    yield from fold((indices.kinds > SIGNED) | (indices.integers < 0), describe_index)
