"""The bounds of PEF's dates, times, angles and numbers."""

import calendar
import re

import pytest

import meshlint
from support import ROOT, corpus, only, rules


def holding(value):
    return re.sub(rb"(?s)(?<=<data_value>).*(?=</data_value>)", value.encode(), corpus("pef/valid/quantity.xml"))


def parts(name, **values):
    return f"<{name}>{''.join(f'<{part}>{value}</{part}>' for part, value in values.items())}</{name}>"


def angle(degrees, direction, **rest):
    children = parts("dms", **rest).removeprefix("<dms>")
    return f'<angle><dms><degree direction="{direction}">{degrees}</degree>{children}</angle>'


def messages(value):
    return [one.message for one in meshlint.lint(holding(value)).diagnostics]


@pytest.mark.parametrize(
    ("year", "month"),
    [*((2001, month) for month in range(1, 13)), (2004, 4), (2002, 2), (2004, 2), (1900, 2), (2000, 2)],
)
def test_a_month_ends_as_in_the_calendar(year, month):
    last = calendar.monthrange(year, month)[1]
    assert messages(parts("date", year=year, month=month, day=last)) == []
    if last < 31:
        wanted = f"there is no day {last + 1} in {calendar.month_name[month]} {year}, which has {last}"
        assert messages(parts("date", year=year, month=month, day=last + 1)) == [wanted]


@pytest.mark.parametrize(
    ("sound", "faulty", "problem"),
    [
        (parts("date", year="0001", month=1, day=1), parts("date", year="0000", month=1, day=1), "no year `0000`"),
        (
            parts("time", hour=1, minute=1, second=60, uctOffset=0),
            parts("time", hour=1, minute=1, second=60.5, uctOffset=0),
            "stops at 60",
        ),
        (*(parts("time", hour=1, minute=1, second=1, uctOffset=hours) for hours in (12, 13)), "stops at 12"),
        (parts("daytimeinterval", hourInterval=1), parts("daytimeinterval", hourInterval=0), "to be positive"),
        (*(parts("daytimeinterval", secondInterval=seconds) for seconds in (0, -0.5)), "to be positive"),
        (parts("daytimeinterval", dayInterval=1), parts("daytimeinterval"), "has no parts"),
        (angle(90, "N", minute=0, second=0), angle(90, "S", minute=0, second=0.5), "over the 90 of the pole"),
        (angle(89, "N", minute=59, second=59.99), angle(90, "N", minute=1, second=0), "over the 90 of the pole"),
        (angle(180, "E", minute=0, second=0), angle(180, "W", minute=0, second=0.5), "over 180"),
        (angle(1, "E", minute=0, second=59.9), angle(1, "E", minute=0, second=60), "a whole minute"),
        (angle(1, "E", minute=0, second=0), angle(1, "E", minute=0), "lacks its minutes or seconds"),
        (*(parts("rational", numerator=1, denominator=below) for below in (1, 0)), "the denominator is `0`"),
        (*(parts("ratio", numerator=1, denominator=below) for below in (-1, 0)), "the denominator is `0`"),
        (parts("complex", modulus=0, angle=1), parts("complex", modulus=-0.5, angle=1), "is negative"),
        ("<boolean>true</boolean>", "<boolean>true </boolean>", "has blanks around"),
        ("<boolean>true</boolean>", "<boolean> true</boolean>", "has blanks around"),
        ("<binary>0A ff</binary>", "<binary>0A f!</binary>", "is neither a bit literal"),
        ('<money currency="DEM">1</money>', '<money currency="DMK">1</money>', "is no currency"),
        ('<money currency="EUR">1</money>', "<money>1</money>", "has no `currency`"),
    ],
)
def test_each_side_of_a_bound(sound, faulty, problem):
    assert messages(sound) == []
    (message,) = messages(faulty)
    assert problem in message


@pytest.mark.parametrize(("size", "is_large"), [(3 * 2**20 - 1, False), (3 * 2**20, True)])
def test_the_advised_size(size, is_large):
    found = meshlint.lint(holding("<real>1</real>").ljust(size), config=meshlint.Config(show_notes=True)).diagnostics
    assert [one.rule for one in found] == ["pef/large-file"] * is_large


@pytest.mark.parametrize("slip", ["xell_0500", "well_0500x"])
def test_among_many_ids_a_slip_at_either_end_is_recognised(slip):
    wells = "".join(f'<WELL id="well_{number:04}"><depth><real>1</real></depth></WELL>' for number in range(1000))
    source = holding(f'<instance-ref refTo="{slip}"/>').replace(b"</ExchangeData>", f"{wells}</ExchangeData>".encode())
    assert "`well_0500`" in only(source).hint


MODEL = """<s:schema xmlns:s="http://www.w3.org/2001/XMLSchema" xmlns:pef="http://www.posc.org/pef"
targetNamespace="http://www.posc.org/pef" elementFormDefault="qualified"><s:include schemaLocation="{pef}"/>
<s:element name="MEASUREMENT" substitutionGroup="pef:ENTITY"><s:complexType><s:complexContent>
<s:extension base="pef:entityType"><s:sequence><s:element name="data_value"><s:complexType><s:sequence>
<s:element name="real" type="s:double" maxOccurs="{most}"/>
</s:sequence></s:complexType></s:element></s:sequence></s:extension></s:complexContent></s:complexType></s:element>
</s:schema>"""


@pytest.mark.parametrize(("most", "found"), [(1, ["pef/model-datatype"]), (2, []), ("unbounded", [])])
def test_a_model_says_which_attributes_are_aggregates(most, found, tmp_path):
    (tmp_path / "model.xsd").write_text(MODEL.format(pef=(ROOT / "schemas/pef.xsd").as_uri(), most=most))
    config = meshlint.Config(options={"pef-model": str(tmp_path / "model.xsd")})
    assert rules(holding("<real>1</real><real>2</real>"), config=config) == found
