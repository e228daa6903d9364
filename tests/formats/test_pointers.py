"""In the text formats, a diagnostic's pointer names the section and the record."""

import pytest

import meshlint
from support import edited

SKELETON, NETWORK = "ndskl/valid/ridge.a.NDskl", "ndnet/valid/square.a.NDnet"


@pytest.mark.parametrize(
    ("name", "old", "new", "pointer"),
    [
        (SKELETON, "[8,4]", "[8,x]", "/header"),
        (SKELETON, "2 0 1 9", "2 x 1 9", "/points/0"),
        (SKELETON, "1 2 1.5 4", "1 x 1.5 4", "/points/3"),
        (SKELETON, "1 0.8", "1 x", "/filaments/0"),
        (SKELETON, " 8 1\n", " 8 x\n", "/filaments/3"),
        (SKELETON, "308 9", "308 x", "/point-data/0"),
        (SKELETON, "\n3 4\n", "\n3 x\n", "/point-data/3"),
        (SKELETON, "6.5", "x", "/sample-data/1"),
        (NETWORK, "\n2 2\n", "\n2 x\n", "/vertices/2"),
        (NETWORK, "2 3 4", "2 3 9", "/simplices-2/2"),
        (NETWORK, "0.75", "x", "/data/0/2"),
        ("ndfield/valid/grid.a.ND", "0.5", "x", "/values/0"),
        ("ndfield/valid/grid.a.ND", "3.5", "x", "/values/3"),
        ("ndpairs/valid/two-types.ASCIIpairs", "0.75", "x", "/pairs"),
        ("ndsurvey/valid/box.txt", "0 0 0", "x 0 0", "/points/0"),
        ("ndsurvey/valid/box.txt", "0 1 0", "0 x 0", "/points/2"),
        ("ndsurvey/valid/box.txt", "pz\n", "pz\n# comment\n", "/points"),
    ],
)
def test_a_pointer(name, old, new, pointer):
    (diagnostic,) = meshlint.lint(edited(name, old, new), format=name.split("/")[0]).diagnostics
    assert diagnostic.location.pointer == pointer
