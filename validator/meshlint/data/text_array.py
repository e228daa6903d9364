"""Arrays whose values are text, checked for their spelling and their range."""

import re

import numpy as np

from meshlint.arrays.blocks import indices_of
from meshlint.arrays.types import NOTHING, Indices, Integers, Reals
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.limits import TOKEN_LENGTH, LimitExceeded
from meshlint.core.place import FILE_START, Place
from meshlint.core.wording import amount, number_hint, quote
from meshlint.data.array import Array, ArrayType, Header, Numbers, whole_numbers
from meshlint.data.faults import BAD_NUMBER, VALUE_RANGE, WRONG_WIDTH, FaultLog
from meshlint.text.scanner import DIGITS, EXPONENT, SIGNED
from meshlint.text.tokens import Tokens

COLOUR_SLACK = 0.001
"""VTK rounds a colour's component to one of 256 steps, so this much beyond 0 or 1 does no harm."""
_SAFE_DIGITS = 18


class TextArray(Array):
    non_finite_word = re.compile(rb"[-+]?(?:nan|inf(?:inity)?)", re.IGNORECASE)
    """The words that count as reals."""

    def __init__(self, header: Header, tokens: Tokens, row_noun: str | None = None) -> None:
        """With `row_noun`, such as "vertex", each row of `tokens` must be one tuple."""
        super().__init__(header, tokens.size)
        self.tokens, self._row_noun = tokens, row_noun

    @staticmethod
    def of(
        name: str, tokens: Tokens, dtype: str = "f8", components: int = 1, row_noun: str | None = None
    ) -> "TextArray":
        """An array that has no header of its own. `dtype` is as in NumPy: `f8` for reals, `i8` for integers."""
        place = tokens.place(0) if tokens.size else FILE_START
        type = (
            ArrayType("real" if dtype == "f8" else "integer", dtype) if dtype in ("f8", "i8") else ArrayType.of(dtype)
        )
        return TextArray(Header(name, place, type, components), tokens, row_noun)

    def check(self, faults: FaultLog, wanted: int, *, of_cells: bool = False) -> bool:
        type, tokens = self.header.type, self.tokens
        if wanted < tokens.size and type.kind != "string" and not of_cells:
            tokens = tokens.select(slice(wanted))
        longest = faults.context.limits.token_length
        if tokens.lengths.max(initial=0) > longest:
            place = tokens.place(int(np.argmax(tokens.lengths > longest)))
            raise LimitExceeded(TOKEN_LENGTH, f"this token is over {longest:,} bytes long", place)
        highest_kind = EXPONENT if type.is_real else SIGNED
        odd = indices_of(tokens.kinds > highest_kind) if tokens.widest_kind > highest_kind else NOTHING
        if len(odd) and type.is_real:
            is_word = tokens.by_pattern(odd, lambda pattern: self.non_finite_word.fullmatch(pattern) is not None).view(
                bool
            )
            self.met_non_finite(faults, odd[is_word])
            odd = odd[~is_word]
        faults.add(BAD_NUMBER, fold(odd, self._misspelt))
        if len(odd) or not self._has_whole_rows(faults):
            return False
        too_large = list(self._out_of_range(tokens))
        faults.add(VALUE_RANGE, too_large)
        if type.kind == "string":
            self.size = int(np.count_nonzero(tokens.integers == 0))
        return not too_large

    def _has_whole_rows(self, faults: FaultLog) -> bool:
        tokens, noun = self.tokens, self._row_noun
        if not noun or not len(tokens) or tokens.width == self.components:
            return True

        def describe(row: int) -> Finding:
            width = int(tokens.widths[row])
            hint = "restore the missing values" if width < self.components else "remove the surplus"
            message = f"this {noun} has {amount(width, 'value')}, but needs {self.components}"
            place = tokens.row_place(row) if width else self.header.place
            return Finding(message, place, hint=hint, values=(width, self.components))

        faults.add(WRONG_WIDTH, fold(tokens.widths != self.components, describe))
        return False

    def met_non_finite(self, faults: FaultLog, items: Indices) -> None:
        """Called with the items that are `nan` or `inf`."""

    def _misspelt(self, item: int) -> Finding:
        type, word = self.header.type, self.word(item)
        if type.is_real:
            wanted = f"a number that {self.header.program} reads" if self.header.program else "a number"
        else:
            wanted = "an integer" if type.name == "integer" else f"an integer, as the type `{type.name}` needs"
        return Finding(f"{quote(word)} in {self.title} is not {wanted}", self.place(item), hint=self.advice(word))

    def advice(self, word: str) -> str:
        """What to do about a word that is no number of the array's type."""
        if cause := _cause_of(word, self.header.program):
            return cause
        if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|[-+]?(nan|inf)", word[:100], re.IGNORECASE):
            is_declared = self.header.type.name != "integer"
            return "write whole numbers without a point or an exponent" + (
                ", or declare a real type" if is_declared else ""
            )
        return number_hint(word) or "write a plain number here, with blanks between numbers"

    def _out_of_range(self, tokens: Tokens) -> Findings:
        type = self.header.type
        if type.kind == "colour":
            hits = indices_of(~(np.abs(tokens.reals() - 0.5) <= 0.5 + COLOUR_SLACK))
            allowed, hint = "a colour's components run from 0 to 1", "if they run to 255, divide them by 255"
        elif type.is_real:
            # The largest value that still rounds to a finite one.
            hits = tokens.beyond(3.4028235677973366e38 if type.width == 4 else float(np.finfo(float).max))
            hits = hits[tokens.kinds[hits] <= EXPONENT]
            allowed = f"the type `{type.name}` ends at {np.finfo(type.code).max:.2g}"
            hint = "correct the value" + (", or declare an 8-byte type" if type.width == 4 else "")
        else:
            low, high = _bounds(type)
            hits = _outside(tokens, low, high)
            allowed = f"the type `{type.name}` holds {low:,} to {high:,}"
            hint = "correct the value, or declare a type that holds it"
        return fold(
            hits,
            lambda item: Finding(
                f"{self.title} has the value {quote(self.word(item))}, but {allowed}", self.place(item), hint=hint
            ),
        )

    @property
    def precision(self) -> float:
        digits = max(int(self.tokens.lengths.max(initial=0)) - len("-0."), 6)  # `%g` drops zeros from its six
        return max(super().precision, 10.0 ** -min(digits, 17))

    def values(self, start: int, stop: int) -> Numbers:
        return self.tokens.reals(slice(start, stop))

    def reals(self, count: int) -> Reals:
        return self.values(0, count)

    def columns(self, tuples: int) -> Reals:
        return self.tokens.select(slice(tuples * self.components), self.components).real_columns()

    def non_finite(self) -> int:
        return int(np.count_nonzero(self.tokens.kinds > EXPONENT)) if self.tokens.widest_kind > EXPONENT else 0

    def integers(self) -> Integers:
        return whole_numbers(self.tokens.reals()) if self.header.type.is_real else self.tokens.integers

    def word(self, item: int) -> str:
        return self.tokens.word(item)

    def place(self, item: int, last: int | None = None) -> Place:
        return self.tokens.place(item, last)


