"""Behaviour of single formats that a corpus file's one line cannot show."""

import re

import pytest

import meshlint
import samples
import tables
from support import CORPUS, corpus, edited, found, only, rules, run, write

TENT, LISTS, HOUSE = "jvx/valid/tent.jvx", "jvx/valid/every-list.jvx", "inmost/valid/house.xml"


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("jvx/invalid/counted-from-one.jvx", "they must start at 0"),
        ("jvx/invalid/invalid-value.jvx", "decimal comma"),
        ("ndfield/invalid/coords-sizes.a.ND", "write `[3 4]`"),
        ("ndfield/invalid/decimal-comma.a.ND", "decimal comma"),
        ("ndfield/invalid/id-column.a.ND", "looks like an id"),
        ("ndfield/invalid/no-brackets.a.ND", "in brackets"),
        ("inmost/invalid/bad-reference.xml", "did you mean `Cell`?"),
        ("pef/invalid/instance-ref.unresolved-reference.xml", "did you mean `well7`?"),
        ("pef/invalid/quantity.unresolved-unit.xml", "add this unit to `UomBlock`"),
    ],
)
def test_a_hint_names_the_likely_cause(name, hint):
    assert hint in only(corpus(name)).hint


def test_a_wrong_count_names_where_the_data_runs_out():
    for name, line in ("ndnet/invalid/vertex-count.a.NDnet", 11), ("ndskl/invalid/point-count.a.NDskl", 25):
        assert [related.location.line for related in only(corpus(name)).related] == [line]


def test_each_geometry_has_its_own_points():
    assert (
        only(edited(LISTS, "<l>0 1 2 0", "<l>0 1 3 0")).message
        == "line 0 names point 3, but the points are numbered 0 to 2"
    )


def test_lists_that_agree_with_each_other_are_one_fault():
    diagnostic = only(edited(LISTS, 'faces num="4"', "faces", "<f>3 0 4</f>\n", ""))
    assert diagnostic.message == "4 back colours for 3 faces; there must be one for each"
    assert len(diagnostic.related) == 4


def test_a_moebius_strip_is_not_miswound():
    strip = "".join(f"<f>{first} {(first + 1) % 5} {(first + 2) % 5}</f>" for first in range(5))
    assert rules(edited(TENT, 'num="4"', "", "<f>0 1 4</f>\n<f>1 2 4</f>\n<f>2 3 4</f>\n<f>3 0 4</f>", strip)) == []


def test_pairs_may_be_infinite():
    assert rules(edited("ndpairs/valid/two-types.ASCIIpairs", "1.5 4", "1.5 inf")) == []


def test_a_network_that_ends_after_its_count():
    assert only(b"ANDNET\n2\n5\n").message == "5 vertices are declared, but 0 are listed"


def test_a_year_of_many_digits_is_an_invalid_date():
    assert rules(edited("xit/valid/cube.xit", "2024", "9" * 30)) == ["xit/invalid-value"]


def test_a_crack_blames_the_one_entry_that_differs():
    ours, theirs = (tables.cube(separate=state).split("<s>") for state in (0, 1))
    ours[1 + 0b01100000] = theirs[1 + 0b01100000]
    assert only("<s>".join(ours).encode()).message.startswith("entry 96 (vertices 5 and 6 positive) and entry")


def test_data_that_agree_with_each_other_are_one_fault():
    more = '<DataSet TagName="HEAT"><![CDATA[ 1 2 3 ]]></DataSet>\n' * 4
    (error,) = (
        one for one in meshlint.lint(edited(HOUSE, "</Data>", more + "</Data>")).diagnostics if one.severity == "error"
    )
    assert error.count == 4


def test_a_duplicate_set_is_not_also_a_broken_tree():
    line = '<Set Name="HOUSE" Size="0" Child="1"><![CDATA[ ]]></Set>\n'
    assert rules(edited(HOUSE, "<Sets>\n", "<Sets>\n" + line)) == ["inmost/duplicate-name"]


