"""VTKHDF: VTK's data sets, their partitions and their time steps in one HDF5 file."""

from meshlint.core.format import OURS, Match, Sample
from meshlint.formats.lazy import lazy_format

SIGNATURE = b"\x89HDF\r\n\x1a\n"


def _sniff(sample: Sample) -> Match | None:
    is_hdf5 = any(sample.head.startswith(SIGNATURE, start) for start in (0, 512, 1024, 2048, 4096))
    return OURS if is_hdf5 and (b"VTKHDF" in sample.head or sample.name.endswith(".vtkhdf")) else None


FORMAT = lazy_format(
    __name__,
    name="vtkhdf",
    title="VTKHDF",
    sniff=_sniff,
    extensions=(".vtkhdf",),
    usual_extensions=(".hdf",),
    held_length=lambda _: 0,
)