_CAUSES = (
    (r".*\*\*.*|\*", "Fortran prints asterisks for a number too wide for its field; use a format like `ES24.15E3`"),
    (r"\d+\*.+", "this is a repeat count of Fortran's list output; write the values with an explicit format"),
    (
        r"[-+]?\d*\.\d*[-+]\d{3}",
        "Fortran leaves out the E of a three-digit exponent, and {program} reads two numbers; "
        "use a format like `ES24.15E3`",
    ),
    (r"[-+]?[\d.]+(e[-+]?\d+)?([-+][\d.]+(e[-+]?\d+)?)+", "two numbers touch; put a blank between the fields"),
    (r"[-+]?infinity", "write `inf`"),
    (r"[-+]?nan\(.*|[-+]?1\.#.*", "write `nan` or `inf`, or fix the calculation that gave it"),
    (r"#.*", "{program} allows no comments here; remove it"),
    (r"np\.\w+\(.*", "NumPy 2 prints its numbers so; convert them with `float()`, or write a binary file"),
)  # fmt: skip


def _cause_of(word: str, program: str = "") -> str | None:
    hints = (hint for pattern, hint in _CAUSES if re.fullmatch(pattern, word[:100], re.IGNORECASE))
    return next((hint.format(program=program or "a reader") for hint in hints), None)


def number_advice(word: str) -> str | None:
    """The likely reason why a word is not the number that was wanted."""
    return _cause_of(word) or number_hint(word)


def _bounds(type: ArrayType) -> tuple[int, int]:
    if type.kind in ("bit", "string", "char"):
        return (0, 1) if type.kind == "bit" else (-128, 255)  # whether a char has a sign depends on the machine
    return int(np.iinfo(type.code).min), int(np.iinfo(type.code).max)


def _outside(tokens: Tokens, low: int, high: int) -> Indices:
    """The integer tokens outside `low` to `high`. Short ones are not converted to find that out."""
    if tokens.lengths.max(initial=0) < len(str(high)) and (low < 0 or tokens.widest_kind <= DIGITS):
        return NOTHING
    outside = (tokens.integers < low) | (tokens.integers > high)
    for item in np.flatnonzero(tokens.lengths > _SAFE_DIGITS).tolist():
        digits = tokens.raw(item).lstrip(b"+-0")
        value = int(digits[:40] or b"0") * (-1 if tokens.raw(item).startswith(b"-") else 1)
        outside[item] = not low <= value <= high
    return indices_of(outside)
