"""What a VTK file holds, whether it is XML, legacy or HDF5."""

from dataclasses import dataclass, field

from meshlint.core.place import Place
from meshlint.data.dataset import Dataset, Field
from meshlint.xml.xsd.document import XmlDocument


@dataclass(frozen=True)
class ImageFrame:
    """Where an image lies: the numbers of `Origin` or of `Direction`."""

    name: str
    numbers: list[float]
    place: Place
    size: tuple[int, ...] = (2, 2, 2)
    """The image's points along each axis."""


@dataclass
class VtkFile:
    datasets: list[Dataset]
    field_data: list[Field] = field(default_factory=list)
    document: XmlDocument | None = None
    frames: list[ImageFrame] = field(default_factory=list)


def datasets(file: VtkFile) -> list[Dataset]:
    return file.datasets
