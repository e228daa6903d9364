"""Times meshlint beside a peer on generated files, and prints the tables of docs/performance.md.

Needs GNU time and xmllint. Times are for the whole process.
"""

import argparse
import compileall
import gzip
import json
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import meshlint
import samples
import tables
from samples import Sample

BIN = Path(sys.executable).parent
MEGABYTE = 1e6


@dataclass(frozen=True)
class Case:
    name: str
    make: Callable[[float], Sample]
    """From the share of the full size."""
    peer: str
    target: float
    fault: tuple[bytes, bytes]
    """A pattern that matches in every record, and what breaks it."""
    exported: Callable[[], Sample] | None = None


CASES = [
    Case(
        "jvx",
        lambda share: samples.jvx(int(500_000 * share)),
        "xmllint",
        2,
        (rb"<f>(?=\d)", b"<f>9999"),
        lambda: samples.jvx(500_000, attributes=True),
    ),
    Case(
        "ndnet",
        lambda share: samples.ndnet(int(750_000 * share)),
        "fromstring",
        2,
        (rb"(?m)^(?=\d+ \d+ \d+$)", b"9999"),
    ),
    Case(
        "ndfield",
        lambda share: samples.ndfield(int(8_000_000 * share)),
        "fromstring",
        2,
        (rb"(?m)(?<=\.)(\d+)$", rb"\1D0"),
    ),
    Case("ndskl", lambda share: samples.ndskl(int(85_000 * share)), "fromstring", 2, (rb"\n 4\n ", b"\n 4\n 9999")),
    Case("inmost", lambda share: samples.inmost(int(343_000 * share)), "fromstring", 2, (rb"\n4 (?=\d)", b"\n4 9999")),
    Case("pef", lambda share: samples.pef(int(100_000 * share)), "xmllint", 6, (rb'refTo="w', b'refTo="x')),
]


def measure(runs: int, *commands: tuple[list[str], int]) -> list[tuple[float, float]]:
    """The median seconds and the peak MB of each command, which must exit as given. They take turns, against drift."""
    results: list[list[tuple[float, float]]] = [[] for _ in commands]
    for _ in range(runs):
        for found, (command, status) in zip(results, commands, strict=True):
            start = time.perf_counter()
            done = subprocess.run(["time", "-f", "%M", *command], capture_output=True, text=True, check=False)
            if done.returncode != status:
                sys.exit(
                    f"{command[0]} exited with {done.returncode}, "
                    f"not {status}:\n{done.stdout[:2000]}{done.stderr[:2000]}"
                )
            found.append((time.perf_counter() - start, int(done.stderr.split()[-1]) * 1024 / MEGABYTE))
    return [(median(seconds for seconds, _ in found), max(memory for _, memory in found)) for found in results]


def ours(path: Path, status: int = 0) -> tuple[list[str], int]:
    return [str(BIN / "meshlint"), "--isolated", "--output-format", "concise", str(path)], status


def peer(name: str, path: Path, sample: Sample) -> tuple[list[str], int]:
    schema = str(Path(__file__).parent.parent / "schemas" / "xit.xsd")
    commands = {
        "xmllint": ["xmllint", "--nonet", "--noout", str(path)],
        "fromstring": [
            sys.executable,
            str(Path(__file__).with_name("convert_numbers.py")),
            str(path),
            json.dumps(sample.numbers),
        ],
        "xmlschema-validate": [str(BIN / "xmlschema-validate"), "--schema", schema, str(path)],
    }
    return commands[name], 0


