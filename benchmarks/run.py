"""Times meshlint beside a peer on generated files, and prints the table of docs/performance.md.

Needs GNU time, xmllint and the test dependencies. Times are for the whole process.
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

HERE = Path(__file__).parent
SCHEMAS = HERE.parent / "schemas"
BIN = Path(sys.executable).parent
MEGABYTE = 1e6
SMALL_FILES = 2000

Writer = Callable[[Path], Sample]
"""Writes an input to a path. The sample that it gives tells `fromstring` where the numbers are."""


@dataclass(frozen=True)
class Case:
    title: str
    file: str
    write: Writer
    peer: str
    options: tuple[str, ...] = ()
    """Further arguments of our command."""


def text(make: Callable[[int], Sample], size: int) -> Writer:
    def write(path: Path) -> Sample:
        path.write_bytes((sample := make(size)).data)
        return sample

    return write


def large(function: str) -> Writer:
    def write(path: Path) -> Sample:
        if not path.exists():
            subprocess.run([sys.executable, HERE / "large.py", function, path], check=True)
        return Sample()

    return write


def small_files(path: Path) -> Sample:
    path.mkdir(exist_ok=True)
    for seed in range(SMALL_FILES):
        (path / f"{seed}.jvx").write_bytes(samples.jvx((4, 9)[seed % 2], seed).data)
    return Sample()


def declared(path: Path) -> Sample:
    for source in (HERE / "sheet.toml", SCHEMAS / "jvx.xsd"):
        shutil.copy(source, path.parent)
    path.with_name("declared.toml").write_text('formats = ["sheet.toml"]\n')
    return text(samples.jvx, 500_000)(path)


def beside_vtu(path: Path) -> Sample:
    large("tetrahedra")(path.with_name("tetrahedra.vtu"))
    return large("tetrahedra")(path)


def _table(dimension: int) -> Sample:
    return Sample(bytearray(tables.simplex(dimension).encode()))


CASES = [
    Case("Image of 843³ points with two fields, raw", "image-raw.vti", large("image"), "vtk"),
    Case("The same, zlib", "image-zlib.vti", large("image"), "vtk"),
    Case("5 million hexahedra, zlib", "hexahedra-5m.vtu", large("hexahedra"), "vtk"),
    Case("1 million hexahedra, zlib", "hexahedra-1m.vtu", large("hexahedra"), "vtk"),
    Case("The same, `meshlint stats`", "hexahedra-1m.vtu", large("hexahedra"), "check", ("stats",)),
    Case("1 million hexahedra, raw", "hexahedra-1m-raw.vtu", large("hexahedra"), "vtk"),
    Case("1 million hexahedra, text .vtu", "hexahedra.vtu", text(samples.vtu, 1_000_000), "vtk"),
    Case("1 million hexahedra, text .vtk", "hexahedra.vtk", text(samples.legacy_vtk, 1_000_000), "vtk"),
    Case("51,000 hexahedra, zlib", "hexahedra-50k.vtu", large("hexahedra"), "pyvista"),
    Case("343,000 polyhedra, zlib", "polyhedra.vtu", large("polyhedra"), "vtk"),
    Case("30 steps on 166,000 hexahedra", "steps", large("steps"), "vtk"),
    Case("1 million tetrahedra, text .msh", "tetrahedra-text.msh", large("tetrahedra"), "gmsh"),
    Case("The same, binary .msh", "tetrahedra-binary.msh", beside_vtu, ".vtu"),
    Case("The same, XDMF with HDF5", "tetrahedra.xdmf", beside_vtu, ".vtu"),
    Case("1.3 million triangles, binary STL", "sphere.stl", large("triangles"), "trimesh"),
    Case("The same, binary PLY", "sphere.ply", large("triangles"), "trimesh"),
    Case("The same, OBJ", "sphere-text.obj", large("triangles"), "trimesh"),
    Case("The same, text PLY", "sphere-text.ply", large("triangles"), "trimesh"),
    Case("The same, text STL", "sphere-text.stl", large("triangles"), "trimesh"),
    Case(
        "The binary PLY, searched for crossings",
        "sphere.ply",
        large("triangles"),
        "check",
        ("--extend-select", "ply/crossing-faces"),
    ),
    Case("DisPerSE network, text", "network.NDnet", text(samples.ndnet, 750_000), "fromstring"),
    Case("DisPerSE field, text", "field.ND", text(samples.ndfield, 8_000_000), "fromstring"),
    Case("DisPerSE skeleton, text", "skeleton.NDskl", text(samples.ndskl, 85_000), "fromstring"),
    Case(
        "DisPerSE catalogue", "catalogue.txt", text(samples.ndsurvey, 2_000_000), "fromstring", ("--format", "ndsurvey")
    ),
    Case("INMOST, 343,000 cells", "inmost.xml", text(samples.inmost, 343_000), "fromstring"),
    Case("JVX, 1 million triangles", "plain.jvx", text(samples.jvx, 500_000), "xmllint"),
    Case("The same, as a declared format", "declared.xml", declared, "xmllint", ("--config", "declared.toml")),
    Case("PEF, 112,000 entities", "pef.xml", text(samples.pef, 112_000), "xmllint"),
    Case("2,000 small JVX files", "small-files", small_files, "xmlschema"),
    Case("One small xit table", "small.xit", text(_table, 3), "xmlschema-validate"),
]


def measure(runs: int, commands: list[list[str]], folder: Path) -> list[tuple[float, float]]:
    """The median seconds and the peak MB of each command. They take turns, against drift."""
    results: list[list[tuple[float, float]]] = [[] for _ in commands]
    for _ in range(runs):
        for found, words in zip(results, commands, strict=True):
            start = time.perf_counter()
            done = subprocess.run(["time", "-f", "%M", *words], capture_output=True, text=True, check=False, cwd=folder)
            if done.returncode:
                sys.exit(f"{words} exited with {done.returncode}:\n{(done.stdout + done.stderr)[:2000]}")
            found.append((time.perf_counter() - start, int(done.stderr.split()[-1]) * 1024 / MEGABYTE))
    return [(median(seconds for seconds, _ in found), max(memory for _, memory in found)) for found in results]


def ours(file: str, options: tuple[str, ...] = ()) -> list[str]:
    return [str(BIN / "meshlint"), *options, *["--isolated"] * ("--config" not in options), file]


def peer(name: str, file: str, sample: Sample) -> list[str]:
    if name in ("check", ".vtu"):
        return ours(file if name == "check" else "tetrahedra.vtu")
    if name == "xmllint":
        return ["xmllint", "--nonet", "--noout", file]
    if name == "xmlschema-validate":
        return [str(BIN / name), "--schema", str(SCHEMAS / "xit.xsd"), file]
    more = {"fromstring": [json.dumps(sample.numbers)], "xmlschema": [str(SCHEMAS / "jvx.xsd")]}.get(name, [])
    return [sys.executable, str(HERE / "peers.py"), name, file, *more]


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def run_case(case: Case, folder: Path, runs: int) -> None:
    sample = case.write(path := folder / case.file)
    commands = [ours(case.file, case.options), peer(case.peer, case.file, sample)]
    (seconds, memory), (peer_seconds, peer_memory) = measure(runs, commands, folder)
    files = path.iterdir() if path.is_dir() else [path, *folder.glob(f"{path.stem}.h5")]
    size = sum(file.stat().st_size for file in files) / MEGABYTE
    times = f"{seconds:.2f}", f"**{seconds / peer_seconds:.2f}**"
    row(case.title, f"{size:,.0f}", case.peer, *times, f"{memory:,.0f}", f"{memory / peer_memory:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("xit", nargs="?", type=Path, help="the table of the 4D cube, plain or gzip")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--only", default="", help="a regular expression for the names of the files")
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
        cases.append(Case("The xit table of the 4D cube", "cube.xit", text(lambda _: table, 0), "xmlschema-validate"))
    row("Input", "MB", "Peer", "Seconds", "Over the peer's", "Peak MB", "Over the peer's")
    row(*["---"] * 7)
    for case in (case for case in cases if re.search(arguments.only, case.file)):
        with tempfile.TemporaryDirectory() as folder:
            run_case(case, (arguments.keep or Path(folder)).absolute(), arguments.runs)


if __name__ == "__main__":
    main()
