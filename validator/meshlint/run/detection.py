"""Decides which format a file is checked as, or why it is not checked."""

import re
from dataclasses import dataclass

from meshlint.core import file_rules
from meshlint.core.finding import Finding
from meshlint.core.format import Format
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.wording import quote
from meshlint.formats import registry
from meshlint.run.containers import Content
from meshlint.text.decoding import decode

_BINARY = re.compile(rb"[\x00-\x08\x0e-\x1a]")


@dataclass(frozen=True)
class Detection:
    """With no format, and no complaint above a note, the file is skipped."""

    format: Format | None = None
    complaint: tuple[Rule, Finding] | None = None


def detect(content: Content, name: str, forced: str | None, *, must_be_known: bool) -> Detection:
    formats = registry.formats()
    for format in formats.values():
        if advice := format.skip(content.head):
            return _complain(file_rules.NOT_CHECKED, f"skipped: this is a binary {format.title}", advice)
    head = decode(content.head, partial=True).data
    found = next((format for format in formats.values() if format.detect(head)), None)
    extension, promised = _promise(name)
    wanted = formats[forced] if forced else promised
    if found and wanted and found is not wanted and not forced:
        message = f"the extension {quote(extension)} promises the format {wanted.name}, but the content is {found.name}"
        return Detection(found, _complain(file_rules.WRONG_FORMAT, message, "rename the file").complaint)
    if found or (content.damage and (wanted or must_be_known)):
        return Detection(wanted or found, damage_of(content))
    obstacle = content.obstacle or _obstacle(head)
    if wanted and obstacle:
        return _complain(file_rules.WRONG_FORMAT, f"this is no {wanted.name} file: {obstacle}")
    if wanted or not must_be_known:
        return Detection(wanted)  # its reader can say exactly what is wrong
    message = "the file is of no known format" + (f": {obstacle}" if obstacle else "")
    return _complain(
        file_rules.UNKNOWN_FORMAT, message, "`meshlint formats` lists the formats; `--skip-unknown` skips others"
    )


def damage_of(content: Content) -> tuple[Rule, Finding] | None:
    message = f"the archive cannot be unpacked: {content.damage}"
    return (
        _complain(file_rules.DAMAGED_ARCHIVE, message, "write or copy it again").complaint if content.damage else None
    )


def _complain(rule: Rule, message: str, hint: str | None = None) -> Detection:
    return Detection(None, (rule, Finding(message, Place(0, 0), hint=hint)))


def _promise(name: str) -> tuple[str, Format | None]:
    bare = re.sub(r"\.(gz|zip)\Z", "", name.lower())
    extensions = ((extension, format) for format in registry.formats().values() for extension in format.extensions)
    return next((pair for pair in extensions if bare.endswith(pair[0].lower())), ("", None))


def _obstacle(head: bytes) -> str | None:
    if not head.strip():
        return "it is empty"
    if head.startswith(b"version https://git-lfs"):
        return "it is a Git LFS pointer, whose content `git lfs pull` fetches"
    return "it holds binary data" if _BINARY.search(head, 0, 512) else None
