"""Reads the members of a zip archive that a format's `member` pattern matches."""

import zipfile
from collections.abc import Iterator
from fnmatch import fnmatchcase

from meshlint.core.limits import UNPACKED_SIZE, LimitExceeded, Limits


def matching(archive: zipfile.ZipFile, pattern: str) -> list[zipfile.ZipInfo]:
    """In any letter case, and in any folder but that in which macOS keeps the attributes of files."""
    files = (one for one in archive.infolist() if not one.is_dir() and not one.filename.startswith("__MACOSX/"))
    names = ((one, one.filename.lower().lstrip("/")) for one in files)
    wanted = pattern.lower().lstrip("/")
    return [one for one, name in names if fnmatchcase(name, wanted) or fnmatchcase(name.rpartition("/")[2], wanted)]


def head_of(archive: zipfile.ZipFile, member: zipfile.ZipInfo, size: int) -> bytes:
    """Up to `size` bytes of a member. Raises what `containers.DAMAGE` lists."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile unpacks the other methods without a bound on the size.
        raise zipfile.BadZipFile(f"{member.filename} is not compressed with deflate")
    with archive.open(member) as stream:
        return stream.read(size)


def unpacked(archive: zipfile.ZipFile, pattern: str, limits: Limits) -> Iterator[tuple[str, bytes]]:
    """The name and content of each member. The limit on the unpacked size holds for all of them together."""
    members = matching(archive, pattern)
    if sum(member.file_size for member in members) > limits.unpacked_text:
        raise LimitExceeded(UNPACKED_SIZE, f"the members unpack to over {limits.unpacked_text:,} bytes")
    for member in members:
        yield member.filename, head_of(archive, member, member.file_size + 1)
