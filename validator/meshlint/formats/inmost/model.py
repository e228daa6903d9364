"""An INMOST file. Reading it reports what breaks a count, an index or a name, since all else is built on those."""

from dataclasses import dataclass

import numpy as np

from meshlint.core.format import Context
from meshlint.formats.inmost.connections import INDEX_RANGE
from meshlint.formats.inmost.counts import checked_count
from meshlint.formats.inmost.datasets import UNKNOWN_NAME, DataSet, read_datasets, report_duplicate_names, unknown_name
from meshlint.formats.inmost.elements import MeshElement
from meshlint.formats.inmost.includes import read_with_includes
from meshlint.formats.inmost.markup import Markup
from meshlint.formats.inmost.references import NULL, references_in
from meshlint.xml.xsd.document import XmlDocument

_MOST_MESH_NAMES = 100


@dataclass(frozen=True)
class InmostFile:
    document: XmlDocument
    markup: Markup
    meshes: list[MeshElement]
    datasets: list[DataSet]


def read(context: Context) -> InmostFile | None:
    document = read_with_includes(context)
    if document is None:
        return None
    markup = Markup(document)
    elements = markup.children(0, "Mesh")
    checked_count(markup, 0, len(elements), "mesh")
    report_duplicate_names(markup, elements, "mesh")
    meshes = [MeshElement(markup, element) for element in elements]
    for mesh in meshes:
        report_duplicate_names(markup, mesh.sets, "set")
        offsets = [markup.integer(element, "Offset", 0) for element in mesh.sets]
        known = np.array([offset is not None for offset in offsets], bool)[mesh.member_references.rows]
        markup.report(
            INDEX_RANGE,
            mesh.member_references.outside(
                mesh.listed, np.array([offset or 0 for offset in offsets], np.int64), "the set", known
            ),
        )
    model = InmostFile(document, markup, meshes, [dataset for mesh in meshes for dataset in read_datasets(mesh)])
    for dataset in model.datasets:
        if dataset.tag.type in ("reference", "remotereference"):
            _check_references(model, dataset)
    return model


def _check_references(model: InmostFile, dataset: DataSet) -> None:
    markup, references = model.markup, references_in(dataset.items)
    offset, default = markup.integer(dataset.element, "Offset", 0), markup.value(dataset.element, "MeshName")
    if offset is None:
        return
    if dataset.tag.type == "reference":
        markup.report(INDEX_RANGE, references.outside(dataset.mesh.listed, np.array([offset]), "the reference"))
        return
    meshes = {markup.value(mesh.element, "Name"): mesh for mesh in model.meshes}
    codes, names = references.mesh_names()
    if len(names) > _MOST_MESH_NAMES:
        reason = f"after references to {_MOST_MESH_NAMES} different meshes"
        model.document.context.give_up(reason, markup.tree.place(dataset.element))
    for code, name in enumerate(names[:_MOST_MESH_NAMES]):
        chosen = (codes == code) & (references.kinds != NULL)
        if target := meshes.get(name or default) if name or default else dataset.mesh:
            markup.report(INDEX_RANGE, references.outside(target.listed, np.array([offset]), "the reference", chosen))
        elif chosen.any() and len(meshes) > 1 and all(meshes):
            place = references.place(int(chosen.argmax())) if name else markup.place(dataset.element, "MeshName")
            markup.report(UNKNOWN_NAME, unknown_name("mesh", name or default or "", meshes, place))
