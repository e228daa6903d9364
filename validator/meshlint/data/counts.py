"""Counts against the lists that they describe."""

from meshlint.core.finding import Finding, Remark
from meshlint.core.place import Place
from meshlint.core.wording import amount, plural, there_are


def count_mismatch(declared: int, found: int, noun: str, at: Place, ends: Place, hint: str | None = None) -> Finding:
    """A count that disagrees with its list, naming both places."""
    message = f"{there_are(declared, noun)} declared, but {found:,} {'is' if found == 1 else 'are'} listed"
    hint = hint or (f"restore the missing {plural(noun)}, or correct the count" if found < declared else None)
    return Finding(
        message,
        at,
        [("the list ends here", ends)],
        hint or "correct the count, or remove the surplus",
        values=(found, declared),
    )


def not_one_to_one(found: int, noun: str, wanted: int, owner: str, at: Place, owners: Place) -> Finding:
    message = f"{amount(found, noun)} for {amount(wanted, owner)}; there must be one for each"
    hint = f"add the missing {plural(noun)}" if found < wanted else f"remove the surplus, or restore a lost {owner}"
    return Finding(message, at, [listed_here(wanted, owner, owners)], hint, values=(found, wanted))


def listed_here(count: int, noun: str, place: Place) -> Remark:
    return f"{there_are(count, noun)} listed here", place
