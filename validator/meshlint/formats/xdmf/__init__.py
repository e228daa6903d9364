"""XDMF 2 and 3, with values inline, in HDF5 or in raw files."""

from meshlint.formats.lazy import by_root, lazy_format

ROOT = "Xdmf"
FORMAT = lazy_format(__name__, name="xdmf", title="XDMF", sniff=by_root(ROOT), extensions=(".xdmf", ".xmf"))
