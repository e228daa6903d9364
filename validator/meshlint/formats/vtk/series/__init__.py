"""ParaView's list of the files and times of a run, in JSON."""

from meshlint.formats.lazy import by_start, lazy_format

FORMAT = lazy_format(
    __name__,
    name="vtkseries",
    title="ParaView file series",
    sniff=by_start(rb'\s*(?://.*\s*)*\{[\s\S]{0,200}"file-series-version"\s*:'),
    extensions=(".series",),
    set_extensions=(".series",),
)
