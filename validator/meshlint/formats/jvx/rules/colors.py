"""Colours."""

from collections.abc import Iterator

import numpy as np

from meshlint.arrays.blocks import indices_of
from meshlint.arrays.indexing import is_absent, pick
from meshlint.arrays.ragged import Layout
from meshlint.arrays.types import Indices, Mask
from meshlint.core.finding import Finding, Findings, Remark, fold
from meshlint.core.rule import rule
from meshlint.core.wording import quote
from meshlint.data.widths import rows_against_lists
from meshlint.formats.jvx.items import ItemLists
from meshlint.formats.jvx.model import JvxFile
from meshlint.text.numbers import integers
from meshlint.text.scanner import SIGNED
from meshlint.text.tokens import Tokens

_COMPONENTS = {"grey": 1, "rgb": 3, "rgba": 4}


def _colors(model: JvxFile) -> Iterator[tuple[Indices, Layout, Indices]]:
    """The elements that have a colour type, which colours belong to each, and those colours' elements."""
    items = ItemLists(model.document, model.document.of_type("colors"), "c", "colour")
    if len(items.lists):
        yield items.lists, items.layout, items.elements
    if len(singles := model.document.of_type("color")):
        yield singles, Layout(np.arange(len(singles) + 1)), singles


@rule(
    "jvx/color-components",
    "error",
    "count",
    bad='<color type="rgb">255 0</color>',
    good='<color type="rgb">255 0 0</color>',
)
def color_components(model: JvxFile) -> Findings:
    """A colour has three components, four under `type="rgba"` and one under `type="grey"`.

    For one colour that it cannot read, JavaView drops the whole list.
    """
    for colors in _colors(model):
        yield from _components(model, *colors)


def _components(model: JvxFile, typed: Indices, layout: Layout, colors: Indices) -> Findings:
    document, tree = model.document, model.tree
    types = tree.attribute(typed, "type")
    codes, names = tree.distinct_values(types)
    wanted = pick(np.array([_COMPONENTS.get(name.strip(), -1) for name in names]), codes, _COMPONENTS["rgb"])

    def declaration(index: int) -> Remark:
        if is_absent(types[index]):
            return "the type is `rgb` by default", tree.place(typed[index])
        return f"the type is {quote(names[codes[index]])}", tree.value_place(types[index])

    def name(row: int) -> str:
        index = layout.row_of(row)
        return "the colour" if colors[row] == typed[index] else f"colour {row - layout.offsets[index]}"

    widths, usable = document.tokens(colors).widths, document.usable(colors)
    return rows_against_lists(
        layout,
        widths,
        wanted,
        usable,
        "colour",
        "component",
        name,
        lambda row: tree.text_place(colors[row]),
        declaration,
        correction={count: f'write `type="{type}"`' for type, count in _COMPONENTS.items()}.get,
    )


@rule("jvx/color-range", "error", "value", bad="<c>300 0 127.5</c>", good="<c>255 0 127</c>")
def color_range(model: JvxFile) -> Findings:
    """A colour component is a whole number from 0 to 255, or with a decimal point a fraction from 0 to 1.

    For one colour that it cannot read, JavaView drops the whole list.
    """
    for _, layout, colors in _colors(model):
        yield from _range(model, layout, colors)


def _out_of_range(tokens: Tokens) -> Mask:
    values = integers(tokens.text.data, tokens.starts, tokens.lengths, tokens.kinds)  # the tokens would keep them
    wrong: Mask = (values < 0) | (values > 255)
    fractions = np.flatnonzero(tokens.kinds > SIGNED)
    wrong[fractions] = ~(np.abs(tokens.reals(fractions) - 0.5) <= 0.5)
    return wrong


