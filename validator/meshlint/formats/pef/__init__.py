"""POSC Exchange Files in XML."""

from pathlib import Path

from meshlint.core.format import FileOption
from meshlint.formats.lazy import by_root, lazy_format

ROOT = "PEFExchange"


def _load_model(path: Path) -> object:
    from meshlint.formats.pef.data_model import load

    return load(path)


OPTION = FileOption("pef-model", "Check PEF entities and attributes against this XSD of the data model.", _load_model)

# No extension is promised: `.pef` also names POSC's older format, which is not XML, and camera files.
FORMAT = lazy_format(
    __name__,
    name="pef",
    title="POSC Exchange File, XML",
    sniff=by_root(ROOT),
    options=(OPTION,),
)
