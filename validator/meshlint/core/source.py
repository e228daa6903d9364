"""A decoded file."""

from dataclasses import dataclass, field

from meshlint.core.gaps import Gap, GappedBytes
from meshlint.core.raw import RawBytes


@dataclass(frozen=True)
class Source:
    """A decoded file, with what is needed to write it back byte for byte."""

    data: bytes
    """UTF-8 without a byte order mark, and with a line feed in place of each lone carriage return."""
    stored: bytes
    """The same bytes with the line ends as they were."""
    encoding: str = "utf-8"
    bom: bytes = b""
    misdeclared: bool = False
    """The bytes are not in the encoding that the file declares, or, where it declares none, not UTF-8."""
    binary_length: int = 0
    """So many bytes at the end are binary data, and are as they were in the file."""
    rest: RawBytes = field(default_factory=RawBytes)
    """The bulk data that follows all of the above. It is not held, but read on demand."""
    gaps: tuple[Gap, ...] = ()
    """Bulk data from within the above, which is likewise read on demand."""

    @property
    def wide(self) -> bool:
        return self.encoding.startswith(("utf-16", "utf-32"))

    @property
    def marks(self) -> int:
        """How many byte order marks the file starts with."""
        return len(self.bom.decode(self.encoding))

    def encoded(self) -> bytes:
        """The whole file."""
        if self.gaps:
            return self.bom + (whole := GappedBytes(self.stored, self.gaps)).head(whole.size)
        return self.encoded_text() + self.rest.head(self.rest.size)

    def encoded_text(self) -> bytes:
        """The file up to `rest`."""
        if self.encoding == "utf-8":
            return self.bom + self.stored
        text_end = len(self.stored) - self.binary_length
        return self.bom + self.stored[:text_end].decode().encode(self.encoding) + self.stored[text_end:]
