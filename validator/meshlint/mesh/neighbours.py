"""Which cells share a side, and the parts that they form."""

from itertools import chain
from typing import NamedTuple

import numpy as np

from meshlint.arrays.blocks import joined
from meshlint.arrays.grouping import duplicates_in
from meshlint.arrays.hashing import edge_keys, mix
from meshlint.arrays.threads import in_threads
from meshlint.arrays.types import Indices, Keys
from meshlint.core.rule import once_per_document
from meshlint.mesh.analysis import Analysis
from meshlint.mesh.facets import SidePiece
from meshlint.mesh.jacobians.survey import batches
from meshlint.mesh.winding import components


class Neighbours(NamedTuple):
    """Sides are numbered as `Analysis.side_pieces` gives them, for the usable cells of the highest dimension."""

    owners: Indices
    """(sides,) the cell of each."""
    first: Indices
    second: Indices
    """(pairs,) two sides that are the same. A side of three cells makes two pairs."""


@once_per_document
def neighbours(analysis: Analysis) -> Neighbours:
    def keyed(piece: SidePiece) -> list[tuple[Indices, Keys]]:
        return [(sides.cells, sides.forward + sides.backward) for sides in piece()]

    pieces = analysis.side_pieces(max(analysis.dimensions, default=2), analysis.cells.usable)
    groups = list(chain.from_iterable(in_threads(keyed, pieces)))
    owners, keys = joined([cells for cells, _ in groups]), joined([keys for _, keys in groups], np.uint64)
    del groups
    # Sorting is far quicker than finding an order, so each side's number takes the place of its key's lowest bits.
    bits = np.uint64(max(len(keys) - 1, 1).bit_length())
    packed = keys >> bits << bits | np.arange(len(keys), dtype=np.uint64)
    packed.sort()
    order = (packed & (np.uint64(1) << bits) - np.uint64(1)).astype(np.int32)
    is_alike = (packed[1:] ^ packed[:-1]) >> bits == 0
    del packed
    ordered = keys[order]
    if len(mixed := np.flatnonzero(is_alike & (ordered[1:] != ordered[:-1]))):  # a few keys differ only in those bits
        shortened = ordered >> bits
        starts, ends = (np.unique(shortened.searchsorted(shortened[mixed], side)) for side in ("left", "right"))
        affected = np.concatenate([np.arange(start, end) for start, end in zip(starts, ends, strict=True)])
        resorted = affected[np.argsort(ordered[affected], kind="stable")]
        order[affected], ordered[affected] = order[resorted], ordered[resorted]
    same = np.flatnonzero(ordered[1:] == ordered[:-1])
    return Neighbours(owners, order[same], order[same + 1])


@once_per_document
def parts(analysis: Analysis) -> tuple[Indices, Indices]:
    """The usable cells of the highest dimension, and for each the lowest cell that it is joined to through sides."""
    cells, (owners, first, second) = analysis.cells, neighbours(analysis)
    highest = max(analysis.dimensions, default=2)
    chosen = np.flatnonzero(cells.where([block.shape.dimension == highest for block in cells.blocks]) & cells.usable)
    return chosen, components(cells.size, owners[first], owners[second])[chosen]


@once_per_document
def split_edges(analysis: Analysis) -> tuple[Indices, Indices]:
    """Cells that share the ends of an edge but not its inner nodes: (n, 2) the two cells, and (n, 2) those ends."""
    owners, edges, insides = [], [], []
    for batch in batches(analysis.cells, analysis.sound & analysis.is_curved & ~analysis.is_misordered):
        for (start, end), inner in batch.element.edges.items() if batch.element else ():
            is_edge = batch.nodes[:, start] != batch.nodes[:, end]
            owners.append(batch.cells[is_edge])
            edges.append(batch.nodes[is_edge][:, [start, end]])
            insides.append(mix(batch.nodes[is_edge][:, inner]).sum(axis=1))
    cells, ends, inside = joined(owners), joined(edges).reshape(-1, 2), joined(insides, np.uint64)
    later, first = duplicates_in(edge_keys(*ends.T))
    differ = inside[later] != inside[first]
    later, first = later[differ], first[differ]
    once = np.unique(edge_keys(*ends[later].T), return_index=True)[1]
    return np.column_stack([cells[first[once]], cells[later[once]]]), ends[later[once]]
