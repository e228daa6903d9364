"""Finds the one mistake that explains a mesh in which many cells are wrong."""

import numpy as np

from meshlint.arrays.blocks import joined
from meshlint.arrays.indexing import flagged, is_present
from meshlint.core.rule import once_per_document
from meshlint.mesh.analysis import Analysis

SYSTEMATIC = 0.2
"""From this share of wrong cells on, a mistake in the writer is likelier than in single cells."""


def _wrong_cells(analysis: Analysis) -> int:
    cells = analysis.cells
    meetings = (meeting for clashes in analysis.clashes.values() for meeting in (clashes.folded, clashes.overlapping))
    misshapen = [analysis.flat.elements, analysis.tangles.inverted, *(one.cells.ravel() for one in meetings)]
    wrong = (
        flagged(cells.size, joined(misshapen))
        | cells.repeated
        | analysis.is_tangled
        | is_present(analysis.crossed_face)
    )
    return int(np.count_nonzero(wrong))


@once_per_document
def common_cause(analysis: Analysis) -> str | None:
    """The hint of the first of the mesh's alternatives in which every cell is sound."""
    alternatives = analysis.mesh.alternatives
    if not alternatives or _wrong_cells(analysis) < max(1, SYSTEMATIC * analysis.cells.size):
        return None
    return next((hint for hint, mesh in alternatives() if not _wrong_cells(Analysis(mesh))), None)
