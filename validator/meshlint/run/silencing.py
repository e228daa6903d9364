"""Comments such as `<!-- meshlint: ignore jvx/duplicate-face, count -->`, by which a file switches rules off."""

import re
from collections.abc import Sequence
from pathlib import Path

from meshlint.config import unknown_name
from meshlint.core.file_rules import UNKNOWN_SELECTOR
from meshlint.core.finding import Finding
from meshlint.core.format import Context
from meshlint.core.wording import nearest
from meshlint.formats import registry

_WORD = re.compile(r"[\w/-]*\w")


def apply_silencers(context: Context, format_files: Sequence[Path]) -> None:
    """Add the selectors of the file's comments to `context.silenced`, and report those that do not exist."""
    for text, locate in context.silencers:
        known = registry.selectors(format_files)
        for word in _selectors_in(text, known):
            if word[0] in known:
                context.silenced.add(word[0])
            else:
                problem = unknown_name("rule", word[0], known, "`meshlint rules` lists them")
                message, _, hint = problem.partition("; ")
                place = locate(*(len(text[:end].encode()) for end in word.span()))
                context.report(UNKNOWN_SELECTOR, Finding(f"{message}, so it is not switched off", place, hint=hint))


def _selectors_in(text: str, known: frozenset[str]) -> list[re.Match[str]]:
    """The words that are meant as selectors. A reason may follow them, and its words are not."""
    words = list(_WORD.finditer(text))
    is_only_a_list = re.fullmatch(r"[\w\s,/-]*\]?\s*", text) and all(
        _is_like_a_selector(word[0], known) for word in words
    )
    chosen = words[:1]
    for word in words[1:]:
        gap = text[chosen[-1].end() : word.start()].strip()
        continues_the_list = (gap == "," and _is_like_a_selector(word[0], known)) or (gap == "" and "/" in word[0])
        if not (is_only_a_list or continues_the_list):
            break
        chosen.append(word)
    return chosen


def _is_like_a_selector(word: str, known: frozenset[str]) -> bool:
    return "/" in word or word in known or nearest(word, known, 0.85) is not None
