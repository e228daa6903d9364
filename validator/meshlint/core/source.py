"""A decoded file."""

from dataclasses import dataclass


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

    @property
    def wide(self) -> bool:
        return self.encoding.startswith(("utf-16", "utf-32"))

    @property
    def marks(self) -> int:
        """How many byte order marks the file starts with."""
        return len(self.bom.decode(self.encoding))

    def encoded(self) -> bytes:
        return self.bom + (self.stored if self.encoding == "utf-8" else self.stored.decode().encode(self.encoding))
