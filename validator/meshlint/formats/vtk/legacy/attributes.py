"""The data of a legacy file: `POINT_DATA`, `CELL_DATA` and `FIELD`."""

from collections.abc import Mapping
from itertools import takewhile

from meshlint.core.finding import Finding
from meshlint.core.rule import Rule
from meshlint.core.wording import amount
from meshlint.data.array import Array
from meshlint.data.counts import count_mismatch
from meshlint.data.dataset import Field
from meshlint.data.faults import COUNT_MISMATCH, SURPLUS_VALUES, FaultLog
from meshlint.data.sizes import Count, agreed_count, check_sizes, is_usable
from meshlint.formats.vtk.legacy.headers import DATA_SECTIONS, Section
from meshlint.formats.vtk.model import VtkFile

_IN_FIELD = ("ARRAY_NAME", "NULL_ARRAY")
_WITH_OWN_COUNT = ("ARRAY_NAME", "LOOKUP_TABLE")


def sized_array(
    faults: FaultLog, section: Section, *, of_cells: bool = False, surplus: Rule = COUNT_MISMATCH
) -> Array | None:
    """The section's array, if it is sound and has the size that its own header gives."""
    array, tuples = section.array, section.tuples
    if not array or not tuples or not array.check(faults, array.size, of_cells=of_cells):
        return None
    check_sizes(faults, tuples, [array], surplus)
    return array if array.size == tuples.value * array.components and is_usable(array, tuples.value) else None


def read_attributes(
    faults: FaultLog, sections: list[Section], file: VtkFile, counts: Mapping[str, list[Count]], *, is_whole: bool
) -> None:
    """`counts` holds, for "point" and "cell", the numbers that the geometry allows."""
    starts = [position for position, section in enumerate(sections) if section.keyword in DATA_SECTIONS]
    for position, section in enumerate(sections):
        if section.keyword == "FIELD" and section.counts:
            if sections[2].keyword == "FIELD":  # without a data set, VTK reads just the one `FIELD` that is asked for
                file.field_data = []
            _check_field_count(faults, sections, position, is_whole=is_whole)
        elif section.keyword == "LOOKUP_TABLE":
            sized_array(faults, section, surplus=_surplus_rule(section, sections))
        elif section.keyword == "ARRAY_NAME" and section.array and (not starts or position < starts[0]):
            sized_array(faults, section, surplus=_surplus_rule(section, sections))
            file.field_data.append(Field(section.array.header))
    for start, end in zip(starts, [*starts[1:], len(sections)], strict=False):
        if sections[start].counts:
            noun = DATA_SECTIONS[sections[start].keyword]
            attributes = file.datasets[0].point_data if noun == "point" else file.datasets[0].cell_data
            rivals = counts["cell" if noun == "point" else "point"]
            declared = sections[start].count(noun)._replace(rival=rivals[0] if rivals else None)
            attributes += _read_data(faults, declared, counts[noun], sections[start + 1 : end], sections)


def _surplus_rule(section: Section, sections: list[Section]) -> Rule:
    """VTK stops at a surplus value, which loses nothing only at the end of the file."""
    return SURPLUS_VALUES if section is sections[-1] else COUNT_MISMATCH


def _check_field_count(faults: FaultLog, sections: list[Section], position: int, *, is_whole: bool) -> None:
    following = (sections[later] for later in range(position + 1, len(sections)))
    arrays = list(takewhile(lambda section: section.keyword in _IN_FIELD, following))
    declared = sections[position].count("array")
    if len(arrays) > declared.value or (len(arrays) < declared.value and is_whole):
        last = (arrays or [sections[position]])[-1]
        faults.add(COUNT_MISMATCH, count_mismatch(declared.value, len(arrays), "array", declared.place, last.place))


def _read_data(
    faults: FaultLog, declared: Count, allowed: list[Count], own: list[Section], sections: list[Section]
) -> list[Field]:
    """The arrays in `own`, the sections of one `POINT_DATA` or `CELL_DATA`."""
    count = declared
    judged = [
        (section, section.array)
        for section in own
        if section.keyword not in _WITH_OWN_COUNT and section.array and section.array.check(faults, section.array.size)
    ]
    arrays = [array for _, array in judged]
    if allowed and declared.value not in (one.value for one in allowed):
        faults.add(COUNT_MISMATCH, _wrong_count(declared, allowed[0]))
        # Whichever of the two numbers is meant, an array that has it is not at fault.
        arrays = [one for one in arrays if one.size not in (one.components * n.value for n in (declared, allowed[0]))]
        count = allowed[0]._replace(rival=declared.rival)
    if (
        judged
        and judged[-1][0] is sections[-1]
        and judged[-1][1] in arrays
        and agreed_count(count, arrays) == count.value
    ):
        check_sizes(faults, count, [arrays.pop()], SURPLUS_VALUES)
    check_sizes(faults, count, arrays, COUNT_MISMATCH)
    attributes = [
        Field(array.header, section.keyword.title(), array if is_usable(array, count.value) else None)
        for section, array in judged
    ]
    for section in own:
        if section.keyword == "ARRAY_NAME" and section.array and section.tuples:
            is_sound = sized_array(faults, section, surplus=_surplus_rule(section, sections))
            attributes.append(Field(section.array.header, None, is_sound))
            if is_sound and section.tuples.value not in (declared.value, count.value):
                rule = COUNT_MISMATCH if section.tuples.value < count.value else SURPLUS_VALUES
                faults.add(rule, _wrong_tuples(section.array, section.tuples, count))
    return sorted(attributes, key=lambda attribute: attribute.header.place.start)


def _wrong_count(declared: Count, geometry: Count) -> Finding:
    return Finding(
        f"{declared.claim}, but {geometry.source} gives {geometry.value:,}",
        declared.place,
        [(geometry.claim, geometry.place)],
        declared.misplaced(declared.value)
        or f"write {geometry.value}, and give each array one tuple for each {declared.noun}; or correct the geometry",
        values=(declared.value, geometry.value),
    )


def _wrong_tuples(array: Array, tuples: Count, owners: Count) -> Finding:
    return Finding(
        f"{array.title} has {amount(tuples.value, 'tuple')} for {amount(owners.value, owners.noun)}",
        tuples.place,
        [(owners.claim, owners.place)],
        owners.misplaced(tuples.value)
        or f"give it one for each {owners.noun}, or move it to a `FIELD` right after the `DATASET` line",
        values=(tuples.value, owners.value),
    )
