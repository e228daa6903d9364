"""DisPerSE's survey catalogue: a line of column names, and a row for each point."""

from meshlint.core.format import Format
from meshlint.formats.deferring import DeferredChecks
from meshlint.formats.disperse.signatures import looks_like_a_header

_CHECKS = DeferredChecks(__name__)


def _advice(head: bytes) -> str | None:
    if not looks_like_a_header(head[:2000].partition(b"\n")[0]):
        return None
    return (
        "this looks like a DisPerSE survey catalogue; check it with `--format ndsurvey`, or under `[per-file-formats]`"
    )


# Tables of other sciences start with `px py` or `ra dec` too, so no file is taken for a catalogue unasked.
FORMAT = Format(
    name="ndsurvey",
    title="DisPerSE survey catalogue",
    detect=lambda _: False,
    read=_CHECKS.read,
    rules=_CHECKS,
    advice=_advice,
)
