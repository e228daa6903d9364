"""Decides which format a file is checked as, or why it is not checked."""

import os
import re
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from meshlint.config import Config
from meshlint.core import file_rules
from meshlint.core.finding import Finding
from meshlint.core.format import FileOption, Format, Match, Sample
from meshlint.core.limits import LimitExceeded
from meshlint.core.place import FILE_START
from meshlint.core.rule import Rule
from meshlint.core.wording import quote
from meshlint.formats import registry
from meshlint.run.containers import DAMAGE, Content
from meshlint.run.damage import buried_format, merge_conflict
from meshlint.run.members import head_of, matching
from meshlint.text.decoding import decode
from meshlint.xml.parse.prolog import find_root

Complaint = tuple[Rule, Finding]

_BINARY = re.compile(rb"[\x00-\x08\x0e-\x1a]")
_ARCHIVE_SUFFIX = re.compile(r"\.(gz|xz|bz2|zip)\Z")
_APPLE_DOUBLE = b"\x00\x05\x16\x07"
_SHARED_SUFFIXES = (".xml", ".pef", ".ascii")
"""Meshes are often named so, but other files are too."""


@dataclass(frozen=True)
class Detection:
    """With no format, and no complaint above a note, the file is skipped."""

    format: Format | None = None
    complaint: Complaint | None = None
    readable: bool = True
    """False where the complaint is all that can be said of a file of this format."""
    by_members: bool = False
    """Whether the file is a zip archive whose members are each checked."""
    is_mesh: bool = False
    """For a file that is skipped, whether it is known to hold a mesh or data all the same."""


def detect(content: Content, name: str, forced: str | None, config: Config, *, must_be_known: bool) -> Detection:
    """`forced` is the format that the user has named, if any."""
    if os.path.basename(name).startswith("._") and content.head.startswith(_APPLE_DOUBLE):
        return Detection()  # macOS keeps a file's attributes in such a companion
    formats = registry.formats(config.format_files)
    sample = Sample(content.head, decode(content.head, partial=True).data, content.size, _bare(name))
    matches = {name: match for name, format in formats.items() if (match := format.match(sample))}
    for match in (match for match in matches.values() if match.verdict == "unread"):
        return Detection(
            None, _complaint(file_rules.NOT_CHECKED, f"skipped: {match.message}", match.hint), is_mesh=True
        )
    for format, option in _claiming_options(config) if not forced else ():
        if not (
            must_be_known or (option.claims and option.claims(config.options[option.name], sample.name, sample.text))
        ):
            return Detection()
        forced = format.name
    extension, promised = _promise(name, formats)
    wanted = formats[forced] if forced else promised
    if content.archive and (
        by_members := _by_members(content.archive, [wanted] if wanted else list(formats.values()), wanted)
    ):
        return by_members
    claimants = [formats[name] for name, match in matches.items() if match.verdict == "ours"]
    if claimants and not forced and extension.lower() in matches[claimants[0].name].may_have:
        wanted = claimants[0]
    if claimants and wanted and wanted not in claimants and not forced:
        message = f"the extension {quote(extension)} promises the format {wanted.name}, "
        message += f"but the content is {claimants[0].name}"
        return Detection(claimants[0], _complaint(file_rules.WRONG_FORMAT, message, "rename the file"))
    if claimants or (content.damage and (wanted or must_be_known or _may_be_xml_mesh(sample))):
        return Detection(wanted or next(iter(claimants), None), damage_of(content))
    is_expected = must_be_known or is_named_like_a_mesh(name, formats)
    if sample.text.startswith(b"version https://git-lfs") and (wanted or is_expected):
        message = "this is a Git LFS pointer, so the file itself was not checked"
        return Detection(None, _complaint(file_rules.LFS_POINTER, message, "git lfs pull"))
    obstacle = content.obstacle or _obstacle(sample.text)
    if wanted:
        return _unlike_its_format(wanted, sample, obstacle)
    damaged = _under_damage(sample.text, is_expected, formats)
    return damaged or _of_no_format(sample, list(matches.values()), obstacle, must_be_known=must_be_known)


def _unlike_its_format(wanted: Format, sample: Sample, obstacle: str | None) -> Detection:
    hint = "restore the file, or rename it"
    if _has_record_marks(sample.head):
        obstacle, hint = (
            "Fortran has put a record mark before and after each `write`",
            "open the file with `access='stream'`",
        )
    if not obstacle:
        return Detection(wanted)  # its reader can say exactly what is wrong
    return Detection(None, _complaint(file_rules.WRONG_FORMAT, f"this is no {wanted.name} file: {obstacle}", hint))


def _of_no_format(sample: Sample, matches: list[Match], obstacle: str | None, *, must_be_known: bool) -> Detection:
    near_miss = next((match.message for match in matches if match.verdict == "near-miss"), None)
    if must_be_known:
        message = "the file is of no known format" + (f": {cause}" if (cause := obstacle or near_miss) else "")
        advice = next((match.hint for match in matches if match.verdict == "advice"), None)
        hint = advice or "`meshlint formats` lists the formats; `--skip-unknown` skips others"
        return Detection(None, _complaint(file_rules.UNKNOWN_FORMAT, message, hint))
    if near_miss:
        hint = "if it is of another version of the format, declare that too; if not, exclude it"
        return Detection(None, _complaint(file_rules.NOT_CHECKED, f"skipped: {near_miss}", hint))
    if _may_be_xml_mesh(sample):
        message = f"skipped: this may be a mesh, but {obstacle or 'no root element was found in it'}"
        return Detection(None, _complaint(file_rules.NOT_CHECKED, message, "restore the file, or exclude it"))
    return Detection()


