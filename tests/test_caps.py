"""Where work is capped, a file at the cap is judged whole, and one beyond it says that it was not."""

import pytest

import meshlint
from support import corpus, edited, rules

LANGUAGE = "inmost/valid/data-language.xml"


def network_fields(count):
    return b"ANDNET\n2\n1\n0 0\n[ADDITIONAL_DATA]\n" + b"".join(b"f%d\n0\n1\n" % field for field in range(count))


def network_blocks(count):
    return b"ANDNET\n2\n2\n0 0\n1 1\n" + b"1 1\n0 1\n" * count


def bad_values(count):
    return edited(LANGUAGE, "21.5 14", " ".join("x" + "_" * length for length in range(count)))


def bad_counts(count):
    return edited(LANGUAGE, "-1*(2*SetSize)", " ".join(f"1*({number}/0)" for number in range(count)))


def legacy_faults(count):
    arrays = b"".join(b"SCALARS a%d real\nLOOKUP_TABLE default\n1 2 3 4 5 6\n" % number for number in range(count))
    return corpus("vtk/valid/image.vtk") + b"POINT_DATA 6\n" + arrays


def legacy_arrays(count):
    arrays = b"".join(b"VECTORS a%d float\n0 0 0\n" % number for number in range(count))
    return b"# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\nPOINTS 1 float\n0 0 0\nPOINT_DATA 1\n" + arrays


def other_meshes(count):
    references = ", ".join(f"mesh{number}:Cell:1" for number in range(count))
    return edited(LANGUAGE, 'Type="Reference"', 'Type="RemoteReference"', "Cell:2, Node:9", references)


def image_pieces(count):
    return edited("vtkxml/valid/two-pieces.vti", "<Piece", '<Piece Extent="0 2 0 1 0 0"/>' * count + "<Piece")


@pytest.mark.parametrize(
    ("cap", "make", "within", "reason"),
    [
        ("disperse.network.data.MOST_FIELDS", network_fields, 6, "after 6 data fields"),
        (None, network_blocks, 99, "after 100 blocks of simplices"),
        ("inmost.language.MOST_REFUSALS", bad_values, 6, "after 6 different bad values in this content"),
        ("inmost.repetition.MOST_REFUSALS", bad_counts, 5, "after 6 different bad counts in this content"),
        ("vtk.legacy.sections.MOST_REFUSALS", legacy_faults, 6, "after 6 faults of syntax"),
        (None, other_meshes, 100, "after references to 100 different meshes"),
        ("vtk.xml.reader.MOST_ELEMENTS", image_pieces, 2, "since the file has over 6 elements"),
    ],
)
def test_a_cap_is_never_passed_in_silence(cap, make, within, reason, monkeypatch):
    def endings(count):
        return [one.message for one in meshlint.lint(make(count)).diagnostics if one.rule == "limit/check-ended"]

    if cap:
        monkeypatch.setattr(f"meshlint.formats.{cap}", 6)
    assert endings(within) == []
    (message,) = endings(within + 1)
    assert reason in message


@pytest.mark.parametrize(("arrays", "found"), [(13, []), (14, ["limit/check-ended"])])
def test_legacy_headers_are_read_up_to_a_number(arrays, found, monkeypatch):
    monkeypatch.setattr("meshlint.formats.vtk.legacy.sections.MOST_SECTIONS", 20)
    assert rules(legacy_arrays(arrays)) == found


@pytest.mark.parametrize(("length", "is_refused"), [(200, False), (201, True)])
def test_a_count_is_evaluated_up_to_a_length(length, is_refused):
    data = edited(LANGUAGE, "(2*SetSize)", "4".zfill(length))
    messages = [one.message for one in meshlint.lint(data).diagnostics]
    assert [message.endswith("is over 200 characters long") for message in messages] == [True] * is_refused


@pytest.mark.parametrize(("depth", "rule"), [(255, "xml/not-well-formed"), (256, "limit/nesting")])
def test_the_open_elements_of_a_broken_file_are_followed_up_to_a_depth(depth, rule):
    assert rules(b"<jvx-model>" + b"<a>" * depth) == [rule]


@pytest.mark.parametrize(
    ("key", "default", "most"),
    [
        ("file-size", 2_000_000_000, 2**31 - 2**16),
        ("cells", 250_000_000, 2**31 - 2**16),
        ("nesting", 256, 10_000),
        ("entity-expansion", 1024**2, 512 * 1024**2),
        ("token-length", 4096, 65_000),
    ],
)
def test_each_limit_has_its_default_and_its_range(key, default, most):
    def limit(**given):
        return meshlint.Config(limits=given).limits.model_dump(by_alias=True)[key]

    assert [limit(), limit(**{key: 1}), limit(**{key: most})] == [default, 1, most]
    for wrong in 0, most + 1, "1":
        with pytest.raises(ValueError, match=key):
            limit(**{key: wrong})
