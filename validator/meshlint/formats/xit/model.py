"""An xit file, and the proof that is run on it once its lists and its polytope have passed."""

from functools import cached_property

from meshlint.core.format import Context
from meshlint.core.lifetime import emptied_after_check
from meshlint.formats.xit.cases import Cases, obstacle
from meshlint.formats.xit.schema import SCHEMA
from meshlint.formats.xit.table import IsoTable
from meshlint.formats.xit.verdicts import Verdicts


class XitFile(IsoTable):
    @cached_property
    def is_readable(self) -> bool:
        """Whether all that the entries refer to is there, and valid by the schema."""
        valid = all(listing.valid.all() for listing in (self.vertices, self.edges, self.facets))
        located = (
            self.document.usable(self.locations).all() and not self.document.bad_children[self.isovertices.items].any()
        )
        return bool(self.dimensions and valid and located and all(listing.is_whole for listing in self.listings))

    @cached_property
    def verdicts(self) -> Verdicts | None:
        """The result of the proof. Only a rule that runs after those of `proof.PREMISES` may ask for it."""
        return Verdicts(emptied_after_check(Cases(self))) if self.is_readable and not obstacle(self) else None


def read(context: Context) -> XitFile | None:
    document = SCHEMA.read(context)
    return XitFile(document) if document else None
