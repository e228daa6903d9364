"""Gmsh: the reader, and the rules in the order in which they run."""

from operator import attrgetter

from meshlint.core.finding import Finding, Findings
from meshlint.core.format import Context
from meshlint.core.limits import Unreadable
from meshlint.core.rule import rules_in
from meshlint.core.wording import amount
from meshlint.data.array_checks import repeated_ids
from meshlint.data.dataset import Group
from meshlint.data.faults import DUPLICATE_ID, MISSING_PART
from meshlint.data.rules import RuleOverride, dataset_rules
from meshlint.formats.gmsh import data, faults, version2, version4
from meshlint.formats.gmsh.model import ENTITY_NOUNS, GmshFile
from meshlint.formats.gmsh.sections import Sections
from meshlint.mesh.rules.table import NORMAL_RULES


def read(context: Context) -> GmshFile:
    sections, file, broken = Sections(context), GmshFile(), set[str]()
    for name in sections:
        if broken & {"Nodes", "ParametricNodes"} or (name.startswith("Element") and broken & {"Entities", "Elements"}):
            continue
        try:
            _read_section(context, sections, file)
        except Unreadable as error:
            if sections.is_binary or name == "MeshFormat":  # the next section cannot be found for certain
                raise
            context.report(error.rule, error.finding)
            broken.add(name)
    for dataset in file.datasets:
        dataset.has_all_cells &= not broken
        dataset.groups = _groups(file)
    if not broken and not file.datasets and not file.has_data:
        hint = "save the mesh after meshing it, as with `gmsh -3 FILE.geo`"
        context.report(MISSING_PART, Finding("the file has no `$Nodes`", sections.version_place, hint=hint))
    if not context.has_errors():
        context.report(faults.NO_CELLS, _boundary_only(file, is_complete=sections.version >= 4))
        context.report(faults.PARTIAL_GROUPS, _partial_groups(file))
    return file


def _read_section(context: Context, sections: Sections, file: GmshFile) -> None:
    name, is_new = sections.name, sections.version >= 4
    if name == "MeshFormat":
        sections.read_format()
    elif name == "PhysicalNames":
        data.read_names(sections, file)
    elif name in ("Entities", "PartitionedEntities") and is_new:
        version4.read_entities(sections, file)
    elif name in ("Nodes", "ParametricNodes"):
        version4.read_nodes(context, sections, file) if is_new else version2.read_nodes(sections, file)
    elif name == "Elements":
        if not file.datasets:
            hint = "put `$Nodes` before `$Elements`"
            raise Unreadable(MISSING_PART, Finding("no nodes precede the elements", sections.opening, hint=hint))
        file.elements_place = sections.opening
        version4.read_elements(context, sections, file) if is_new else version2.read_elements(sections, file)
        context.report(DUPLICATE_ID, repeated_ids(file.element_tags, "element") if file.element_tags else ())
    elif name == "Periodic":
        data.read_periodic(context, sections, file)
    elif name in ("NodeData", "ElementData", "ElementNodeData"):
        file.has_data = True
        data.read_data(context, sections, file)


def _groups(file: GmshFile) -> list[Group]:
    """A group without a name goes by its tag."""
    sizes = dict.fromkeys((key for key in file.names if key[0] >= 0), 0) | file.group_sizes
    return [
        Group(file.names.get((dimension, tag)) or file.names.get((-1, tag)) or str(tag), size)
        for (dimension, tag), size in sizes.items()
        if tag
    ]


def _boundary_only(file: GmshFile, *, is_complete: bool) -> Findings:
    """`is_complete` says that the file lists the entities of its geometry. If not, the elements must show them."""
    filled = {group: size for group, size in file.group_sizes.items() if size}
    highest = max((dimension for dimension, _ in filled), default=3)
    if highest == 3 or not file.elements_place or not all(tag for _, tag in filled):
        return
    points = file.datasets[-1].points
    is_in_space = highest == 2 and points is not None and len(set(points.values(0, min(points.size, 30_000))[2::3])) > 1
    geometry = (
        max(dimension for dimension, _ in file.groups_of) if is_complete else highest + (highest < 2 or is_in_space)
    )
    if geometry > highest:
        noun = ENTITY_NOUNS[geometry]
        message = f"only the elements of {ENTITY_NOUNS[highest]}s were saved, since no {noun} is in a physical group"
        hint = f"if cells are meant, add `Physical {noun.capitalize()}`, or set `Mesh.SaveAll = 1`"
        yield Finding(message, file.elements_place, hint=hint, is_note=highest == 2 or not is_complete)


def _partial_groups(file: GmshFile) -> Findings:
    loose = sum(size for (_, tag), size in file.group_sizes.items() if not tag)
    if file.elements_place and loose and any(size for (_, tag), size in file.group_sizes.items() if tag):
        hint = "give every entity a `Physical` group, or set `Mesh.SaveAll = 0`"
        yield Finding(f"the physical groups leave out {amount(loose, 'element')}", file.elements_place, hint=hint)


_MERGE = "join the parts with `Coherence;` or `BooleanFragments` before meshing, or use `Coherence Mesh;`"
_OVERRIDES = {
    "inverted-cell": RuleOverride("warning", hint="list the nodes in Gmsh's order, or use `ReverseMesh Volume{...};`"),
    "inconsistent-winding": RuleOverride(
        "warning", hint="reverse the element's nodes, or a whole surface with `ReverseMesh Surface{...};`"
    ),
    "negative-jacobian": RuleOverride("warning", hint="refine the mesh here, or set `Mesh.HighOrderOptimize = 2`"),
    "unshared-face": RuleOverride("note", hint=_MERGE),
    "unmerged-interface": RuleOverride("note", hint=_MERGE),
    "orphan-face": RuleOverride(
        "warning",
        hint="correct its nodes; or embed it with `In Volume`, or add the cells beside it to a `Physical` group",
    ),
}
_INAPPLICABLE = ("open-face", "edge-order", "open-cell", "offsets", "polyhedron-faces", "too-few-nodes", "byte-order")
RULES = (
    *rules_in(faults),
    *dataset_rules(
        "gmsh", attrgetter("datasets"), _OVERRIDES, without=(*_INAPPLICABLE, *NORMAL_RULES, "surplus-values")
    ),
)
