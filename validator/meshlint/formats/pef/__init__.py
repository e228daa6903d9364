"""POSC Exchange Files in XML."""

from functools import partial
from pathlib import Path

from meshlint.core.format import FileOption, Format
from meshlint.formats.deferring import DeferredChecks
from meshlint.xml.parse.prolog import has_root

ROOT = "PEFExchange"
_CHECKS = DeferredChecks(__name__)


def _load_model(path: Path) -> object:
    from meshlint.formats.pef.data_model import load

    return load(path)


OPTION = FileOption("pef-model", "Check PEF entities and attributes against this XSD of the data model.", _load_model)

# No extension is promised: `.pef` also names POSC's older format, which is not XML, and camera files.
FORMAT = Format(
    name="pef",
    title="POSC Exchange File, XML",
    detect=partial(has_root, ROOT),
    read=_CHECKS.read,
    rules=_CHECKS,
    options=(OPTION,),
)
