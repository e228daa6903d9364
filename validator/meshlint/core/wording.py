"""Helpers that keep messages short, uniform and safe to print."""

import calendar
import difflib
import re
from collections.abc import Iterable

# Controls, lone surrogates, and the invisible characters that reorder or break a line.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u200b-\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]")
_LIKE_BLANKS = {0xA0: r"\xa0", 0x202F: r"\u202f"}  # a quoted no-break space would look like a plain one
_IRREGULAR_PLURALS = {"vertex": "vertices", "index": "indices", "simplex": "simplices", "axis": "axes"}
_IRREGULAR_PLURALS |= {"entry": "entries", "tetrahedron": "tetrahedra", "isovertex": "isovertices"}
_IRREGULAR_PLURALS |= {"hexahedron": "hexahedra", "polyhedron": "polyhedra"}


def printable(text: str) -> str:
    return _UNSAFE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def shorten(text: str, width: int = 40) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"


def quote(text: str | bytes) -> str:
    if isinstance(text, bytes):
        text = text[:200].decode(errors="replace")
    return f"`{shorten(text).translate(_LIKE_BLANKS)}`"


def plural(noun: str) -> str:
    last = re.split("[ -]", noun)[-1]
    return noun.removesuffix(last) + _IRREGULAR_PLURALS.get(last, last + ("es" if last.endswith(("s", "sh")) else "s"))


def amount(count: int, noun: str) -> str:
    """A count with its noun, such as "1 vertex", "no vertices", "12,000 vertices"."""
    number = f"{count:,}" if abs(count) < 10**18 else "over 10^18"
    return f"1 {noun}" if count == 1 else f"{number if count else 'no'} {plural(noun)}"


def there_are(count: int, noun: str) -> str:
    return f"{amount(count, noun)} {'is' if count == 1 else 'are'}"


def series(items: Iterable[object], conjunction: str = "and", most: int = 8) -> str:
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if len(words) > 1 else "".join(words)


def nearest(word: str, candidates: Iterable[str], cutoff: float = 0.7) -> str | None:
    """The candidate that `word` is most likely a misspelling of."""
    by_lower = {candidate.lower(): candidate for candidate in candidates}
    matches = difflib.get_close_matches(word[:100].lower(), by_lower, 1, cutoff)
    return by_lower[matches[0]] if matches else None


def did_you_mean(word: str, candidates: Iterable[str], cutoff: float = 0.7) -> str | None:
    guess = nearest(word, candidates, cutoff)
    return None if guess is None else f"did you mean {quote(guess)}?"


_NUMBER_HINTS = (
    (r"[-+]?(\d+\.?\d*|\.\d+)[dD][-+]?\d+", "this is a Fortran exponent; write `e` in place of `D`"),
    (r"[-+]?\d+,\d+([eE][-+]?\d+)?", "this looks like a decimal comma; write a decimal point"),
    (r".*[,;].*", "separate numbers with blanks"),
    (r"[-+]?\d+/\d+", "fractions are not worked out; write a decimal number"),
    (r"[-+]?\d+\.0*", "write it without a decimal point"),
    (r"[\u2212\u2013].*", "this is a typographic minus; write `-`"),
    (r".*[\xa0\u202f].*", "it holds a no-break space; write a plain one"),
)


def number_hint(token: str) -> str | None:
    """The likely reason why a token is not the number that was wanted."""
    return next((hint for pattern, hint in _NUMBER_HINTS if re.fullmatch(pattern, token[:100])), None)


MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905


def impossible_day(text: str) -> str | None:
    """For a date that is well spelt and does not exist, such as `2024-04-31`, how long its month is."""
    date = re.match(r"([0-9]{4})-(0[1-9]|1[0-2])-([0-9]{2})(?![0-9])", text)
    if not date:
        return None
    year, month, day = map(int, date.groups())
    length = calendar.monthrange(year or 400, month)[1]
    return None if 1 <= day <= length else f"{MONTHS[month - 1]} {date[1]} has {length} days"
