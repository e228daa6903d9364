"""Times meshlint beside a peer on generated files, and prints the table of docs/performance.md.

Needs GNU time, xmllint and the package vtk. Times are for the whole process.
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
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import NamedTuple

import meshlint
import samples
import tables
from samples import Sample

HERE = Path(__file__).parent
SCHEMAS = HERE.parent / "schemas"
BIN = Path(sys.executable).parent
MEGABYTE = 1e6
SMALL_FILES = 2000

Fault = tuple[bytes, bytes]
"""A pattern that matches in every record, and what breaks it."""


@dataclass(frozen=True)
class Case:
    name: str
    """Also the file's name."""
    peer: str
    target: float | None
    make: Callable[[float], Sample]
    """From the share of the full size."""
    fault: Fault | None = None
    scales: bool = True
    """Whether it is also timed at a tenth of its size."""


def _commented(share: float) -> Sample:
    return Sample(samples.jvx(int(500_000 * share)).data.replace(b"</f>", b"</f><!-- face -->"))


def _exported(share: float) -> Sample:
    return Sample(samples.jvx(int(500_000 * share), attributes=True).data.replace(b"\n", b"\r\n\t\t\t\t"))


def _sized(make: Callable[[int], Sample], size: int) -> Callable[[float], Sample]:
    return lambda share: make(int(size * share))


_FACE: Fault = (rb"<f>(?=\d)", b"<f>9999")
CASES = [
    Case("small-jvx-files", "xmlschema", 2, lambda _: Sample(), scales=False),
    Case(
        "small.xit", "xmlschema-validate", 0.75, lambda _: Sample(bytearray(tables.simplex(3).encode())), scales=False
    ),
    Case("plain.jvx", "xmllint", 2, _sized(samples.jvx, 500_000), _FACE),
    Case("declared.xml", "xmllint", 2, _sized(samples.jvx, 500_000), _FACE),
    Case("commented.jvx", "xmllint", 2.5, _commented),
    Case("indented-crlf.jvx", "xmllint", None, _exported, scales=False),
    Case("neighbours-colours.jvx", "xmllint", None, _sized(samples.jvx_with_data, 500_000), scales=False),
    Case("network.NDnet", "fromstring", 1, _sized(samples.ndnet, 750_000), (rb"(?m)^(?=\d+ \d+ \d+$)", b"9999")),
    Case("field.ND", "fromstring", 1, _sized(samples.ndfield, 8_000_000), (rb"(?m)(?<=\.)(\d+)$", rb"\1D0")),
    Case("words.ND", "fromstring", None, _sized(samples.ndfield, 1_000_000), (rb"(?m)^(?=\d)", b"word"), scales=False),
    Case("skeleton.NDskl", "fromstring", 1, _sized(samples.ndskl, 85_000), (rb"\n 4\n ", b"\n 4\n 9999")),
    Case("catalogue.txt", "fromstring", 1, _sized(samples.ndsurvey, 2_000_000), (rb"(?m)(?<=\d)$", b"D0")),
    Case("inmost.xml", "fromstring", 1, _sized(samples.inmost, 343_000), (rb"\n4 (?=\d)", b"\n4 9999")),
    Case("pef.xml", "xmllint", 3, _sized(samples.pef, 112_000), (rb'refTo="w', b'refTo="x')),
    Case("hexahedra.vtu", "vtk", 1.5, _sized(samples.vtu, 1_000_000), (rb"(?m)^(?=(?:\d+ ){7})", b"9999")),
    Case("hexahedra.vtk", "vtk", 1.5, _sized(samples.legacy_vtk, 1_000_000), (rb"\n8 (?=\d+ )", b"\n8 9999")),
    Case("hexahedra-zlib.vtu", "vtk", 3, _sized(samples.vtu, 1_000_000)),
]


class Command(NamedTuple):
    words: list[str]
    status: int = 0


def measure(runs: int, commands: list[Command]) -> list[tuple[float, float]]:
    """The median seconds and the peak MB of each command. They take turns, against drift."""
    results: list[list[tuple[float, float]]] = [[] for _ in commands]
    for _ in range(runs):
        for found, (words, status) in zip(results, commands, strict=True):
            start = time.perf_counter()
            done = subprocess.run(["time", "-f", "%M", *words], capture_output=True, text=True, check=False)
            if done.returncode != status:
                sys.exit(f"{words} exited with {done.returncode}, not {status}:\n{(done.stdout + done.stderr)[:2000]}")
            found.append((time.perf_counter() - start, int(done.stderr.split()[-1]) * 1024 / MEGABYTE))
    return [(median(seconds for seconds, _ in found), max(memory for _, memory in found)) for found in results]


