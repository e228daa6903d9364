"""Numbers, dates, times and angles, beyond what their schema types can say."""

import re

import numpy as np

from meshlint.arrays.indexing import is_absent, is_present
from meshlint.arrays.types import Indices, Reals
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.rule import rule
from meshlint.core.wording import MONTHS
from meshlint.data.finite import finite_coordinates
from meshlint.formats.pef.currencies import CURRENCIES
from meshlint.formats.pef.exchange import Exchange

_DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_BINARY = re.compile(r"%[01]+|(?:[0-9A-Fa-f]{2})*+|(?:[A-Za-z0-9+/]{4})*+(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?")
_STRING_BASED = ("booleanType", "logicalType", "yearType", "monthType", "dayType", "hourType", "minuteType")


def _parts(exchange: Exchange, parents: Indices, name: str) -> tuple[Indices, Reals]:
    """Each parent's child of this name, and its value or NaN."""
    elements = exchange.part(parents, name)
    return elements, exchange.document.numbers(elements)


@rule(
    "pef/no-such-date",
    "error",
    "value",
    bad="<date><year>1900</year><month>2</month><day>29</day></date>",
    good="<real>1.5E3</real>",
)
def no_such_date(exchange: Exchange) -> Findings:
    """The day exists in that month and year of the Gregorian calendar.

    A database refuses it, or rolls it over into the next month.
    """
    dates = exchange.sound("parsedDateType")
    (_, years), (_, months), (elements, days) = (_parts(exchange, dates, name) for name in ("year", "month", "day"))
    is_leap = ~(years % 4 > 0) & ((years % 100 != 0) | (years % 400 == 0))
    lengths = np.where(
        np.isnan(months), 31, _DAYS[np.nan_to_num(months, nan=1).astype(int) - 1] + ((months == 2) & is_leap)
    )

    def describe(date: int) -> Finding:
        month = MONTHS[int(months[date]) - 1] + (f" {years[date]:04.0f}" if years[date] >= 0 else "")
        return Finding(
            f"there is no day {days[date]:.0f} in {month}, which has {lengths[date]}",
            exchange.tree.text_place(elements[date]),
            hint="correct the day, or swap the day and the month",
        )

    return fold(days > lengths, describe)


@rule(
    "pef/partial-date",
    "warning",
    "value",
    bad="<date><year>2004</year><month>2</month></date>",
    good="<real>1.5E3</real>",
)
def partial_date(exchange: Exchange) -> Findings:
    """A date has a year other than 0000, a month and a day.

    The format allows less, but says that databases need all three.
    """
    dates = exchange.sound("parsedDateType")
    elements, years = _parts(exchange, dates, "year")
    yield from exchange.document.at_names(
        dates[is_absent(exchange.part(dates, "day"))],
        "this {name} has no day",
        "give the year, the month and the day, which databases need",
    )
    yield from exchange.document.at_texts(
        elements[years == 0], "there is no year {value}", hint="correct the year; the calendar starts with the year 1"
    )


@rule("pef/doubtful-time", "warning", "value", bad="<uctOffset>13</uctOffset>", good="<uctOffset>-5</uctOffset>")
def doubtful_time(exchange: Exchange) -> Findings:
    """Seconds are at most 60, an offset at most 12 hours, and an interval has parts, none zero or negative.

    Such values make sense, but an importer that follows the printed schema refuses them.
    """
    document = exchange.document
    for name, most in ("second", 60), ("uctOffset", 12):
        elements, values = _parts(exchange, exchange.sound("parsedTimeType"), name)
        yield from exchange.document.at_texts(
            elements[values > most],
            f"{{name}} is {{value}}, and the printed schema stops at {most}",
            hint="write the same moment with a smaller value, so that every importer takes it",
        )
    intervals = exchange.sound("yearmonthintervalType", "daytimeintervalType")
    parts = exchange.tree.children(intervals)
    values, is_seconds = document.numbers(parts), exchange.tree.has_name(parts, "secondInterval")
    yield from exchange.document.at_texts(
        parts[np.where(is_seconds, values < 0, values == 0)],
        "{name} is {value}, and the parts of an interval are meant to be positive",
        hint="leave out a part that is zero, and swap the ends of a negative interval",
    )
    yield from exchange.document.at_names(
        intervals[exchange.tree.child_counts(intervals) == 0],
        "this {name} has no parts",
        hint="give at least one part, or leave the attribute out",
    )