def test_a_fault_in_an_included_file_names_that_file(tmp_path):
    write(tmp_path, {"a.xml": corpus("inmost/valid/included.xml"), "parts/heat.txt": "<![CDATA[\n21.5\n  x14\n]]>"})
    diagnostic = only(tmp_path / "a.xml")
    assert (diagnostic.rule, diagnostic.location.line) == ("inmost/bad-value", 34)
    assert diagnostic.message.endswith("(in parts/heat.txt:3:3)")


def test_unread_content_causes_no_other_finding():
    nodes = corpus(HOUSE).decode().split("<Nodes")[1].split("</Nodes>")[0]
    assert rules(edited(HOUSE, nodes, ' Number="9" Include="nodes.txt">')) == ["inmost/unchecked-include"]
    assert rules(b'<ParallelMesh><Mesh Include="mesh.txt"/></ParallelMesh>') == ["inmost/unchecked-include"]


def test_a_bad_token_inside_30_mb_of_cdata():
    line = "0.123456 0.234567 0.345678\n"
    data = (
        f"<ParallelMesh><Mesh><Nodes><![CDATA[\n{line * 1_000_000}0.5 0.5 "
        f"O.5\n{line * 150_000}]]></Nodes><Cells/></Mesh></ParallelMesh>"
    )
    assert found(data.encode()) == [("inmost/bad-value", 1_000_002, 9)]


def test_attribute_names_of_inmost_ignore_case():
    assert found(edited(HOUSE, 'Number="2"', 'NUMBER="3"')) == [("inmost/number-mismatch", 17, 22)]


def test_pef_is_read_under_any_prefix():
    data = (
        bytes(samples.pef(3).data)
        .replace(b"</", b"\0")
        .replace(b"\n<", b"\n<p:")
        .replace(b"><", b"><p:")
        .replace(b"\0", b"</p:")
    )
    assert rules(data.replace(b"xmlns=", b"xmlns:p=")) == []


def test_the_pef_model_option(tmp_path):
    write(tmp_path, {"a.xml": corpus("pef/valid/string.xml")})
    assert run("a.xml", cwd=tmp_path).returncode == 0
    assert (
        "pef/model-datatype"
        in run("--pef-model", CORPUS / "pef/invalid/with-model/model.xsd", "a.xml", cwd=tmp_path).stdout
    )


def test_a_pef_model_loads_from_local_files_only(tmp_path):
    write(
        tmp_path,
        {
            "model.xsd": edited(
                "pef/invalid/with-model/model.xsd", "../../../../schemas/pef.xsd", "http://model.invalid/more.xsd"
            )
        },
    )
    with pytest.raises(meshlint.ConfigError, match="nothing is fetched"):
        meshlint.lint(
            corpus("pef/valid/real.xml"), config=meshlint.Config(options={"pef-model": tmp_path / "model.xsd"})
        )


def test_a_missing_marker_is_traced_to_its_section():
    (related,) = only(edited("ndskl/valid/ridge.a.NDskl", "[FILAMENTS]\n", "")).related
    assert related.location.line == 25


def test_stale_pairs_without_the_mark_are_no_error():
    stale = [text for line in ("9 0 0", "7 3 0", "6 4 1", "4 1 0") for text in (line, f"{line[0]} 17 0")]
    assert rules(edited("ndskl/valid/ridge.a.NDskl", *stale)) == ["ndskl/persistence-pair"]


def test_a_schema_hint_may_have_any_prefix():
    hint = '<isotable xmlns:s="http://www.w3.org/2001/XMLSchema-instance" s:noNamespaceSchemaLocation="xit.xsd">'
    assert rules(edited("xit/valid/cube.xit", "<isotable>", hint)) == []


