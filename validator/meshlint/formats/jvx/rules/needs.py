"""Attributes that need another part of their geometry."""

from meshlint.arrays.indexing import is_absent, is_present
from meshlint.core.finding import Findings
from meshlint.core.rule import rule
from meshlint.formats.jvx.model import JvxFile


@rule(
    "jvx/field-without-faces",
    "warning",
    "reference",
    bad='<lineSet>...</lineSet><vectorField base="element">',
    good='<lineSet>...</lineSet><vectorField base="vertex">',
)
def field_without_faces(model: JvxFile) -> Findings:
    """A vector field with `base="element"` is not on lines or a polygon.

    JavaView has elements only in a face set or a set of tetrahedra. Elsewhere it silently builds zero vectors.
    """
    document, tree = model.document, model.tree
    fields = document.of_type("vectorField")
    bases, geometries = document.valid_attribute(fields, "base"), tree.parent[fields]
    on_lines = is_present(tree.child(geometries, "lineSet", "polygon"))
    wrong = on_lines & is_absent(tree.child(geometries, "faceSet", "tetraSet"))
    return document.at_values(
        bases[wrong & document.values_where(bases, lambda base: base.strip() == "element")],
        "the base {value} needs faces, so JavaView builds zero vectors",
        'write `base="vertex"`, and give a vector for each point',
    )


@rule(
    "jvx/flag-without-list",
    "note",
    "reference",
    bad='<faceSet boundary="show"><faces>...</faces></faceSet>',
    good='<faceSet boundary="show"><faces>...</faces><neighbours>...</neighbours></faceSet>',
)
def flag_without_list(model: JvxFile) -> Findings:
    """A face set with `boundary="show"` has neighbours, and one with `backface="hide"` has normals.

    The specification asks for them. Many published files leave them to the viewer.
    """
    document, sets = model.document, model.document.of_type("faceSet")
    for flag, value, needed in ("boundary", "show", "neighbours"), ("backface", "hide", "normals"):
        flags = document.valid_attribute(sets, flag)
        wrong = document.values_where(flags, value.__eq__) & is_absent(model.tree.child(sets, needed))
        message = f'`{flag}="{value}"` needs `{needed}`, which this face set lacks'
        yield from document.at_values(flags[wrong], message, f"add `{needed}`, or remove the flag")


@rule("jvx/texture-dimension", "warning", "compat", bad='<textures dim="3">', good='<textures dim="2">')
def texture_dimension(model: JvxFile) -> Findings:
    """The texture coordinates of a surface have two dimensions.

    JavaView silently drops the third.
    """
    document, tree = model.document, model.tree
    lists = document.of_type("textures")
    dimensions = document.valid_attribute(lists, "dim")
    on_surface = is_present(tree.child(tree.parents(tree.parents(lists)), "faceSet"))
    return document.at_values(
        dimensions[on_surface & (document.integers(dimensions) > 2)],
        "JavaView keeps only two of these {value} texture coordinates",
        'write `dim="2"`, and two numbers in each `t`',
    )