@rule(
    "pef/doubtful-angle",
    "warning",
    "value",
    bad=('<angle><dms><degree direction="N">95</degree><minute>58</minute><second>12.5</second></dms></angle>'),
    good="<real>1.5E3</real>",
)
def doubtful_angle(exchange: Exchange) -> Findings:
    """An angle has its direction, minutes and seconds, under 60 seconds, and is at most 180 degrees, or 90 N or S.

    The specification says that all parts should be given, and a larger angle is no longitude or latitude.
    """
    angles = exchange.sound("dmsType")
    (degree, degrees), (minute, minutes), (second, seconds) = (
        _parts(exchange, angles, name) for name in ("degree", "minute", "second")
    )
    directions = exchange.tree.attribute(degree, "direction")
    is_latitude = exchange.document.values_where(directions, ("N", "S").__contains__)
    total = degrees + np.nan_to_num(minutes) / 60 + np.nan_to_num(seconds) / 3600
    yield from exchange.document.at_names(
        angles[is_absent(minute) | is_absent(second)],
        "this {name} angle lacks its minutes or seconds",
        "give them, even if they are 0",
    )
    yield from exchange.document.at_names(
        degree[is_absent(directions)],
        "{name} has no `direction`",
        hint="add `direction`, which is `N`, `S`, `E` or `W`",
    )
    yield from exchange.document.at_texts(
        second[seconds == 60], "{value} seconds make a whole minute", hint="write 0 seconds, and one minute more"
    )
    yield from exchange.document.at_texts(
        degree[is_latitude & (total > 90)],
        "this latitude is {value} degrees, and with its minutes over the 90 of the pole",
        hint="correct the degrees, or check that latitude and longitude are not swapped",
    )
    yield from exchange.document.at_texts(
        degree[~is_latitude & (total > 180)],
        "this angle is {value} degrees, and with its minutes over 180",
        hint="measure it the other way round, and change its `direction`",
    )


@rule(
    "pef/doubtful-number",
    "warning",
    "value",
    bad="<complex><modulus>-2</modulus><angle>0.5</angle></complex>",
    good="<real>1.5E3</real>",
)
def doubtful_number(exchange: Exchange) -> Findings:
    """No denominator is zero, no modulus negative, and no coordinate infinite or NaN.

    The format has no null value, so this is most likely one that leaked out of the exporter.
    """
    document, tree = exchange.document, exchange.tree
    elements, values = _parts(exchange, exchange.sound("rationalType", "ratioType"), "denominator")
    yield from exchange.document.at_texts(
        elements[values == 0],
        "the denominator is {value}",
        hint="correct the fraction, or leave the attribute out if its value is not known",
    )
    elements, values = _parts(exchange, exchange.sound("complexNumberType"), "modulus")
    yield from exchange.document.at_texts(
        elements[values < 0],
        "the modulus {value} is negative",
        hint="drop the sign, and turn the angle by half a circle",
    )
    leaves = document.of_type("leafFrame")
    lists = exchange.part(leaves[is_present(exchange.part(leaves, "coordAxis-ref"))], "listOfValues")
    coordinates = tree.in_file_order(
        np.concatenate([tree.children(document.of_type("coordinatesType"), "value"), lists[is_present(lists)]])
    )
    yield from finite_coordinates(document.tokens(coordinates[document.usable(coordinates)]))


@rule("pef/value-spelling", "warning", "value", bad="<boolean> true </boolean>", good="<boolean>true</boolean>")
def value_spelling(exchange: Exchange) -> Findings:
    """A boolean, a logical and the parts of a date or time have no blanks around them, and binary data is a bit
    literal such as `%1001`, hexadecimal or base64.

    The printed schema bases the first on strings, so a strict importer refuses the blanks. It defines no binary form.
    """
    document = exchange.document
    words, binaries = document.of_type(*_STRING_BASED), document.of_type("binaryType")
    yield from exchange.document.at_texts(
        words[document.texts_where(words, lambda text: text != text.strip())],
        "{name} has blanks around {value}",
        "remove them",
    )
    odd = document.texts_where(binaries, lambda text: not _BINARY.fullmatch("".join(text.split())))
    yield from exchange.document.at_texts(
        binaries[odd],
        "{value} is neither a bit literal, nor hexadecimal, nor base64",
        hint="encode the bytes again in one of these",
    )


@rule("pef/unknown-currency", "warning", "value", bad='<money currency="NKR">12.50</money>', good="<real>1.5E3</real>")
def unknown_currency(exchange: Exchange) -> Findings:
    """A currency is a code of ISO 4217, present or past.

    The specification lists those codes, and the amount means nothing without one.
    """
    document = exchange.document
    if len(moneys := document.of_type("moneyType")):
        currencies = document.valid_attribute(moneys, "currency")
        unknown = currencies[document.values_where(currencies, lambda code: code not in CURRENCIES)]
        yield from document.at_values(
            unknown, "{value} is no currency of ISO 4217", "use an ISO 4217 code, such as `USD`"
        )