def ours(path: Path, status: int = 0) -> Command:
    settings = ["--config", str(path.with_name("declared.toml"))] if "declared" in path.name else ["--isolated"]
    settings += ["--format", "ndsurvey"] * (path.suffix == ".txt")
    return Command([str(BIN / "meshlint"), *settings, "--output-format", "concise", str(path)], status)


def peer(name: str, path: Path, sample: Sample) -> Command:
    if name == "xmllint":
        return Command(["xmllint", "--nonet", "--noout", str(path)])
    if name == "xmlschema-validate":
        return Command([str(BIN / name), "--schema", str(SCHEMAS / "xit.xsd"), str(path)])
    more = {"fromstring": [json.dumps(sample.numbers)], "xmlschema": [str(SCHEMAS / "jvx.xsd")]}.get(name, [])
    return Command([sys.executable, str(HERE / "peers.py"), name, str(path), *more])


def written(path: Path, sample: Sample) -> Path:
    if "files" in path.name:
        path.mkdir(exist_ok=True)
        for seed in range(SMALL_FILES):
            (path / f"{seed}.jvx").write_bytes(samples.jvx((4, 9)[seed % 2], seed).data)
        return path
    path.write_bytes(sample.data)
    if "zlib" in path.name:
        subprocess.run([*peer("vtk", path, sample).words, str(path)], check=True)
    if "declared" in path.name:
        for source in (HERE / "sheet.toml", SCHEMAS / "jvx.xsd"):
            shutil.copy(source, path.parent)
        path.with_name("declared.toml").write_text('formats = ["sheet.toml"]\n')
    return path


def cells_of(case: Case, folder: Path, runs: int) -> Iterator[object]:
    sample = case.make(1)
    path = written(folder / case.name, sample)
    commands = {"sound": ours(path), "peer": peer(case.peer, path, sample)}
    if case.fault:
        commands["faulty"] = ours(
            written(folder / f"faulty-{case.name}", Sample(bytearray(re.sub(*case.fault, sample.data)))), 1
        )
    if case.scales:
        commands["tenth"] = ours(written(folder / f"tenth-{case.name}", case.make(0.1)))
    results = dict(zip(commands, measure(runs, list(commands.values())), strict=True))
    (seconds, memory), (peer_seconds, peer_memory) = results["sound"], results["peer"]
    size = sum(one.stat().st_size for one in (path.iterdir() if path.is_dir() else [path])) / MEGABYTE
    allowed = 1.5 * peer_memory if "pef" in case.name else 700 if case.peer == "vtk" else 100 + 4 * size
    yield from (f"`{case.name}`", f"{size:.3g}", f"{seconds:.2f}", f"{case.peer} {peer_seconds:.2f}")
    yield from (f"**{seconds / peer_seconds:.2f}**", case.target or "", f"{memory:.0f} / {allowed:.0f}")
    yield f"{results['faulty'][0] / seconds:.2f}" if case.fault else ""
    yield f"{seconds / results['tenth'][0]:.1f}" if case.scales else ""


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("xit", nargs="?", type=Path, help="the table of the 4D cube, plain or gzip")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--only", default="", help="a regular expression for the names of the cases")
    parser.add_argument("--keep", type=Path, help="a folder to leave the files in, as for profiling")
    arguments = parser.parse_args()
    if missing := [tool for tool in ("time", "xmllint") if not shutil.which(tool)]:
        sys.exit(f"not found: {', '.join(missing)} (Debian: apt-get install time libxml2-utils)")
    compileall.compile_dir(Path(meshlint.__file__).parent, quiet=1)  # as pip does on installing
    if arguments.keep:
        arguments.keep.mkdir(parents=True, exist_ok=True)
    cases = list(CASES)
    if arguments.xit:
        cube = arguments.xit.read_bytes()
        table = Sample(bytearray(gzip.decompress(cube) if cube.startswith(b"\x1f\x8b") else cube))
        turned = (rb"(<s> [1-9]\d*) (\d+) (\d+)", rb"\1 \3 \2")
        cases.append(Case("cube-4d.xit", "xmlschema-validate", 0.25, lambda _: table, turned, scales=False))
    row("Input", "MB", "Seconds", "Peer's seconds", "Ratio", "Target", "Peak / allowed MB", "Faulty", "Scaling")
    row(*["---"] * 9)
    for case in (case for case in cases if re.search(arguments.only, case.name)):
        with tempfile.TemporaryDirectory() as folder:
            row(*cells_of(case, arguments.keep or Path(folder), arguments.runs))


if __name__ == "__main__":
    main()
