"""Meshes in memory. Their rules are the shared checks, under their own names."""

from meshlint.formats.lazy import lazy_format

FORMAT = lazy_format(__name__, "mesh", "A mesh in memory", lambda _: None)
