"""Catalogues whose meaning is clear, but on which DisPerSE hangs or loses points."""

from dataclasses import replace

import numpy as np

from meshlint.core.finding import Finding, Findings, editing, fold
from meshlint.core.place import Edit
from meshlint.core.rule import rule
from meshlint.core.wording import quote
from meshlint.data.finite import finite_coordinates
from meshlint.formats.disperse import triangulating
from meshlint.formats.disperse.survey.columns import coordinate_columns
from meshlint.formats.disperse.survey.model import SurveyFile
from meshlint.text.encoding_checks import carriage_returns, marked_or_wide_encoding

HIGHEST_REDSHIFT = 20
"""No galaxy is known beyond this."""


@rule(
    "ndsurvey/encoding",
    "warning",
    "compat",
    bad="<byte order mark># px py pz",
    good="# px py pz",
    fixable=True,
)
def encoding(survey: SurveyFile) -> Findings:
    """The file has no byte order mark and is not UTF-16.

    DisPerSE takes the mark for part of the first name, or for a column of its own, and then loops for ever.
    """
    return marked_or_wide_encoding(survey.parsed.context.source, "DisPerSE")


@rule("ndsurvey/line-ends", "warning", "compat", bad="# px py pz<CR><LF>", good="# px py pz<LF>", fixable=True)
def line_ends(survey: SurveyFile) -> Findings:
    """Lines end in LF. CRLF does no harm only if DisPerSE has no use for the last column.

    DisPerSE takes the CR for part of the last name, and so loses that column.
    """
    source, last = survey.parsed.context.source, survey.columns[-1]
    if source.data != source.stored:
        yield from carriage_returns(source, "DisPerSE takes the whole file for one line")
    elif last.meaning and source.data[last.place.end : last.place.end + 1] == b"\r":
        yield from carriage_returns(source, f"DisPerSE does not recognise the last name, {quote(last.name)}")


@rule("ndsurvey/blank-line", "warning", "compat", bad="1 2 3\n\n4 5 6", good="1 2 3\n4 5 6", fixable=True)
def blank_line(survey: SurveyFile) -> Findings:
    """No line is blank, not even the last.

    DisPerSE loops for ever, and fills the log with its complaint.
    """
    lines, size = survey.parsed.lines, len(survey.parsed.text.data)
    blank = survey.blank_lines
    fix = editing(lambda: (Edit(int(lines.starts[line]), min(int(lines.ends[line]) + 1, size), b"") for line in blank))
    message = "this line is blank, so DisPerSE loops for ever"
    return fold(blank, lambda line: Finding(message, survey.parsed.line_place(line), hint="remove it", fix=fix))


@rule("ndsurvey/comment", "warning", "compat", bad="# px py pz\n# in Mpc\n1 2 3", good="# px py pz\n1 2 3")
def comment(survey: SurveyFile) -> Findings:
    """No line but the first starts with `#`.

    DisPerSE has no comments. It reads one with the right number of words as a point, and loops for ever on any other.
    """
    message = "DisPerSE takes this comment for a row, and makes a point of it or loops for ever"
    return fold(survey.comment_lines, lambda line: Finding(message, survey.parsed.line_place(line), hint="remove it"))


@rule("ndsurvey/no-final-newline", "warning", "compat", bad="1 2 3<end of file>", good="1 2 3<newline>", fixable=True)
def no_final_newline(survey: SurveyFile) -> Findings:
    """The last row ends in a newline.

    DisPerSE silently drops it.
    """
    data, last = survey.parsed.text.data, len(survey.parsed.lines) - 1
    if last and not data.endswith(b"\n") and last not in survey.blank_lines:
        fix = editing(lambda: [Edit(len(data), len(data), b"\n")]) if survey.coordinates is not None else None
        message = "the last row has no newline, so DisPerSE drops its point"
        yield Finding(message, survey.parsed.text.place(len(data)), hint="end the file with a newline", fix=fix)


