"""A case on each side of the rules' bounds, and of the guards and caps."""

import re
from dataclasses import replace

import pytest

import meshlint
from meshlint.core.finding import MOST_FINDINGS_PER_RULE, Finding, capped
from meshlint.core.format import Context
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.run.checking import Job, check_path
from meshlint.run.fixing import repair
from meshlint.run.policy import Policy
from meshlint.text.decoding import decode
from support import CORPUS, corpus, edited, only, rules, write

TENT, SQUARE, HOUSE = "jvx/valid/tent.jvx", "ndnet/valid/square.a.NDnet", "inmost/valid/house.xml"


def colour(text):
    return edited(TENT, "</points>", f'<color type="rgb">{text}</color></points>')


def matrix(size):
    rows = "".join(f"<row>{' '.join('01'[row == column] for column in range(size))}</row>" for row in range(size))
    return edited(TENT, "</geometry>", f"<transform><modelMat>{rows}</modelMat></transform></geometry>")


def grid(values, sizes=None):
    return f"ANDFIELD\n[{sizes or len(values.split())}]\n{values}\n".encode()


def points(rows, box=""):
    width = len(rows[0].split())
    return "\n".join(["ANDFIELD COORDS", f"[{width} {len(rows)}]", *filter(None, [box]), *rows, ""]).encode()


def plane(height):
    return points(["0 0 0", "1 0 0", "0 1 0", f"0 0 {height}"])


def boxed(x):
    return points([f"{x} 1", "2 1", "1 2"], "BBOX [0 0] [4 4]")


def network(dimensions):
    return f"ANDNET\n{dimensions}\n1\n{' '.join('0' * dimensions)}\n".encode()


def flags(value):
    return corpus(SQUARE) + f"internal_vertex_flags\n0\n0 0 0 0 {value}\n".encode()


def pef(name, element):
    """Makes the valid file of a datatype, with another value in one element."""
    return lambda value: re.sub(
        rf"(<{element}\b[^>]*>)[^<]*".encode(), rf"\g<1>{value}".encode(), corpus(f"pef/valid/{name}.xml")
    )


def legacy(type):
    data = edited("vtk/invalid/duplicate-name.vtk", "zone 1 2 int", f"more 1 2 {type}")
    return lambda value: data.replace(b"\n3 4\n", f"\n3 {value}\n".encode())


def field_name(length):
    return edited(SQUARE, "field_value", "f" * length)


def columns(count):
    names, rest = " ".join(f"c{number}" for number in range(count - 3)), " 0" * (count - 3)
    return f"# px py pz {names}\n0 0 0{rest}\n1 0 0{rest}\n0 1 0{rest}\n0 0 1{rest}\n".encode()


def isovertices(count):
    return edited(
        "xit/valid/tetrahedron.xit",
        "<w>",
        "<w> <inF> 0 </inF> </w>" * (count - 6) + "<w>",
        "> 6 </numV",
        f"> {count} </numV",
    )


BOUNDS = [
    ("ndnet/field-name", field_name, 254, 255),
    ("xit/unsupported-size", isovertices, 256, 257),
    ("jvx/color-range", colour, "255 0 0", "256 0 0"),
    ("jvx/color-range", colour, "0 0 0", "-1 0 0"),
    ("jvx/color-range", colour, "1.0 0.0 0.0", "1.001 0.0 0.0"),
    ("jvx/color-range", colour, "0.0 0.0 0.0", "-0.001 0.0 0.0"),
    ("jvx/color-scale", colour, "1 0.5 0", "2 0.5 0"),
    ("jvx/small-matrix", matrix, 4, 3),
    ("jvx/impossible-num", lambda n: edited(TENT, 'faces num="4"', f'faces num="{n}"'), 2**31 - 1, 2**31),
    ("jvx/invalid-value", lambda n: edited(TENT, "<f>0 1 4", "<f>" + "0 " * n), 300, 301),
    ("ndfield/long-line", lambda n: grid("1 " * n), 1000, 1001),
    ("ndfield/unusable-sizes", lambda n: grid("1", "1 " * n), 20, 21),
    ("ndfield/outside-box", boxed, "-0.199", "-0.201"),
    ("ndfield/outside-box", boxed, "4.199", "4.201"),
    ("ndfield/missing-coords", lambda n: grid("\n".join(f"{row}.5 {row * row}.5" for row in range(n)), f"2 {n}"), 7, 8),
    ("disperse/flat-catalogue", plane, "4e-6", "5e-7"),
    ("disperse/flat-catalogue", lambda n: points(["0 0", "1 0", "0 1"][:n]), 3, 2),
    ("disperse/duplicate-point", lambda x: points(["1 0", f"{x} 0", "0 1"]), "1.00000012", "1.00000005"),
    ("disperse/dimensions", network, 1, 0),
    ("disperse/dimensions", network, 1000, 1001),
    ("ndnet/unsupported", network, 3, 4),
    ("ndnet/internal-flags", flags, 255, 256),
    ("ndnet/internal-flags", flags, 0, -1),
    ("ndnet/long-line", lambda n: edited(SQUARE, "\n2 4\n", "\n" + "2 4".ljust(n) + "\n"), 1022, 1023),
    ("ndnet/coordinate-range", lambda x: edited(SQUARE, "\n1 1\n", f"\n{x} 1\n"), "3.4e38", "3.41e38"),
    ("inmost/bad-repetition", lambda n: edited(HOUSE, "21.5 14", f"1*{n}"), 2**31 - 1, 2**31),
    ("pef/doubtful-time", pef("time", "uctOffset"), 12, 13),
    ("pef/doubtful-angle", pef("angle", "degree"), 89, 90),
    ("pef/doubtful-angle", pef("angle", "second"), 59.9, 60),
    ("pef/no-such-date", pef("date", "day"), 29, 30),
    ("pef/no-such-date", pef("date", "year"), 2000, 2100),
    ("vtk/value-range", legacy("unsigned_char"), 255, 256),
    ("vtk/value-range", legacy("unsigned_char"), 0, -1),
    ("vtk/value-range", legacy("short"), -32768, -32769),
    ("vtk/value-range", legacy("vtktypeint64"), 2**63 - 1, 2**63),
    ("vtk/value-range", legacy("vtktypeuint64"), 2**64 - 1, 2**64),
    ("xit/coordinate-not-even", lambda z: edited("xit/valid/tetrahedron.xit", "<c> 0 0 2", f"<c> 0 0 {z}"), 4, 3),
]


