"""The files that a set names.

A set is read twice. The first time it only lists its members. The run then checks those, and reads the set again with
their outlines at hand.
"""

import os
from pathlib import Path
from typing import NamedTuple

from meshlint.core.finding import Finding, fold
from meshlint.core.format import Context
from meshlint.core.named_files import HOW_TO_ALLOW, NotFollowed, hint_for_missing, named_file
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.wording import shorten
from meshlint.data.outline import Outline

BROKEN_MEMBER = Rule(
    "set/broken-member", "error", "reference",
    "No file that a set or a time series names has an error.",
    "VTK loads nothing of a parallel set, puts a copy of the previous block in a broken one's place, and notices a "
    "broken step only at its time.",
    "run.pvd names s2.vtu, which is cut short", "run.pvd names s2.vtu, which is whole",
)  # fmt: skip
LOOP = Rule(
    "set/loop", "error", "reference",
    "No set names itself, directly or through other sets.",
    "A reader that follows the names never ends.",
    'run.pvd: <DataSet file="run.pvd"/>', 'run.pvd: <DataSet file="s0.vtu"/>',
)  # fmt: skip


def quote_path(name: str) -> str:
    """Unlike `quote`, this keeps the end of a long text, where a file's own name stands."""
    return f"`{shorten(name[::-1], 100)[::-1]}`"


class Member(NamedTuple):
    name: str
    place: Place
    path: Path | None
    """None if it is not there, or may not be opened."""
    outline: Outline | None
    """None until it has been checked."""

    @property
    def title(self) -> str:
        return quote_path(self.name)

    @property
    def sound_outline(self) -> Outline | None:
        return self.outline if self.outline and self.outline.format and not self.outline.fault else None


def members_of(
    context: Context, names: list[tuple[str, Place]], missing: Rule, unchecked: Rule, unreadable: Rule = BROKEN_MEMBER
) -> list[Member]:
    """A member for each name. Those that are absent, out of bounds or broken are reported.

    `unreadable` is the rule for a member that is too broken to show its kind.
    """
    members, absent, refused = [], [], {}
    for number, (name, place) in enumerate(names):
        path = None
        try:
            path = named_file(context.path, name, context.folders)
            context.members.append(path)
        except NotFollowed as reason:
            refused[number] = str(reason)
        except FileNotFoundError:
            absent.append(number)
            context.also_read += [Path(os.path.abspath(context.path.parent / name))] if context.path else []
        members.append(Member(name, place, path, context.outlines.get(path) if path else None))

    def not_there(number: int) -> Finding:
        member = members[number]
        assert context.path
        hint = hint_for_missing(context.path, member.name, set(context.members))
        return Finding(f"there is no file {member.title}", member.place, hint=hint)

    def not_followed(number: int) -> Finding:
        message = f"{members[number].title} was not checked, because {refused[number]}"
        return Finding(
            message, members[number].place, hint=HOW_TO_ALLOW if context.path else "check the set by its path"
        )

    context.report(missing, fold(absent, not_there))
    context.report(unchecked, fold(list(refused), not_followed))
    for member in {one.path: one for one in reversed(members)}.values():
        if member.outline and member.outline.is_in_loop:
            message = f"{member.title} leads back to this file"
            context.report(LOOP, Finding(message, member.place, hint="name the files that hold the data"))
        elif member.outline and member.outline.fault:
            message = f"{member.title} has an error: {member.outline.fault}"
            rule = BROKEN_MEMBER if "kind" in member.outline.traits else unreadable
            context.report(rule, Finding(message, member.place, hint="fix that file, or write it again"))
    context.has_all_members &= not absent and not refused
    return members


def together(members: list[Member]) -> Outline:
    """The outline of all these members as one data set."""
    unknown = Outline(is_whole=False)
    return Outline().include(member.sound_outline or unknown for member in members)
