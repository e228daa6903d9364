"""DisPerSE's survey catalogue: a line of column names, and a row for each point."""

from meshlint.core.format import Match, Sample
from meshlint.formats.disperse.signatures import looks_like_a_header
from meshlint.formats.lazy import lazy_format


def _sniff(sample: Sample) -> Match | None:
    if not looks_like_a_header(sample.text[:2000].partition(b"\n")[0]):
        return None
    hint = (
        "this looks like a DisPerSE survey catalogue; check it with `--format ndsurvey`, or under `[per-file-formats]`"
    )
    return Match("advice", hint=hint)


# Tables of other sciences start with `px py` or `ra dec` too, so no file is taken for a catalogue unasked.
FORMAT = lazy_format(
    __name__,
    name="ndsurvey",
    title="DisPerSE survey catalogue",
    sniff=_sniff,
)