def _may_be_xml_mesh(sample: Sample) -> bool:
    return sample.name.endswith(".xml") and not _has_whole_root_name(sample.text)


def _claiming_options(config: Config) -> list[tuple[Format, FileOption]]:
    formats = registry.formats().values() if config.options else ()
    return [
        (one, option) for one in formats for option in one.options if option.claims and option.name in config.options
    ]


def _by_members(archive: zipfile.ZipFile, formats: list[Format], wanted: Format | None) -> Detection | None:
    """The format that checks the members of this archive one by one, if there is one."""
    for format in (format for format in formats if format.member):
        members = matching(archive, format.member or "")
        if format is wanted and not members:
            message = f"this is no {format.name} file: no member of the archive matches {quote(format.member or '')}"
            return Detection(None, _complaint(file_rules.WRONG_FORMAT, message, "restore the file, or rename it"))
        with suppress(*DAMAGE):
            heads = (decode(head_of(archive, one, 1 << 16), partial=True).data for one in members[:100])
            if format is wanted or any(map(format.detect, heads)):
                return Detection(format, by_members=True)
    return None


def kind_of_mesh(content: Content, name: str, config: Config) -> str | None:
    """Words for a file that is of a known format, sound or damaged, or whose name promises one."""
    formats = registry.formats(config.format_files)
    detection = detect(content, name, None, config, must_be_known=False)
    format = detection.format or _promise(name, formats)[1]
    if detection.is_mesh and not format:
        return "a mesh of a kind that is not checked"
    return f"a file of the format {format.name}" if format else None


def is_mesh(path: Path, config: Config) -> bool:
    """A quick answer, which opens only the files whose names leave it open."""
    formats = registry.formats(config.format_files)
    if not _has_shared_extension(path.name, formats):
        return bool(_promise(path.name, formats)[1] or config.format_for(path))
    with suppress(OSError, LimitExceeded), open(path, "rb") as stream:
        return kind_of_mesh(Content(stream, config.limits), path.name, config) is not None
    return False


def is_named_like_a_mesh(name: str, formats: Mapping[str, Format]) -> bool:
    return _promise(name, formats)[1] is not None or _has_shared_extension(name, formats)


def _has_shared_extension(name: str, formats: Mapping[str, Format]) -> bool:
    return _bare(name).endswith(
        (*_SHARED_SUFFIXES, *(one for format in formats.values() for one in format.usual_extensions))
    )


def damage_of(content: Content) -> Complaint | None:
    if not content.damage:
        return None
    message = f"the archive cannot be unpacked: {content.damage}"
    return _complaint(file_rules.DAMAGED_ARCHIVE, message, "write or copy it again")


def _has_whole_root_name(head: bytes) -> bool:
    root = find_root(head)
    return root is not None and root.end() < len(head)


def _under_damage(head: bytes, is_expected: bool, formats: Mapping[str, Format]) -> Detection | None:
    """One of our formats below a conflict marker or stray text. Prose or other XML that quotes one is not."""
    starts_with_conflict = re.match(rb"\s*(?:<\?xml[^>]*>\s*)?<{7}", head)
    could_be_mesh = is_expected and not find_root(head)
    if not (starts_with_conflict or could_be_mesh) or not (buried := buried_format(head, formats.values())):
        return None
    format, stray_text = buried
    if b"<<<<<<<" in head[: stray_text.related[0][1].start]:
        return Detection(format)  # reading it names the conflict
    conflict = merge_conflict(head, [stray_text.place])
    complaint = (file_rules.MERGE_CONFLICT, conflict) if conflict else (file_rules.STRAY_START, stray_text)
    return Detection(format, complaint, readable=False)


def _complaint(rule: Rule, message: str, hint: str) -> Complaint:
    return rule, Finding(message, FILE_START, hint=hint)


def _bare(name: str) -> str:
    return _ARCHIVE_SUFFIX.sub("", name.lower())


def _promise(name: str, formats: Mapping[str, Format]) -> tuple[str, Format | None]:
    """The extension of a name that promises a format, and that format."""
    extensions = ((extension, format) for format in formats.values() for extension in format.extensions)
    return next(
        (
            pair
            for pair in extensions
            if (_bare(name).endswith(pair[0].lower()) or name.lower().endswith(pair[0].lower()))
        ),
        ("", None),
    )


def _has_record_marks(raw: bytes) -> bool:
    """Whether a file starts with a record of Fortran's sequential access: a length, so many bytes, the length."""
    lengths = ((width, int.from_bytes(raw[:width], order)) for width in (4, 8) for order in ("little", "big"))
    return any(length and raw[width + length : 2 * width + length] == raw[:width] for width, length in lengths)


def _obstacle(head: bytes) -> str | None:
    if not head.strip():
        return "it is empty"
    return "it holds binary data" if _BINARY.search(head, 0, 512) else None
