"""Cuts a flat list of indices into cells by its offsets, and the faces of polyhedra by their counts."""

import numpy as np

from meshlint.arrays.indexing import flagged, offsets_of, ranges
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.records import counted_records
from meshlint.arrays.types import Indices, Integers
from meshlint.core.finding import Finding, fold
from meshlint.core.wording import amount
from meshlint.data.array import Array
from meshlint.data.dataset import CellFaces, NodeRows
from meshlint.data.faults import OFFSETS, POLYHEDRON_FACES, FaultLog
from meshlint.mesh.polyhedra import OVERUSED, is_overused


def rows_by_offsets(
    faults: FaultLog, offsets: Array, members: Array, count: int, *, leading_zero: bool
) -> NodeRows | None:
    """The first `count` rows of `members`. With `leading_zero` the offsets have one entry more than there are rows."""
    given = offsets.integers()[: count + leading_zero]
    bounds = given if leading_zero else np.concatenate([np.zeros(1, given.dtype), given])
    cause = _cause(given, members.size, leading_zero=leading_zero)

    def blame(item: int, problem: str, advice: str) -> Finding:
        message = f"{offsets.title} has {offsets.word(item)} here, {problem}"
        related, values = [(f"{members.title} ends here", members.end)], (offsets.word(item), members.size)
        return Finding(message, offsets.place(item), related, cause or advice, values=values)

    def decrease(row: int) -> Finding:
        problem = f"which is less than the {bounds[row]:,} before it"
        return blame(row + leading_zero, problem, "correct it: each offset is the sum of all node counts so far")

    findings = list(fold(bounds[1:] < bounds[:-1], decrease))
    if leading_zero and bounds[0] != 0:
        findings = [blame(0, "but must start with 0", "put 0 first, and count it in the first number of the header")]
    elif not findings and len(given) and bounds[-1] > members.size:
        problem = f"but {members.title} holds only {amount(members.size, 'value')}"
        beyond = int(np.argmax(given > members.size))
        findings = [blame(beyond, problem, f"correct the offset, or restore what {members.title} has lost")]
    elif not findings and cause and bounds[-1] < members.size:
        findings = [blame(len(given) - 1, f"but {members.title} holds {amount(members.size, 'value')}", cause)]
    faults.add(OFFSETS, findings)
    if findings:
        return None
    bounds = bounds.astype(np.int32)
    return NodeRows(Ragged(bounds, members.integers()[: bounds[-1]]), members, bounds[:-1])


def _cause(given: Integers, length: int, *, leading_zero: bool) -> str | None:
    """What the offsets are in place of the ends of the rows, if they show it."""
    if not len(given) or given[-1] == length:
        return None
    if len(given) > 1 + leading_zero and given.sum() == length:
        return "these are the cells' sizes; write their running sum, as in `3 6 9` for three triangles"
    if len(given) > 1 + leading_zero and given.sum() + len(given) == length:
        return "these are the cells' sizes, which also start each cell; remove them there, and write their running sum"
    if given[0] == 0 and not leading_zero and given[-1] < length:
        return "these are the cells' starts; write where each one ends, as in `3 6 9` for three triangles"
    return None


def shares_faces_too_often(faults: FaultLog, faces_of: Ragged, faces: NodeRows) -> bool:
    """Whether the polyhedra have far more corners than the file lists, which ends their check."""
    if not is_overused(faces_of, faces.rows):
        return False
    faults.context.give_up(f"for the polyhedra, {OVERUSED}", faces.array.header.place)
    return True


def faces_in_streams(
    faults: FaultLog, array: Array, cells: Indices, starts: Indices, lengths: Integers, noun: str
) -> CellFaces | None:
    """Read each polyhedron's stream: its number of faces, and then for each face a count and the indices.

    cells, starts, lengths: (polyhedra,) each one's row, and the first item and the length (1 or more) of its stream.
    """
    values = array.integers()
    items = ranges(starts + 1, lengths - 1)
    heads, reached = counted_records(values[items])
    stream_bounds = offsets_of(lengths - 1)
    face_bounds = np.append(heads, min(reached, len(items) + 1))
    first_faces = face_bounds.searchsorted(stream_bounds)
    ends_on_a_face = face_bounds.take(first_faces[1:], mode="clip") == stream_bounds[1:]
    listed = np.diff(first_faces)
    wrong = np.flatnonzero(~ends_on_a_face | (listed != values[starts]))
    if not len(wrong):
        corners = values[items[~flagged(len(items), heads)]]
        faces = NodeRows(Ragged.of_widths(corners, np.diff(face_bounds) - 1), array, items[heads] + 1)
        return CellFaces(cells, Ragged(first_faces, np.arange(len(heads), dtype=np.int32)), faces)

    def describe(hit: int) -> Finding:
        start = int(starts[hit])
        problem = f"announces {amount(int(values[start]), 'face')}, but lists {listed[hit]:,}"
        if not ends_on_a_face[hit]:
            problem = f"has {amount(int(lengths[hit]), 'value')} for its faces, but their counts do not add up to that"
        hint = "write the number of faces, then each face's count and points; the cell's size or offset covers them all"
        return Finding(f"{noun} {cells[hit]}, a polyhedron, {problem}", array.place(start), hint=hint)

    # After a stream whose counts lead astray, the later ones are not read in step.
    astray = np.flatnonzero(~ends_on_a_face)
    faults.add(POLYHEDRON_FACES, fold(wrong[wrong <= astray[0]] if len(astray) else wrong, describe))
    return None
