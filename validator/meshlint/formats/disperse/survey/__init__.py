"""DisPerSE's survey catalogue: a line of column names, and a row for each point."""

from meshlint.core.format import Format
from meshlint.core.rule import rules_in
from meshlint.formats.disperse.shared_rules import FORTRAN_EXPONENT, NOT_A_NUMBER, SYNTAX
from meshlint.formats.disperse.survey import columns, rules
from meshlint.formats.disperse.survey.model import ROW_WIDTH, read


def _advice(head: bytes) -> str | None:
    if not columns.looks_like_a_header(head[:2000].partition(b"\n")[0]):
        return None
    return (
        "this looks like a DisPerSE survey catalogue; check it with `--format ndsurvey`, or under `[per-file-formats]`"
    )


# Tables of other sciences start with `px py` or `ra dec` too, so no file is taken for a catalogue unasked.
FORMAT = Format(
    name="ndsurvey",
    title="DisPerSE survey catalogue",
    detect=lambda _: False,
    read=read,
    rules=(SYNTAX, NOT_A_NUMBER, FORTRAN_EXPONENT, ROW_WIDTH, *rules_in(columns, rules)),
    advice=_advice,
)
