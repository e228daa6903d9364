"""Matches the links that the points list with the ends of the filaments."""

import numpy as np

from meshlint.arrays.grouping import duplicates_in
from meshlint.arrays.hashing import edge_keys
from meshlint.arrays.indexing import ABSENT, flagged, pick
from meshlint.data.indices import out_of_range
from meshlint.formats.disperse.skeleton.filaments import Filaments
from meshlint.formats.disperse.skeleton.points import Points


class Linking:
    """Masks over the links, or over the ends: 2f and 2f + 1 are those of filament f. Each fault is in one mask."""

    def __init__(self, points: Points, filaments: Filaments) -> None:
        self.points, self.filaments = points, filaments
        point_count, filament_count = len(points.links), len(filaments.ends)
        owner, far, filament = points.owners, points.destinations.integers, points.filaments.integers
        ends = filaments.ends.integers
        loose_end = out_of_range(ends, point_count)
        loose = loose_end[::2] | loose_end[1::2]
        in_range = ~out_of_range(filament, filament_count)
        filament = np.where(in_range, filament, ABSENT)
        judged = ~out_of_range(far, point_count) & ~pick(loose, filament, True)

        joins, claims = edge_keys(ends[::2], ends[1::2]), edge_keys(owner, far)
        agrees = judged & (pick(joins, filament) == claims)
        end_of_link = 2 * filament + (pick(ends[::2], filament) != owner)
        good = np.flatnonzero(agrees)
        twice = flagged(len(owner), good[duplicates_in(end_of_link[good])[0]]) & (owner != far)

        self.writer_bug = judged & (filament == 0) & (twice | ~agrees)
        suspects = np.flatnonzero(self.writer_bug)
        self.writer_bug[suspects] = (
            np.isin(claims[suspects], joins[duplicates_in(joins)[0]]) if len(suspects) else False
        )
        self.mismatched = judged & ~agrees & ~self.writer_bug
        self.repeated = twice & ~self.writer_bug

        # A bad link at a point explains an end that is not listed there, and one that names a filament its other end.
        self.disputed = flagged(filament_count, filament[self.mismatched]) | loose
        excused = flagged(point_count, owner[~agrees | twice])
        listed = flagged(len(ends), end_of_link[good]) | (
            np.repeat(ends[::2] == ends[1::2], 2) & flagged(len(ends), end_of_link[good] ^ 1)
        )
        self.unlisted = ~listed & ~np.repeat(self.disputed, 2) & ~pick(excused, np.where(loose_end, ABSENT, ends), True)
