"""Compares arrays with the counts that a file declares, and reports the count where all its arrays agree on another."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from meshlint.core.finding import Finding
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.wording import amount, plural, series
from meshlint.data.array import Array
from meshlint.data.faults import COUNT_MISMATCH, SURPLUS_VALUES, FaultLog


class Count(NamedTuple):
    """A number of points, cells or tuples, and where the file declares it."""

    value: int
    noun: str
    source: str
    """What declares it, such as "`NumberOfPoints`"."""
    place: Place
    rival: "Count | None" = None
    """For the points the number of cells, and the other way round: data may have been put on the wrong ones."""

    def misplaced(self, tuples: float) -> str | None:
        """The hint for data that has so many tuples, if those fit the rival."""
        if not self.rival or not tuples or tuples != self.rival.value:
            return None
        noun = self.rival.noun
        return f"there is one value for each {noun}, not for each {self.noun}; make it {noun} data"

    @property
    def claim(self) -> str:
        return f"{self.source} gives {amount(self.value, self.noun)}"


def agreed_count(count: Count, arrays: Sequence[Array]) -> int:
    """The number of tuples that two arrays or more all hold, or else the declared one."""
    tuples = {array.size / array.components for array in arrays}
    if len(arrays) < 2 or len(tuples) > 1 or all(array.cause(count.value * array.components) for array in arrays):
        return count.value
    (agreed,) = tuples
    return int(agreed) if agreed.is_integer() else count.value


def check_sizes(faults: FaultLog, count: Count, arrays: Sequence[Array], surplus: Rule = SURPLUS_VALUES) -> int:
    """Report the arrays that do not hold one tuple for each thing counted. Gives the count that the arrays bear out.

    The arrays have been checked. `surplus` is the rule for too many values, which is an error where VTK cannot cope.
    """
    agreed = agreed_count(count, arrays)
    if agreed != count.value:
        titles = series(dict.fromkeys(array.title for array in arrays), most=4)
        finding = Finding(
            f"{count.claim}, but the arrays have values for {agreed:,}: {titles}",
            count.place,
            [(f"{arrays[0].title} is here", arrays[0].header.place)],
            count.misplaced(agreed) or f"correct {count.source}, so that it gives {amount(agreed, count.noun)}",
            values=(agreed, count.value),
        )
        faults.add(COUNT_MISMATCH if agreed < count.value else surplus, finding)
        return agreed
    for array in arrays:
        wanted = count.value * array.components
        cause = array.cause(wanted)
        if array.size != wanted or cause:
            is_harmless = array.size >= wanted and not (cause and cause.spoils_values)
            is_note = is_harmless and array.size == wanted and surplus is SURPLUS_VALUES  # only a byte count is high
            faults.add(surplus if is_harmless else COUNT_MISMATCH, replace(wrong_size(count, array), is_note=is_note))
    return count.value


def wrong_size(count: Count, array: Array) -> Finding:
    wanted = count.value * array.components
    need = f"{amount(count.value, count.noun)}" + (f" of {array.components} components" * (array.components > 1))
    message = f"{array.title} holds {amount(array.size, 'value')}, but {amount(wanted, 'value')} "
    message += f"{'is' if wanted == 1 else 'are'} needed" + (f" for {need}" if count.noun != "value" else "")
    if array.size == wanted:
        message = f"the size that is stated for {array.title} is not that of its {amount(wanted, 'value')}"
    related = [(count.claim, count.place)]
    if array.end != array.header.place:
        related.append((f"{array.title} ends here", array.end))
    cause = array.cause(wanted)
    ends_early = cause is not None and cause.ends_early
    hint = None if ends_early else count.misplaced(array.size / array.components)
    hint = hint or (cause.hint if cause else _advice(count, array))
    return Finding(message, array.header.place, related, hint, values=(array.size, wanted), ends_early=ends_early)


def _advice(count: Count, array: Array) -> str:
    wanted = count.value * array.components
    is_cell_list = array.header.name in ("offsets", "types", "connectivity")
    if count.value > 1 and array.size and array.size % count.value == 0 and not is_cell_list:
        each = array.size // count.value
        if each == 2 and array.components == 3 and array.header.program == "VTK":
            return f"there are two values for each {count.noun}; VTK always needs three, so write 0 for z"
        return f"{array.title} has {amount(each, 'value')} for each {count.noun}; declare that many components"
    if array.size < wanted:
        return f"add the {amount(wanted - array.size, 'missing value')} to {array.title}, or correct the count"
    return f"remove the surplus from {array.title}, or raise the count if there are more {plural(count.noun)}"


def is_usable(array: Array, tuples: int) -> bool:
    """Whether the first `tuples` tuples of an array can be trusted."""
    cause = array.cause(tuples * array.components)
    is_spoilt = cause is not None and cause.spoils_values
    return array.size >= tuples * array.components and array.size % array.components == 0 and not is_spoilt
