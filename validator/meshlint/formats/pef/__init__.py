"""POSC Exchange Files in XML."""

from meshlint.core.format import Format
from meshlint.core.rule import rules_in
from meshlint.formats.pef.data_model import OPTION
from meshlint.formats.pef.exchange import read
from meshlint.formats.pef.rules import axes, conformance, entities, envelope, frames, references, topology, values
from meshlint.formats.pef.schema import DECLARED, SCHEMA

# No extension is promised: `.pef` also names POSC's older format, which is not XML, and camera files.
FORMAT = Format(
    name="pef",
    title="POSC Exchange File, XML",
    detect=SCHEMA.detect,
    read=read,
    rules=(
        *SCHEMA.rules,
        *DECLARED.values(),
        *rules_in(envelope, entities, references, values, frames, axes, topology, conformance),
    ),
    options=(OPTION,),
)
