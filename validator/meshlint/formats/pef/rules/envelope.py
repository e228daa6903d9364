"""What surrounds the data: the namespace, the header objects and the block of units."""

import numpy as np

from meshlint.arrays.indexing import ABSENT, is_absent, is_present
from meshlint.arrays.types import Integers, Mask
from meshlint.core.finding import Finding, Findings
from meshlint.core.place import FILE_START
from meshlint.core.rule import once_per_document, rule
from meshlint.core.wording import did_you_mean, quote, series
from meshlint.formats.pef.exchange import UNIT_NAMES, Exchange
from meshlint.xml.parse.namespaces import namespace_of, resolve_namespaces

NAMESPACE = "http://www.posc.org/pef"
_HEADERS = [
    "DAE_DATA_SET_HEADER",
    "DAE_DATA_STORE_ROOT",
    "DAE_DATA_EXCHANGE_PROFILE",
    "DAE_EXPORT_DESCRIPTOR",
    "DAE_IMPORT_DESCRIPTOR",
]
_ADVISED_SIZE = 3 << 20


@once_per_document
def _namespaces(exchange: Exchange) -> tuple[list[str], Integers]:
    """The namespaces in use, and (elements,) each element's index into them."""
    names = resolve_namespaces(exchange.tree).elements
    return [namespace_of(name) for name in names.distinct], names.codes


@once_per_document
def foreign(exchange: Exchange) -> Mask:
    """(elements,) whether an element is in another namespace than the root."""
    namespaces, codes = _namespaces(exchange)
    found: Mask = np.array([one != namespaces[codes[0]] for one in namespaces])[codes]
    return found


def _unqualified(exchange: Exchange) -> Mask:
    """(elements,) whether an element is in no namespace, although the root is in one."""
    namespaces, codes = _namespaces(exchange)
    found: Mask = np.array([not one for one in namespaces])[codes] & foreign(exchange)
    return found


@rule("pef/namespace", "warning", "schema", bad="<PEFExchange>", good=f'<PEFExchange xmlns="{NAMESPACE}">')
def namespace(exchange: Exchange) -> Findings:
    """The envelope and the datatypes are in the PEF namespace, under any prefix. meshlint goes on by local names.

    An importer that knows of namespaces finds nothing in the file.
    """
    namespaces, codes = _namespaces(exchange)
    if (found := namespaces[codes[0]]) != NAMESPACE:
        message = f"the file is in {f'the namespace {quote(found)}' if found else 'no namespace'}, not in PEF's"
        yield Finding(message, exchange.tree.place(0), hint=f'write `xmlns="{NAMESPACE}"`')
    strays = foreign(exchange) & is_present(exchange.document.type)
    named = np.concatenate([exchange.entities, exchange.attributes])
    strays[named] = _unqualified(exchange)[named]  # in another namespace they are extensions
    yield from exchange.document.at_names(
        exchange.tree.in_file_order(np.flatnonzero(strays)),
        "{name} is not in the namespace of the root",
        "give it the prefix that the root has",
    )


@rule("pef/extension", "note", "schema", bad='<my:SAMPLE_BAG id="b1">', good='<WELL id="w1">')
def extension(exchange: Exchange) -> Findings:
    """Says that an entity or attribute is in another namespace.

    That is how the model is extended, but an importer may not know the extension.
    """
    named = np.concatenate([exchange.entities, exchange.attributes])
    return exchange.document.at_names(
        named[(foreign(exchange) & ~_unqualified(exchange))[named]],
        "{name} is an extension from another namespace",
        hint="check that the importing program knows it",
    )


@rule(
    "pef/header-objects",
    "warning",
    "schema",
    bad="<DAE_EXPORT_DESCRIPTOR/><DAE_DATA_SET_HEADER/>",
    good="<DAE_DATA_SET_HEADER/><DAE_EXPORT_DESCRIPTOR/>",
)
def header_objects(exchange: Exchange) -> Findings:
    """`PEFObjects` holds the five `DAE_` objects at most once each, and in order. Their content is not checked.

    The header is not normative, but an importer that follows the printed schema refuses anything else.
    """
    reached = ABSENT
    for element in exchange.headers:
        name, place = exchange.tree.name_of(element), exchange.tree.place(element)
        if name not in _HEADERS:
            yield Finding(
                f"{quote(name)} is not one of the header objects",
                place,
                hint=did_you_mean(name, _HEADERS) or "move it to `ExchangeData`",
            )
        elif _HEADERS.index(name) <= reached:
            yield Finding(
                f"{quote(name)} cannot come after {quote(_HEADERS[reached])}",
                place,
                hint=f"put the header objects in the order {series(_HEADERS)}",
            )
        else:
            reached = _HEADERS.index(name)


@rule("pef/unit-block", "warning", "schema", bad="<ExchangeData/><UomBlock/>", good="<UomBlock/><ExchangeData/>")
def unit_block(exchange: Exchange) -> Findings:
    """`UomBlock` comes before the data, even if it is empty, and holds units with a `uid`.

    The specification's prose is laxer, but an importer that follows its schema refuses the file.
    """
    tree = exchange.tree
    block, data = tree.find("UomBlock"), tree.find("ExchangeData")
    if is_absent(block) and not exchange.document.bad_children[0] and not len(exchange.unit_references):
        yield Finding("there is no `UomBlock`", tree.place(data), hint="put an empty `<UomBlock/>` before the data")
    elif block > data >= 0:
        yield Finding("`UomBlock` comes after the data", tree.place(block), hint="move it before `ExchangeData`")
    children = tree.children(np.array([block]))
    yield from exchange.document.at_names(
        children[~tree.has_name(children, *UNIT_NAMES)],
        "{name} is no unit",
        "expected `uomReference` or `UnitOfMeasure`",
    )
    yield from exchange.document.at_names(
        exchange.units[is_absent(tree.attribute(exchange.units, "uid")) & is_present(exchange.unit_ids)],
        "{name} has `id` in place of `uid`",
        hint="rename the attribute to `uid`",
    )


@rule(
    "pef/large-file",
    "note",
    "limit",
    bad="$ du -h *.xml\n30M  all.xml",
    good="$ du -h *.xml\n2M  wells.xml\n1M  logs.xml",
)
def large_file(exchange: Exchange) -> Findings:
    """The file is smaller than the 3 MB that the specification advises.

    Importers that build a whole DOM may not cope.
    """
    if (size := len(exchange.document.context.source.data)) >= _ADVISED_SIZE:
        yield Finding(
            f"the file has {size / (1 << 20):.1f} MB, and the specification advises under 3 MB",
            FILE_START,
            hint="split the exchange into several files",
        )