@rule("ndsurvey/coordinate-range", "warning", "value", bad="# ra dec z\n10 95 nan", good="# ra dec z\n95 10 0.1")
def coordinate_range(survey: SurveyFile) -> Findings:
    """Every coordinate is finite, and a declination lies between -90 and 90 degrees.

    Such a point has no place in a triangulation, or is put somewhere else on the sky.
    """
    tokens = survey.coordinates
    if tokens is not None and not survey.catalogue:
        yield from finite_coordinates(tokens)
    elif tokens is not None and survey.catalogue and _is_on_the_sky(survey):

        def describe(point: int) -> Finding:
            item = tokens.offsets[point] + 1
            message = f"the declination {quote(tokens.word(item))} is not between -90 and 90"
            return Finding(
                message, tokens.place(item), hint="check that `ra` and `dec` are not swapped, and are in degrees"
            )

        yield from fold(np.abs(survey.catalogue.positions[:, 1]) > 90, describe)


@rule("ndsurvey/redshift-range", "warning", "value", bad="# ra dec z\n95 10 6000", good="# ra dec z\n95 10 0.02")
def redshift_range(survey: SurveyFile) -> Findings:
    """The column `z` holds redshifts from 0 to 20.

    DisPerSE tabulates distances up to the highest, and crashes on velocities. It puts a negative one at the origin.
    """
    tokens, catalogue, columns = survey.coordinates, survey.catalogue, coordinate_columns(survey.columns)
    if tokens is None or not catalogue or survey.columns[columns[-1]].meaning != "z":
        return iter(())
    redshifts = catalogue.positions[:, 2]

    def describe(point: int) -> Finding:
        item = tokens.offsets[point] + 2
        hint = "divide velocities in km/s by 299792.458, or call distances `dist`"
        return Finding(
            f"the redshift {quote(tokens.word(item))} is not between 0 and {HIGHEST_REDSHIFT}",
            tokens.place(item),
            hint=hint if redshifts[point] > 0 else "remove the point, or give distances in a column `dist`",
        )

    return fold((redshifts < 0) | (redshifts > HIGHEST_REDSHIFT), describe)


@rule("ndsurvey/non-finite-mass", "warning", "value", bad="# px py mass\n1 2 nan", good="# px py mass\n1 2 1")
def non_finite_mass(survey: SurveyFile) -> Findings:
    """Every mass is finite.

    delaunay_3D writes a density that is not, and mse then crashes.
    """
    if (masses := survey.masses) is None:
        return iter(())
    hint = "write the point's weight, or remove its row"
    return fold(
        masses.beyond(np.finfo(float).max),
        lambda item: Finding(f"the mass {quote(masses.word(item))} is not finite", masses.place(item), hint=hint),
    )


def _is_on_the_sky(survey: SurveyFile) -> bool:
    return survey.columns[coordinate_columns(survey.columns)[0]].meaning == "ra"


def _duplicates(survey: SurveyFile) -> Findings:
    catalogue = survey.catalogue
    if catalogue and _is_on_the_sky(survey) and catalogue.positions.shape[1] == 3:
        # All points at the distance 0 are one, whatever their direction.
        catalogue = replace(catalogue, positions=catalogue.positions * (catalogue.positions[:, 2:] != 0))
    return catalogue.duplicates() if catalogue else iter(())


def _flatness(survey: SurveyFile) -> Findings:
    """Points at one distance on the sky are a shell, which is not flat, so of those only the number is checked."""
    catalogue = survey.catalogue
    if catalogue and (not _is_on_the_sky(survey) or len(catalogue.positions) <= catalogue.positions.shape[1]):
        yield from catalogue.flatness()


duplicate_point = replace(triangulating.DUPLICATE_POINT, check=_duplicates)
flat_catalogue = replace(triangulating.FLAT_CATALOGUE, check=_flatness)