@pytest.mark.parametrize(("rule", "make", "within", "beyond"), BOUNDS, ids=[f"{one[0]}:{one[3]}" for one in BOUNDS])
def test_a_rule_stops_at_its_bound(rule, make, within, beyond):
    assert rule not in rules(make(within))
    assert rule in rules(make(beyond))


@pytest.mark.parametrize(("declination", "found"), [(90, []), (-90, []), (90.01, ["ndsurvey/coordinate-range"])])
def test_a_declination_reaches_the_pole(declination, found):
    data = f"# ra dec z\n1 {declination} 1\n2 3 2\n9 1 1\n5 8 3\n".encode()
    assert rules(data, format="ndsurvey") == found


@pytest.mark.parametrize("surplus", [0, 1, 5])
def test_capping_findings_loses_no_hit(surplus):
    findings = [Finding(str(at), Place(at, at), count=2) for at in range(MOST_FINDINGS_PER_RULE + surplus)]
    shown = capped(findings)
    assert [one.count for one in shown] == [2] * (MOST_FINDINGS_PER_RULE - 1) + [2 + 2 * surplus]
    assert [hit.message for one in shown for hit in one.hits()] == [one.message for one in findings]


@pytest.mark.parametrize(
    ("severity", "after", "is_kept"),
    [
        ("warning", b"", True),
        ("warning", b"E", False),
        ("error", b"E", True),
        ("warning", b"W", False),
        ("warning", b"\xef\xbb\xbf", False),
    ],
)
def test_a_fix_is_kept_only_if_it_helps(severity, after, is_kept):
    """The letter W is a fault that is fixed by writing `after`, and E is an error."""
    fixable, other = (Rule(id, level, "value", "", "", "", "") for id, level in (("a/w", severity), ("a/e", "error")))

    def read(source):
        context = Context(source)
        if b"W" in source.data:
            context.report(fixable, Finding("", Place(0, 1), fix=lambda source: replace(source, stored=after)))
        if b"E" in source.data:
            context.report(other, Finding("", Place(0, 1)))
        return context

    repaired, fixed = repair(read(decode(b"W")), read, Policy(meshlint.Config(), None, "a"))
    assert (repaired.source.data, fixed) == ((after, ("a/w",)) if is_kept else (b"W", ()))


@pytest.mark.parametrize(("count", "found"), [(100, []), (101, ["ndsurvey/column-name"])])
def test_a_catalogue_has_room_for_100_columns(count, found):
    assert rules(columns(count), format="ndsurvey") == found


LONG = "ab" * 2500


@pytest.mark.parametrize(
    ("data", "format"),
    [
        (edited("inmost/valid/data-language.xml", "0aFF", LONG), None),
        (edited("ndsurvey/valid/sky.txt", "name", LONG), "ndsurvey"),
        (edited("vtk/valid/roof.vtk", "A roof", LONG), None),
    ],
    ids=["bytes", "a column", "a title"],
)
def test_the_limit_on_a_number_does_not_hold_for_a_word(data, format):
    assert "limit/token-length" not in rules(data, format=format)


def test_the_limit_on_a_number_holds_among_data():
    assert rules(edited(HOUSE, "21.5", "1" * 5000)) == ["limit/token-length"]


@pytest.mark.parametrize(("noise", "last", "is_flat"), [(1e-7, 0, True), (0, 1, False)])
def test_all_points_of_a_large_catalogue_decide_whether_it_is_flat(noise, last, is_flat):
    rows = [f"{step / 399} {noise * (step % 2)}" for step in range(399)] + [f"1 {last}"]
    assert ("disperse/flat-catalogue" in rules(points(rows))) == is_flat


def test_a_second_line_that_is_too_long_is_broken_after_each_thousand(tmp_path):
    write(tmp_path, {"a.ND": grid("1 " * 1500 + "\n" + "2 " * 2001)})
    check_path(Job("a.ND", tmp_path / "a.ND", meshlint.Config(), fix="write"))
    lines = (tmp_path / "a.ND").read_text().splitlines()[2:]
    assert [len(line.split()) for line in lines] == [1000, 500, 1000, 1000, 1]


@pytest.mark.parametrize(("spare", "found"), [(0, []), (-1, ["inmost/unchecked-include"])])
def test_a_mesh_and_what_it_includes_share_one_limit(spare, found):
    size = len(corpus("inmost/valid/included.xml") + corpus("inmost/valid/parts/heat.txt")) + spare
    assert rules(CORPUS / "inmost/valid/included.xml", config=meshlint.Config(limits={"unpacked-size": size})) == found


@pytest.mark.parametrize(("header", "is_advised"), [("ra dec", True), ("px,py", True), ("ra z", False)])
def test_a_catalogue_is_recognised_by_two_columns(header, is_advised):
    assert ("--format ndsurvey" in only(f"{header}\n1 2\n".encode()).hint) == is_advised
