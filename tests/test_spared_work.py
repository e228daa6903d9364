"""Short cuts change no result, so only this shows that they are still taken: certain functions never run."""

import subprocess
import sys
import threading

import pytest

import meshlint
from large_ways import treat_as_large
from support import CORPUS, corpus, edited


def functions_run_by(source):
    """Their names, such as `Tokens.scan`, in the second check of a file, when all is loaded."""
    names = set()

    def note(frame, event, _):
        if event == "call" and "meshlint" in frame.f_globals.get("__name__", ""):
            names.add(frame.f_code.co_qualname.replace(".<locals>", ""))

    meshlint.lint(source)
    threading.setprofile(note)
    sys.setprofile(note)
    try:
        meshlint.lint(source)
    finally:
        sys.setprofile(None)
        threading.setprofile(None)
    return names


FOR_LARGE_INPUT = "_scan_buffer convert hashes _positions_in _looked_up _Runs.__init__ has_text.check_block _shared"
FOR_SMALL_INPUT = "_scan_few _all_fit"


def test_a_small_file_is_spared_the_ways_for_large_ones_and_the_other_way_round(monkeypatch):
    tent, for_large, for_small = CORPUS / "jvx/valid/tent.jvx", {*FOR_LARGE_INPUT.split()}, {*FOR_SMALL_INPUT.split()}
    as_small = functions_run_by(tent)
    treat_as_large(monkeypatch)
    as_large = functions_run_by(tent)
    assert for_small <= as_small and not for_large & as_small
    assert for_large <= as_large and not for_small & as_large


@pytest.mark.parametrize(
    ("name", "old", "new", "function"),
    [
        ("inmost/valid/house.xml", "6 7 8", "6 7 9", "index_range"),
        ("ndskl/valid/ridge.a.NDskl", "3 0 3", "3 0 4", "_FilamentFinder.recover"),
        ("ndfield/valid/points.a.ND", "1.5", "x", "flaws_of"),
        ("vtk/valid/tetrahedra.vtk", "2 3 4", "2 3 5", "out_of_range"),
        ("vtk/valid/roof.vtk", "2 8\n3 0 1 2", "2 9\n4 0 1 2 2", "follow_counts"),
        ("xit/valid/tetrahedron.xit", "<v> 2 3", "<v> 2 4", "index_range"),
        ("inmost/valid/triangle-2d.xml", "2 2 0", "3 2 0 1", "follow_counts"),
        ("jvx/valid/tent.jvx", "<f>1 2 4", "<f>0 1 4", "duplicate_keys"),
    ],
)
def test_a_sound_file_is_spared_what_only_a_fault_needs(name, old, new, function):
    assert function in functions_run_by(edited(name, old, new)) - functions_run_by(corpus(name))


def test_plain_coordinates_are_read_without_the_data_language():
    plain = b"<ParallelMesh><Mesh><Nodes><![CDATA[ 0 0.5 1e3 ]]></Nodes><Cells/></Mesh></ParallelMesh>"
    assert "patterns_of" in functions_run_by(plain.replace(b"1e3", b"1*1")) - functions_run_by(plain)


def test_long_runs_of_comments_are_taken_out_in_bulk():
    short, long = (edited("jvx/valid/tent.jvx", "<title>", "<!-- a -->" * count + "<title>") for count in (2, 300))
    assert "comments_from" in functions_run_by(long) - functions_run_by(short)


def test_importing_builds_no_validator():
    program = """
import meshlint.cli.app, meshlint.run.baseline, pydantic
def below(model): return [model, *(one for child in model.__subclasses__() for one in below(child))]
ours = [model for model in below(pydantic.BaseModel) if model.__module__.startswith("meshlint")]
print(len(ours) > 10, [model.__name__ for model in ours if model.__pydantic_complete__])
print(all(model.model_config["frozen"] for model in ours))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "True []\nTrue\n"