def as_exported(sample: Sample) -> Sample:
    """With CRLF, and XML indented."""
    line_end = b"\r\n" + b"\t" * 4 * sample.data.startswith(b"<")

    def moved(offset: int) -> int:
        return offset + sample.data.count(b"\n", 0, offset) * (len(line_end) - 1)

    return Sample(
        sample.data.replace(b"\n", line_end),
        [(moved(start), moved(end), dtype) for start, end, dtype in sample.numbers],
    )


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def against_peer(name: str, peer_name: str, target: float, sample: Sample, path: Path, runs: int) -> None:
    path.write_bytes(sample.data)
    (seconds, memory), (peer_seconds, peer_memory) = measure(runs, ours(path), peer(peer_name, path, sample))
    size = len(sample.data) / MEGABYTE
    allowed = 1.5 * peer_memory if name.startswith("pef") else 100 + 4 * size
    times = f"{seconds:.2f}", f"{peer_name} {peer_seconds:.2f}", f"**{seconds / peer_seconds:.2f}**"
    row(name, f"{size:.3g}", *times, target, f"{memory:.0f}", f"{peer_memory:.0f}", f"{allowed:.0f}")


def against_itself(
    name: str, sound: bytes, fault: tuple[bytes, bytes], tenth: bytes | None, folder: Path, runs: int
) -> None:
    last = list(re.finditer(fault[0], sound))[-1]
    variants = [
        sound,
        sound[: last.start()] + last.expand(fault[1]) + sound[last.end() :],
        re.sub(*fault, sound),
        tenth or b"",
    ]
    for index, data in enumerate(variants):
        (folder / str(index)).write_bytes(data)
    commands = [ours(folder / str(index), int(index in (1, 2))) for index, data in enumerate(variants) if data]
    (whole, _), (one, _), (every, memory), *small = measure(runs, *commands)
    row(
        name,
        f"{one / whole:.2f}",
        f"{every / whole:.2f}",
        f"{len(variants[2]) / MEGABYTE:.3g}",
        f"{memory:.0f}",
        f"{whole / small[0][0]:.1f}" if small else "",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("xit", nargs="?", type=Path, help="the table of the 4D cube, plain or gzip")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--only", help="formats, separated by commas")
    arguments = parser.parse_args()
    if missing := [tool for tool in ("time", "xmllint") if not shutil.which(tool)]:
        sys.exit(f"not found: {', '.join(missing)} (Debian: apt-get install time libxml2-utils)")
    compileall.compile_dir(Path(meshlint.__file__).parent, quiet=1)  # as pip does on installing
    cases = [case for case in CASES if not arguments.only or case.name in arguments.only.split(",")]
    with_xit = not arguments.only or "xit" in arguments.only
    cube = arguments.xit.read_bytes() if arguments.xit and with_xit else b""
    cube = gzip.decompress(cube) if cube.startswith(b"\x1f\x8b") else cube

    with tempfile.TemporaryDirectory() as name:
        folder, path = Path(name), Path(name) / "sample"
        row("File", "MB", "Seconds", "Peer's seconds", "Ratio", "Target", "Peak MB", "Peer's MB", "Allowed MB")
        row(*["---"] * 9)
        for case in cases:
            sample = case.make(1)
            against_peer(case.name, case.peer, case.target, sample, path, arguments.runs)
            exported = as_exported(case.exported() if case.exported else sample)
            against_peer(f"{case.name}, exported", case.peer, case.target, exported, path, arguments.runs)
        if cube:
            against_peer("xit, 4D cube", "xmlschema-validate", 0.25, Sample(bytearray(cube)), path, arguments.runs)
        if with_xit:
            against_peer(
                "xit, small",
                "xmlschema-validate",
                1.2,
                Sample(bytearray(tables.simplex(3).encode())),
                path,
                3 * arguments.runs,
            )
        print()
        row(
            "File",
            "One fault / sound",
            "A fault in every record / sound",
            "Its MB",
            "Its peak MB",
            "Full size / a tenth",
        )
        row(*["---"] * 6)
        for case in cases:
            against_itself(
                case.name, bytes(case.make(1).data), case.fault, bytes(case.make(0.1).data), folder, arguments.runs
            )
        if cube:
            against_itself(
                "xit, 4D cube", cube, (rb"(<s> [1-9]\d*) (\d+) (\d+)", rb"\1 \3 \2"), None, folder, arguments.runs
            )


if __name__ == "__main__":
    main()
