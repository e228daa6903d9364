"""Generated files of every format. `pytest --hypothesis-profile long` runs these at length."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import meshlint
import samples
import tables
from support import CORPUS, found, rules

TABLES = [
    tables.simplex(2),
    tables.simplex(3),
    tables.simplex(4),
    tables.simplex(5),
    tables.cube(),
    tables.cube(separate=1),
]
# For each format, faults as a pattern and what replaces its group 1.
FAULTS = {
    "jvx": [(rb"<f>\d+ (\d+)", b"9999"), (rb"<p>(\S+)", b"1,5"), (rb"<p>(\S+)", b""), (rb"<f>(\d+)", b"-1")],
    "ndnet": [
        (rb"\n(\d+) \d+ \d+(?=\n)", b"9999"),
        (rb"\n(\S+\.\d+)", b"x"),
        (rb"\n2 (\d+)\n", b"9999"),
        (rb"\]\n(\d+)\n", b"3"),
    ],
    "ndfield": [(rb"\n(\d+\.\d+)", b"1D0"), (rb"\n(\d+\.\d+)", b"NULL"), (rb"\n\[(\d+)", b"77")],
    "ndpairs": [(rb"\n(\d+\.\d+)", b"1e9"), (rb"\n(\d+) [01]\n", b"999"), (rb" (\d+\.\d+)", b"")],
    "ndskl": [
        (rb"\n \d+ (\d+)(?=\n)", b"9999"),
        (rb"\n\d+ \d+ (8)\n", b"7"),
        (rb"\n\d+ \d+ (8)\n", b"12"),
        (rb"\n (4)\n", b"5"),
        (rb" 8\n (\S+)", b"-5"),
    ],
    "xit": [(rb"<s> [1-9]\d* (\d+)", b"99"), (rb"<s> (\d+)", b"77"), (rb"<inE> (\d+)", b"99"), (rb"<v> (\d+)", b"x")],
    "inmost": [
        (rb"\n[246] (\d+)", b"99999"),
        (rb"\n(4) ", b"5"),
        (rb"\{([^,]+)", b"x"),
        (rb"\{([^,]+,)", b""),
        (rb'Number="(\d+)', b"9999"),
    ],
    "pef": [
        (rb'refTo="(\w+)', b"nobody"),
        (rb"<month>(\d+)", b"13"),
        (rb'uom="#(m)', b"ft"),
        (rb'">(\d+\.\d+)', b"1,5"),
    ],
}
SMALL = sorted(path for path in CORPUS.glob("*/valid/*.*") if path.suffix != ".gz")


@st.composite
def sound(draw, format):
    if format == "xit":
        return draw(st.sampled_from(TABLES)).encode()
    return bytes(getattr(samples, format)(draw(st.integers(4, 60)), draw(st.integers(0, 1000))).data)


@pytest.mark.parametrize("format", FAULTS)
@given(data=st.data())
def test_a_sound_file_is_clean(format, data):
    report = meshlint.lint(data.draw(sound(format)))
    assert (report.format, report.diagnostics) == (format, ())


@pytest.mark.parametrize("format", FAULTS)
@given(data=st.data())
def test_one_fault_is_found_at_its_place(format, data):
    text, (pattern, replacement) = data.draw(sound(format)), data.draw(st.sampled_from(FAULTS[format]))
    start, end = data.draw(st.sampled_from([match.span(1) for match in re.finditer(pattern, text)]))
    errors = [
        one for one in meshlint.lint(text[:start] + replacement + text[end:]).diagnostics if one.severity == "error"
    ]
    assert 1 <= len(errors) <= 3
    assert text.count(b"\n", 0, start) + 1 in [one.location.line for one in errors]


@pytest.mark.parametrize("format", [*sorted(FAULTS.keys() - {"xit"}), "ndsurvey", "vtu", "legacy_vtk"])
def test_a_sound_file_with_hundreds_of_records_is_clean(format):
    data = bytes(getattr(samples, format)(400).data)
    assert rules(data, format=format if format == "ndsurvey" else None) == []


@pytest.mark.parametrize(
    ("format", "pattern", "replacement"),
    [(format, *fault) for format in sorted(FAULTS.keys() - {"xit"}) for fault in FAULTS[format]],
)
def test_among_hundreds_of_records_a_late_fault_is_found_at_its_place(format, pattern, replacement):
    text = bytes(getattr(samples, format)(400).data)
    start, end = [match.span(1) for match in re.finditer(pattern, text)][-2:][0]
    found = meshlint.lint(text[:start] + replacement + text[end:]).diagnostics
    assert [one.location.line for one in found if one.severity == "error"] == [text.count(b"\n", 0, start) + 1]


@pytest.mark.parametrize("format", FAULTS)
@given(data=st.data())
def test_no_cut_or_changed_byte_crashes(format, data):
    text = data.draw(sound(format) | st.sampled_from([path.read_bytes() for path in SMALL if path.parts[-3] == format]))
    at = data.draw(st.integers(0, len(text) - 1))
    byte = data.draw(
        st.binary(min_size=1, max_size=1) | st.sampled_from([bytes([sign]) for sign in b' \n<>"{(*,:#[&-.0'])
    )
    for damaged in (text[:at], text[:at] + byte + text[at + 1 :]):
        assert "internal/error" not in rules(damaged) + rules(damaged, format=format)


@given(data=st.data())
def test_changing_any_index_of_a_sound_table_is_caught(data):
    text = data.draw(st.sampled_from(TABLES))
    entry = data.draw(st.sampled_from(list(re.finditer(r"<s> [1-9]\d* ([\d ]+) <", text))))
    indices = entry[1].split()
    position = data.draw(st.integers(0, len(indices) - 1))
    indices[position] = data.draw(
        st.sampled_from([str(other) for other in range(text.count("<w>")) if str(other) != indices[position]])
    )
    (diagnostic,) = found((text[: entry.start(1)] + " ".join(indices) + text[entry.end(1) :]).encode())
    assert diagnostic[1] == text.count("\n", 0, entry.start()) + 1
