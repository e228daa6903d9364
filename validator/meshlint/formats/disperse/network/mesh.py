"""Hands a network to the mesh rules."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from meshlint.core.finding import as_notes
from meshlint.core.rule import Rule
from meshlint.data.array_tokens import array_of
from meshlint.data.dataset import Dataset, Field
from meshlint.data.indices import out_of_range
from meshlint.data.rules import RuleOverride, mesh_rules
from meshlint.formats.disperse.network.blocks import SimplexBlock
from meshlint.formats.disperse.network.model import Network
from meshlint.formats.disperse.parsing import words
from meshlint.formats.disperse.values import WORD, flaws_of
from meshlint.mesh import shapes
from meshlint.mesh.model import Cells, Mesh, MeshPoints
from meshlint.mesh.rules.table import CURVED_RULES, LISTED_FACE_RULES, NORMAL_RULES
from meshlint.text.numbers import parse_real
from meshlint.text.scanner import OTHER, SIGNED

_SHAPES = (shapes.POINT_SET, shapes.SEGMENT, shapes.POLYGON, shapes.TETRAHEDRON)


def datasets(network: Network) -> Iterator[Dataset]:
    is_sound = not network.parsed.context.has_errors()
    fields = [(one.type, Field.of(array_of(one.name, one.values, one.place))) for one in network.fields if is_sound]
    yield Dataset(
        mesh=_mesh(network),
        point_data=[field for type, field in fields if not type],
        cell_data=[field for type, field in fields if type],
    )


def _is_extract(network: Network) -> bool:
    """Whether DisPerSE has cut the network out of another. It then doubles vertices, and so flattens simplices."""
    is_marked = any("(subNet)" in comment.text for comment in network.parsed.comments)
    return is_marked or any(field.name in ("source_cell", "true_index") for field in network.fields)


def _mesh(network: Network) -> Mesh:
    vertices, dimensions = network.vertices, network.dimensions.value
    tokens = vertices.tokens
    points = replace(MeshPoints.of(tokens, "vertex"), largest=float(np.finfo(np.float32).max))
    if tokens.widest_kind == OTHER:
        points = replace(points, refused=tokens.rows_with(flaws_of(network.parsed, tokens) == WORD))
    are_known = len(tokens) == vertices.count
    count = vertices.count
    if not are_known:
        highest = max((int(block.tokens.integers.max(initial=0)) for block in network.blocks), default=0)
        count = min(count, highest + 1, len(network.parsed.text.data))
        points = replace(points, count=count, positions=None)
    extent = [parse_real(word.text.encode()) for word in words(network.parsed.part("box"), "NUMBER")][dimensions:]
    if len(extent) != dimensions:
        extent = [0.0] * dimensions
    # A type that is too high, or is given twice, is a fault of its own.
    blocks = {block.type: block for block in network.blocks if block.type <= dimensions}.values()
    return Mesh(
        points,
        [_cells(block, count) for block in blocks],
        complete=are_known and len(blocks) == len(network.blocks) and all(len(b.tokens) == b.count for b in blocks),
        polygons_are_cells=dimensions == 2,
        period=np.array(extent),
    )


def _cells(block: SimplexBlock, count: int) -> Cells:
    tokens = block.tokens
    broken = (tokens.kinds > SIGNED) | out_of_range(tokens.integers, count)
    return Cells(
        _SHAPES[block.type] if block.type < len(_SHAPES) else shapes.HIGHER_SIMPLEX,
        tokens.rows.blanked(tokens.rows_with(broken)),
        block.name,
        tokens.row_place,
        lambda row, position: tokens.place(tokens.offsets[row] + position),
    )


def _lightly_in_extracts(rule: Rule) -> Rule:
    check = rule.check
    if not check or rule.id != "ndnet/flat-cell":
        return rule
    return replace(rule, check=lambda network: as_notes(check(network), _is_extract(network)))


_RULES = mesh_rules(
    "ndnet",
    datasets,
    {
        "no-finite-value": RuleOverride("warning"),
        "repeated-vertex": RuleOverride(
            "warning", "DisPerSE accepts it, and computes on a complex that is none.", "degenerate-simplex"
        ),
        "duplicate-face": RuleOverride(
            "warning", "DisPerSE accepts them, and finds a cavity between the two.", "duplicate-simplex"
        ),
        "non-finite-coordinate": RuleOverride(
            "warning", "DisPerSE stores coordinates in 32 bits, so a larger one becomes infinite.", "coordinate-range"
        ),
        "unused-point": RuleOverride(
            "note", "DisPerSE's own output has unused vertices, but one may show a lost simplex.", "unused-vertex"
        ),
        "crowded-face": RuleOverride("warning", "mse assumes a manifold, in which a face joins two simplices at most."),
        "zero-area-face": RuleOverride("note", "The walls that DisPerSE extracts and smooths have such triangles."),
        "folded-cell": RuleOverride(
            "note", "A network does not say whether it is periodic, and simplices that wrap around the box overlap."
        ),
    },
    # A simplex has no direction, and no face of it can cross itself.
    without=(
        *LISTED_FACE_RULES,
        *NORMAL_RULES,
        *CURVED_RULES,
        *("negative-jacobian", "crossing-faces", "interpenetration", "unmerged-interface"),  # a box may be periodic
        *("inconsistent-winding", "inverted-cell", "self-crossing-face", "collapsed-face"),
    ),
)
RULES = tuple(map(_lightly_in_extracts, _RULES))
