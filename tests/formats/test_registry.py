"""Plug-ins that cannot be loaded, or that clash with a format that exists."""

import re
import sys

import pytest

from meshlint.data.rules import mesh_rules
from meshlint.formats import registry
from support import write


@pytest.mark.parametrize(
    ("source", "says"),
    [
        ("raise ImportError('no library')", "`aaa:FORMAT` cannot be loaded: no library"),
        ("FORMAT = 3", "`aaa:FORMAT` is not a `meshlint.plugin.Format`"),
        (
            "import copy; from meshlint.formats import jvx; FORMAT = copy.copy(jvx.FORMAT)",
            "`aaa:FORMAT` defines the format `jvx`, which exists already",
        ),
    ],
)
def test_a_faulty_plug_in_is_the_one_that_is_named(tmp_path, monkeypatch, source, says):
    entry_points = "[meshlint.formats]\naaa = aaa:FORMAT\n"
    write(tmp_path, {"aaa.py": source, "aaa-1.dist-info/entry_points.txt": entry_points})
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(registry.PluginError, match=re.escape(says)):
        registry._installed.__wrapped__()
    sys.modules.pop("aaa", None)


@pytest.mark.parametrize("arguments", [{"without": ["flat"]}, {"choices": {"flat": None}}])
def test_a_plug_in_cannot_name_a_mesh_rule_that_does_not_exist(arguments):
    with pytest.raises(ValueError, match="there is no mesh rule 'flat'"):
        mesh_rules("mine", lambda _: [], **arguments)
