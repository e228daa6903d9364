"""ParaView file series: the reader and its rules."""

import json
from pathlib import PurePosixPath

from lark import Token, Tree

from meshlint.core.finding import Finding
from meshlint.core.format import Context
from meshlint.core.place import Place
from meshlint.core.rule import Rule, rules_in
from meshlint.core.wording import nearest, quote
from meshlint.data import members, steps
from meshlint.data.faults import FaultLog
from meshlint.formats.vtk.faults import MEMBER_KIND, MISSING_PIECE, UNCHECKED_PIECE
from meshlint.formats.vtk.runs import check_run
from meshlint.text.grammar import Grammar, Refused
from meshlint.text.source_map import Text

_NAMES = {"STRING": "a string in double quotes", "NUMBER": "a number", "CONSTANT": ""}
GRAMMAR = Grammar("meshlint.grammars", "vtkseries.lark", _NAMES)
_KINDS = {"STRING": "a string", "NUMBER": "a number", "array": "a list", "object": "an object"}

SYNTAX = Rule(
    "vtkseries/syntax", "error", "syntax",
    "The file is JSON. Comments and a trailing comma are allowed.",
    "ParaView finds no reader for it. A run that was killed has often not closed the list.",
    '"files": [{"name": "a.vtu", "time": 0}', '"files": [{"name": "a.vtu", "time": 0}]}',
)  # fmt: skip
KEYS = Rule(
    "vtkseries/keys", "error", "schema",
    "There are `file-series-version` and `files`. An entry is a name, or has a string `name` and a number `time`.",
    "ParaView finds no reader for the file, and crashes on a time in quotes.",
    '{"name": "a.vtu", "time": "0.5"}', '{"name": "a.vtu", "time": 0.5}',
)  # fmt: skip

_Value = Tree[Token] | Token


def _place(value: _Value) -> Place:
    """A string without its quotes, a number, or the bracket that opens something."""
    token = value if isinstance(value, Token) else value.children[0]
    assert isinstance(token, Token)
    return Place((token.start_pos or 0) + (token.type == "STRING"), (token.end_pos or 0) - (token.type == "STRING"))


def _kind(value: _Value) -> str:
    return value.type if isinstance(value, Token) else value.data


def _text(string: _Value) -> str:
    return str(json.loads(str(string).encode("latin-1").decode(errors="replace"), strict=False))


def _get(faults: FaultLog, holder: _Value, key: str, kind: str) -> _Value | None:
    """The value of a key, if the object has it and it is of this kind."""
    assert isinstance(holder, Tree)
    pairs = {_text(one.children[0]): one.children for one in holder.children if isinstance(one, Tree)}
    if key not in pairs:
        guess = nearest(key, pairs)
        hint = f"rename {quote(guess)}" if guess else f"add `{key}`, with {_KINDS[kind]}"
        faults.add(KEYS, Finding(f"the key `{key}` is absent", _place(pairs[guess][0] if guess else holder), hint=hint))
    elif _kind(value := pairs[key][1]) != kind:
        hint = "remove the quotes" if kind == "NUMBER" and _kind(value) == "STRING" else f"write {_KINDS[kind]}"
        faults.add(KEYS, Finding(f"`{key}` must be {_KINDS[kind]}", _place(value), hint=hint))
    else:
        return value
    return None


def read(context: Context) -> None:
    try:
        (root,) = GRAMMAR.parse(context.source.data).children
    except Refused as refusal:
        finding = refusal.finding(Text(context.source.data))
        hint = finding.hint if refusal.found else "the file is cut short; close the list with `]}`"
        context.report(SYNTAX, Finding(finding.message, finding.place, hint=hint, ends_early=not refusal.found))
        return
    names, times = [], []
    with FaultLog(context) as faults:
        _get(faults, root, "file-series-version", "STRING")
        files = _get(faults, root, "files", "array")
        for number, entry in enumerate(files.children[1:] if isinstance(files, Tree) else []):
            name, time = (entry if _kind(entry) == "STRING" else None), None
            if _kind(entry) == "object":
                name, time = _get(faults, entry, "name", "STRING"), _get(faults, entry, "time", "NUMBER")
            elif not name:
                hint = 'write `{"name": "a.vtu", "time": 0}`'
                faults.add(KEYS, Finding("this entry is neither a name nor an object", _place(entry), hint=hint))
            if name:
                names.append((_text(name), _place(name)))
                times.append((float(str(time)) if time else number, _place(time or name)))
        if isinstance(files, Tree) and len(files.children) == 1:
            faults.add(KEYS, Finding("the series lists no file", _place(files), hint="list the steps of the run"))
    named = members.members_of(context, names, MISSING_PIECE, UNCHECKED_PIECE)
    _check_extension(context, named)
    if not context.reported(KEYS):
        context.report(steps.REPEATED_STEP, steps.repeated_times(times, "so ParaView shows only its last file"))
    check_run(context, [(time, [member]) for (time, _), member in zip(times, named, strict=True)])


def _check_extension(context: Context, named: list[members.Member]) -> None:
    """ParaView picks the reader by what stands before `.series`."""
    if not context.path or context.path.suffix.lower() != ".series":
        return
    inner = PurePosixPath(context.path.stem).suffix
    for member in [one for one in named if PurePosixPath(one.name).suffix.lower() != inner.lower()][:1]:
        extension = PurePosixPath(member.name).suffix
        message = f"ParaView reads {member.title} as {inner or 'nothing'}, since it goes by the name of the series"
        context.report(MEMBER_KIND, Finding(message, member.place, hint=f"end that name in `{extension}.series`"))


RULES = (SYNTAX, KEYS, MISSING_PIECE, UNCHECKED_PIECE, MEMBER_KIND, *rules_in(members, steps))