def _range(model: JvxFile, layout: Layout, colors: Indices) -> Findings:
    tokens = model.document.tokens(colors)
    items = np.flatnonzero(_out_of_range(tokens) & tokens.spread(model.document.usable(colors)))

    def describe(item: int) -> Finding:
        if tokens.kinds[item] <= SIGNED:
            return Finding(
                f"the colour component {quote(tokens.word(item))} is not between 0 and 255",
                tokens.place(item),
                hint="clamp or rescale the values in the program that wrote them",
            )
        hint = "a decimal point makes it a fraction; for the scale of 0 to 255 write a whole number"
        return Finding(
            f"the colour component {quote(tokens.word(item))} is not between 0 and 1", tokens.place(item), hint=hint
        )

    return fold(items, describe, layout.rows_of(tokens.rows_of(items)))


@rule(
    "jvx/missing-colors",
    "note",
    "reference",
    bad='<faceSet color="show">',
    good="<faceSet>",
)
def missing_colors(model: JvxFile) -> Findings:
    """A set with `color="show"` has a `colors` list, or takes its colours from the points.

    Otherwise the flag does nothing.
    """
    document, tree = model.document, model.tree
    sets = document.of_type("pointSet", *model.sets)
    flags = tree.attribute(sets, "color")
    shown, inherited = (
        document.values_where(one, "show".__eq__) for one in (flags, tree.attribute(sets, "colorFromPoints"))
    )
    nested = tree.child(tree.child(sets, "points", "faces", "lines"), "colors")
    lacking = flags[shown & ~inherited & is_absent(tree.child(sets, "colors")) & is_absent(nested)]
    return fold(
        lacking,
        lambda flag: Finding(
            "individual colours are switched on, but the set has none",
            tree.value_place(flag),
            hint='add a `colors` list, or write `color="hide"`',
        ),
    )


@rule(
    "jvx/grey-color",
    "warning",
    "compat",
    bad='<color type="grey">128</color>',
    good='<color type="rgb">128 128 128</color>',
)
def grey_color(model: JvxFile) -> Findings:
    """No colour has the type `grey`.

    The specification has it, but JavaView 5 refuses a colour of one component.
    """
    types = model.tree.attribute(model.document.of_type("color", "colors"), "type")
    greys = types[model.document.values_where(types, lambda type: type.strip() == "grey")]
    return model.document.at_values(
        greys, "JavaView 5 refuses `grey` colours", "give each value three times, under `rgb`"
    )


@rule("jvx/color-scale", "warning", "compat", bad="<c>255 0.5 0</c>", good="<c>255 128 0</c>")
def color_scale(model: JvxFile) -> Findings:
    """A colour is either whole numbers up to 255, or has a decimal point and no component above 1.

    JavaView decides the scale for the whole colour by a decimal point. If one component does not fit, it drops the
    list, or takes the default colour.
    """
    for _, layout, colors in _colors(model):
        tokens = model.document.tokens(colors)
        if tokens.widest_kind > SIGNED:
            yield from _mixed_scales(model, layout, colors, tokens)


def _mixed_scales(model: JvxFile, layout: Layout, colors: Indices, tokens: Tokens) -> Findings:
    is_whole = tokens.kinds <= SIGNED
    has_point = tokens.rows_with(tokens.by_pattern(np.arange(tokens.size), lambda pattern: b"." in pattern).view(bool))
    wrong = np.where(tokens.spread(has_point), is_whole & (tokens.integers > 1), ~is_whole)
    items = indices_of(wrong & tokens.spread(model.document.usable(colors) & ~tokens.rows_with(_out_of_range(tokens))))

    def describe(item: int) -> Finding:
        word = quote(tokens.word(item))
        if is_whole[item]:
            message = f"a decimal point puts this colour on the scale of 0 to 1, so JavaView refuses {word}"
        else:
            message = f"without a decimal point this colour must be whole numbers, so JavaView refuses {word}"
        return Finding(message, tokens.place(item), hint="write all components from 0 to 255, or all from 0.0 to 1.0")

    return fold(items, describe, layout.rows_of(tokens.rows_of(items)))