def test_only_0x_starts_a_hexadecimal_number():
    assert rules(b"ANDFIELD\n[2 1]\n0x1p-2 1\n") == []
    assert rules(b"ANDFIELD\n[2 1]\n1x1p-2 1\n") == ["disperse/not-a-number"]


@pytest.mark.parametrize(
    "path", sorted([*CORPUS.glob("nd*/valid/*.a.ND?*"), *CORPUS.glob("ndpairs/valid/*")]), ids=lambda path: path.name
)
def test_any_whole_number_of_disperse_may_have_a_plus_sign(path):
    data, format = path.read_bytes(), path.parts[-3]
    starts = [number.start() for number in re.finditer(rb"(?<=\s)\d+(?=\s)", data)]
    assert starts
    assert [at for at in starts if not meshlint.lint(data[:at] + b"+" + data[at:], format=format).ok] == []


def test_empty_connections_that_declare_a_record_are_a_wrong_count():
    empty = '<Faces><Connections Number="1" Type="Nodes"><![CDATA[ ]]></Connections></Faces><Cells'
    assert only(edited(HOUSE, "<Cells", empty)).message == "1 face is declared, but 0 are listed"


def test_crlf_harms_only_the_strings_of_legacy_vtk():
    numbers = corpus("vtk/invalid/duplicate-name.vtk").replace(b"zone 1 2 int", b"more 1 2 int")
    strings = numbers.replace(b"int\n3 4", b"string\nwall\ninlet")
    assert rules(numbers.replace(b"\n", b"\r\n")) == rules(strings) == []
    assert rules(strings.replace(b"\n", b"\r\n")) == ["vtk/encoding"]


def test_a_no_break_space_is_made_visible():
    assert only(edited("vtk/valid/tetrahedra.vtk", "vtk Data", "vtk\xa0Data"), format="vtk").message.count(r"\xa0") == 1


def test_a_catalogue_with_a_name_too_many_is_told_to_drop_it():
    assert only(b"# px py pz id\n1 2 3\n4 5 6\n", format="ndsurvey").hint.startswith("name just the columns")


@pytest.mark.parametrize(("name", "found"), [("site", ["pef/dimension-mismatch"]), ("other", [])])
def test_pef_systems_that_are_spelt_out_alike_are_one_system(name, found):
    def location(system, blank, dimensions):
        key = f'<key name="identifier"><string>{system}</string></key>'
        values = '<value uom="#m">1</value>' * dimensions
        return (
            f'<MEASUREMENT id="m{next(numbers)}"><data_value><location><coordinateSystem>'
            f'<instance instanceType="local_system">{blank}{key}</instance></coordinateSystem>'
            f"<coordinates>{values}</coordinates></location></data_value></MEASUREMENT>"
        )

    numbers = iter(range(3))
    more = location("site", "", 3) + location("site", "", 3) + location(name, "\n", 2)
    assert rules(edited("pef/valid/location.xml", "</ExchangeData>", f"{more}</ExchangeData>")) == found


@pytest.mark.parametrize(("ending", "is_blank_line"), [(b" ", False), (b" \n", True)])
def test_blanks_at_the_end_of_a_network_are_a_line_only_with_a_line_end(ending, is_blank_line):
    assert ("ndnet/blank-line" in rules(b"ANDNET\n2\n0\n" + ending)) == is_blank_line


@pytest.mark.parametrize("location", ["absent/PEF.xsd", "absent/PEFTypes.xsd", "http://www.posc.org/pef/types"])
def test_a_pef_model_gets_the_shipped_types_wherever_it_looks_for_them(location, tmp_path):
    folder = CORPUS / "pef/invalid/with-model"
    write(tmp_path, {"model.xsd": edited(folder / "model.xsd", "../../../../schemas/pef.xsd", location)})
    moved, original = (meshlint.Config(options={"pef-model": one / "model.xsd"}) for one in (tmp_path, folder))
    data = min(folder.glob("*.xml")).read_bytes()
    assert found(data, config=moved) == found(data, config=original) != []
