"""Lines that just overrun one of DisPerSE's buffers."""

import numpy as np

from meshlint.core.finding import Finding, Findings, editing, fold
from meshlint.core.place import Edit
from meshlint.core.rule import rule
from meshlint.formats.disperse.parsing import HasParsedFile

_LINE_BUFFER = 1024
_COMMENT_BUFFER = 80
_LONGEST_SAFE_COMMENT = 75


@rule(
    "disperse/full-buffer",
    "warning",
    "compat",
    bad="<a row of 1,023 characters>",
    good="<blank><the same row>",
    fixable=True,
)
def full_buffer(document: HasParsedFile) -> Findings:
    """In a field or a survey, no line with its newline has a multiple of 1,024 bytes, unless a longer one precedes it.

    DisPerSE's buffer grows in steps of that size. A line that fills it gets no end mark, so DisPerSE reads on into
    other memory, and may shift all later values without a word.
    """
    lines = document.parsed.lines
    lengths = lines.ends - lines.starts + 1
    if lengths.max(initial=0) < _LINE_BUFFER:
        return iter(())
    full = np.flatnonzero((lengths % _LINE_BUFFER == 0) & (lengths == np.maximum.accumulate(lengths)))
    # One longer line makes the buffer large enough for all that follow.
    starts = [int(lines.starts[line]) for line in full[np.unique(lengths[full], return_index=True)[1]]]
    are_rows = all(lines.text.data[start] in b"+-.0123456789 " for start in starts)
    fix = editing(lambda: [Edit(start, start, b" ") for start in starts]) if are_rows else None

    def describe(line: int) -> Finding:
        message = f"this line has exactly {lengths[line]:,} bytes with its newline, so DisPerSE reads past its buffer"
        return Finding(message, document.parsed.line_place(line), hint="put a blank before it", fix=fix)

    return fold(full, describe)


@rule("disperse/long-comment", "warning", "compat", bad="#<78 more characters>", good="#<74 more characters>")
def long_comment(document: HasParsedFile) -> Findings:
    """The comment of a field or network does not have 76 to 79 characters. In a binary field it ends in a NUL.

    DisPerSE cuts longer ones, but these overrun a buffer of 80 bytes, and it crashes or loses the first size.
    """
    parsed = document.parsed
    for comment in parsed.comments[:1]:
        length = len(comment.text) if parsed.is_binary else int(parsed.lines.ends[comment.line]) - comment.place.start
        if parsed.is_binary and length >= _COMMENT_BUFFER:
            message = f"the comment fills all its {_COMMENT_BUFFER} bytes, so DisPerSE overruns a buffer"
            yield Finding(message, comment.place, hint="end it with a NUL, and do not pad it with blanks")
        elif not parsed.is_binary and _LONGEST_SAFE_COMMENT < length < _COMMENT_BUFFER:
            message = f"this comment has {length} characters, and so overruns a buffer in DisPerSE"
            yield Finding(message, comment.place, hint=f"shorten it to {_LONGEST_SAFE_COMMENT} characters")
