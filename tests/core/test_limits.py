"""Hostile files end with a short error. Those that could exhaust memory run under a cap on the address space."""

import gzip
import socket

import pytest

import meshlint
from support import SOUND, corpus, edited, rules, run, write

resource = pytest.importorskip("resource")

TENT, HOUSE, NET = "jvx/valid/tent.jvx", "inmost/valid/house.xml", "ndnet/valid/square.a.NDnet"
ENTITIES = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(11))
HUGE = str(10**15)
HOSTILE = {
    "entity bomb": lambda: edited(
        TENT, "<jvx-model>", f'<!DOCTYPE a [<!ENTITY e0 "ha">{ENTITIES}]><jvx-model>', "Tent", "&e11;"
    ),
    "gzip bomb": lambda: gzip.compress(SOUND) + gzip.compress(b" " * (1 << 24)) * 200,
    "nesting": lambda: edited(TENT, "Tent", "<a>" * 200_000 + "</a>" * 200_000),
    "vertex count": lambda: edited(NET, "\n5\n", f"\n{HUGE}\n"),
    "num": lambda: edited(TENT, 'num="4"', f'num="{HUGE}"'),
    "sizes": lambda: edited("ndfield/valid/grid.a.ND", "[3 2]", f"[{HUGE} {HUGE}]"),
    "samples": lambda: edited("ndskl/valid/ridge.a.NDskl", "3 0 3\n", f"3 0 {HUGE}\n"),
    "descriptor": lambda: edited("pef/valid/line.xml", 'count="3"', f'count="{HUGE}"'),
    "repetition": lambda: edited(HOUSE, "21.5 14", "1*999999999999"),
    "long index": lambda: edited(NET, "0 1 4", "0 1 " + "4" * 5000),
    "bad numbers": lambda: edited(HOUSE, "21.5", " ".join(f"{number}x" for number in range(1_000_000))),
}


@pytest.mark.parametrize("name", HOSTILE)
def test_a_hostile_file_ends_with_a_short_error(tmp_path, name):
    write(tmp_path, {"file": HOSTILE[name]()})
    done = run("file", cwd=tmp_path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30)))
    assert done.returncode == 1
    assert len(done.stdout) < 2000 and "not enough memory" not in done.stdout


def test_a_long_number_in_a_header_is_a_limit_error():
    assert rules(edited("ndfield/valid/grid.a.ND", "[3 2]", f"[{'3' * 5000} 2]")) == ["limit/token-length"]


def test_nothing_is_fetched_or_read(tmp_path):
    write(tmp_path, {"secret.txt": "SECRET"})
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/x"
        doctype = f'<!DOCTYPE a SYSTEM "{url}" [<!ENTITY s SYSTEM "{(tmp_path / "secret.txt").as_uri()}">]>'
        hint = f'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="{url}"'
        write(
            tmp_path,
            {
                "in/a.jvx": edited(
                    TENT, "<jvx-model>", f"{doctype}<jvx-model {hint}>", "0 0 0", "&s; 0 0", 'dim="3"', 'dim="x"'
                )
            },
        )
        (tmp_path / "in/link.txt").symlink_to(tmp_path / "secret.txt")
        for number, include in enumerate(["../secret.txt", tmp_path / "secret.txt", "link.txt", url]):
            write(
                tmp_path,
                {
                    f"in/{number}.xml": corpus("inmost/valid/included.xml").replace(
                        b"parts/heat.txt", str(include).encode()
                    )
                },
            )
        done = run("in", cwd=tmp_path)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
    assert "SECRET" not in done.stdout
    assert (done.stdout.count("xml/unread-entity"), done.stdout.count("inmost/unchecked-include")) == (1, 4)


def test_a_cap_on_bad_values_is_named_and_blames_no_good_one(monkeypatch):
    monkeypatch.setattr("meshlint.xml.xsd.values._MOST_REFUSED", 3)
    flags = "".join(f'<geometry visible="x{n}"><pointSet dim="3"><points/></pointSet></geometry>' for n in range(5))
    data = edited(TENT, "</geometries>", f"{flags}</geometries>", "</faces>", '<color type="rgb">1 2 3</color></faces>')
    diagnostics = {one.rule: one for one in meshlint.lint(data).diagnostics}
    assert set(diagnostics) == {"jvx/invalid-value", "limit/check-ended"}
    assert diagnostics["jvx/invalid-value"].count == 3
