"""Writes DisPerSE's binary files, in either byte order."""

import numpy as np

TYPE_CODES = {"i4": 16, "f4": 256, "f8": 512}


class Records:
    def __init__(self, tag, order):
        self.order, self.data = order, b""
        self.record(tag.ljust(16, b"\0"))

    def packed(self, code, values):
        return np.asarray(values, self.order + code).tobytes()

    def record(self, *parts):
        marker = self.packed("u4", sum(map(len, parts)))
        self.data += b"".join([marker, *parts, marker])

    def numbers(self, code, values):
        self.record(self.packed(code, values))


def _twenty(values):
    return np.pad(values, (0, 20 - len(values)))


def field_header(sizes, code="f4", order="<", comment=b""):
    file = Records(b"NDFIELD", order)
    layout = file.packed("i4", [len(sizes), *_twenty(sizes), 0, TYPE_CODES[code]])
    file.record(comment.ljust(80, b"\0"), layout, file.packed("f8", [np.zeros(20), _twenty(sizes)]), bytes(160))
    return file


def field(values, order="<", declared=None):
    """A grid of values: (..., x) in the type float32."""
    file = field_header(np.shape(values)[::-1], declared or "f4", order)
    file.numbers("f4", values)
    return file.data


def network(points, triangles, values, order="<"):
    """A plane network of points: (n, 2) and triangles: (m, 3), with a `field_value` at each point."""
    file = Records(b"NDNETWORK", order)
    file.numbers("i4", [2, 2])
    box = file.packed("f8", [np.min(points, axis=0), np.ptp(points, axis=0)])
    widths = file.packed("i4", [4, 4, 4])
    file.record(bytes(80), file.packed("i4", [0, 1]), box, widths, bytes(148), file.packed("u4", len(points)))
    file.numbers("f4", points)
    file.numbers("u4", [len(points), 0, len(triangles)])
    file.numbers("i4", [0, 0, 1])
    file.numbers("u4", triangles)
    for switches in 3, 9, 1, 3:  # no lists of neighbours, and no flags
        file.numbers("i4", [0] * switches)
    file.numbers("i4", 1)
    file.record(file.packed("i4", 0), b"field_value".ljust(255, b"\0"))
    file.numbers("f8", values)
    return file.data


def skeleton(order="<", steps=((1, -1), (-1, 0)), far_node=1):
    """One arc of two segments, from a saddle to a maximum. `steps` gives each segment's next and previous one."""
    file = Records(b"NDSKEL", order)
    box = file.packed("f8", [np.zeros(20), _twenty([4, 4])])
    file.record(bytes(80), file.packed("i4", [2, *_twenty([4, 4])]), box, file.packed("i4", [2, 2, 0, 0]))
    file.numbers("f4", [1, 1, 2, 2, 2, 2, 3, 3])
    file.numbers("f4", [1, 1, 3, 3])
    file.record()
    file.record()
    file.numbers("i4", [[0, 0, 1, 1, 0, 2, far_node, 0], [1, 0, 1, 2, 1, 2, 0, 1]])
    file.numbers("i4", [[number, 0, 1, 0, number, *step] for number, step in enumerate(steps)])
    return file.data
