"""What users read: every diagnostic says what to do, and the examples of `explain` are true."""

import random
import re

import pytest

import meshlint
from case_files import FILES as FILES_OF_CASES
from case_files import cases_in
from meshlint.formats import registry
from support import CORPUS, edited, only

FILES = sorted(path for path in CORPUS.glob("*/*valid/*") if path.is_file() and path.suffix not in (".toml", ".xsd"))
FILES = [path for path in FILES if path.name != "expected.txt" and path.stat().st_size < 20_000]
STAND_INS = [b"", b"0", b"1", b"7", b"-1", b"99", b"0.5", b"nan", b"x", b"1 1", b"\n", b"1e99", b"<", b'"']


def words(text):
    return set(re.findall(r"[a-z]+", text.lower()))


def unhelpful(diagnostics):
    return sorted(
        {
            (one.rule, one.message, one.hint)
            for one in diagnostics
            if words(one.hint or "") <= words(one.message) and not (one.hint or "").startswith(("write", "did you"))
        }
    )


def lint_as(path, data):
    settings = next(folder / "meshlint.toml" for folder in path.parents if (folder / "meshlint.toml").exists())
    config = meshlint.Config.load(settings)
    return meshlint.lint(data, format=meshlint.lint(path).format, config=config).diagnostics


def damaged(count, seed):
    """The diagnostics of corpus files in which a word or a line was replaced."""
    chance = random.Random(seed)
    for path in chance.choices(FILES, k=count):
        data = path.read_bytes()
        if pieces := list(re.finditer(chance.choice([rb"[\w.+-]+", rb"[0-9.]+", rb".*\n"]), data)):
            piece = chance.choice(pieces)
            stand_in = chance.choice([*STAND_INS, b"", piece[0] * 2, chance.choice(pieces)[0]])
            yield from lint_as(path, data[: piece.start()] + stand_in + data[piece.end() :])


def test_every_diagnostic_of_the_corpus_has_a_hint_that_adds_to_its_message():
    diagnostics = [one for file in meshlint.lint_paths(FILES).files for one in file.diagnostics]
    assert len(diagnostics) > 400
    assert unhelpful(diagnostics) == []


@pytest.mark.slow
def test_so_has_every_diagnostic_of_the_cases():
    assert [case.title for file in FILES_OF_CASES for case in cases_in(file) if "hint: None" in case.expected] == []


@pytest.mark.slow
def test_so_has_every_diagnostic_of_a_file_that_was_damaged_at_random():
    diagnostics = list(damaged(400, seed=1))
    assert len(diagnostics) > 400
    assert unhelpful(diagnostics) == []
    assert "internal/error" not in {one.rule for one in diagnostics}


def test_programs_are_named():
    texts = [f"{rule.summary} {rule.why}" for rule in registry.rules().values()]
    texts += [path.read_text("utf-8") for path in CORPUS.glob("*/invalid/expected.txt")]
    assert [text for text in texts if re.search(r"\b[Tt]he reader\b", text)] == []


def test_no_other_unit_is_suggested():
    assert "`#m`" not in only(edited("pef/valid/quantity.xml", '"#m"', '"#mm"')).hint


def spelt_out(example):
    unseen = {"TAB": "\t", "blank": " ", "CR": "\r", "LF": "\n", "NUL": "\0", "byte order mark": "\ufeff"}
    return re.sub(f"<({'|'.join(unseen)})>", lambda name: unseen[name[1]], example)


def examples_in_the_corpus():
    """The rules whose good example stands in a valid file, each with that file made into the bad example."""
    valid = {path: path.read_bytes() for path in FILES if path.parent.name == "valid"}
    for rule in registry.rules().values():
        good, bad = (spelt_out(text).encode().split(b"\n...\n") for text in (rule.good, rule.bad))
        homes = [path for path, data in valid.items() if all(part in data for part in good)]
        spoilt = []
        for path in (path for path in homes if rule in registry.formats()[format_of(path)].rules):
            data = valid[path]
            for old, new in zip(good, bad, strict=False):
                data = data.replace(old, new, 1)
            spoilt.append((path, data))
        if spoilt and len(good) == len(bad) and not re.search(r"<(byte E9|NUL|2,000)", rule.bad):
            yield pytest.param(rule.id, spoilt, id=rule.id)


def format_of(path):
    return {"file": "jvx", "xml": "jvx"}.get(path.parts[-3], path.parts[-3])


EXAMPLES = list(examples_in_the_corpus())


def test_many_examples_come_from_the_corpus():
    assert len(EXAMPLES) >= 100


@pytest.mark.parametrize(("rule", "spoilt"), EXAMPLES)
def test_a_bad_example_in_place_of_the_good_one_breaks_its_rule(rule, spoilt):
    assert any(rule in {one.rule for one in lint_as(path, data)} for path, data in spoilt)
