"""`Number` attributes."""

from meshlint.core.rule import Rule
from meshlint.data.counts import count_mismatch
from meshlint.formats.inmost.markup import Markup

NUMBER_MISMATCH = Rule(
    "inmost/number-mismatch",
    "error",
    "count",
    "Every `Number`, and a set's `Size`, equals the number of things listed.",
    "INMOST prints a message and goes by the content, so after a lost record every later index is off by one.",
    '<Connections Number="2"><![CDATA[ 4 0 1 2 3 ]]>',
    '<Connections Number="1"><![CDATA[ 4 0 1 2 3 ]]>',
)


def checked_count(markup: Markup, element: int, found: int | None, noun: str, attribute: str = "Number") -> int | None:
    """`found`, or None if it is unknown or disagrees with the attribute."""
    declared = markup.integer(element, attribute)
    if found is None or markup.is_unsure(element):
        return None
    if declared is not None and declared != found:
        finding = count_mismatch(
            declared, found, noun, markup.place(element, attribute), markup.tree.end_place(element)
        )
        markup.report(NUMBER_MISMATCH, finding)
        return None
    return found
