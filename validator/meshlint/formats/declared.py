"""Loads a format file: a schema or grammar, rules and meshes, with no Python."""

import re
import tomllib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, lru_cache, partial
from pathlib import Path
from xml.parsers import expat

from meshlint.core.errors import ConfigError
from meshlint.core.format import Context, Format
from meshlint.core.rule import Rule, rules_in
from meshlint.core.wording import did_you_mean, printable, quote, series
from meshlint.declared.declarations import FormatDeclaration, WrongKey, declaration_of
from meshlint.declared.mesh_rules import declared_mesh_rules
from meshlint.declared.parse_trees import GrammarFile, ParseTree
from meshlint.declared.reachability import Outline, check_paths
from meshlint.declared.rules import declared_rules
from meshlint.text.decoding import decode
from meshlint.text.grammar import Refused
from meshlint.text.scanner import BLANKS
from meshlint.text.source_map import Text
from meshlint.xml.parse import rules as xml_rules
from meshlint.xml.parse.namespaces import local_of
from meshlint.xml.parse.prolog import find_root, root_namespace
from meshlint.xml.xsd.compiled import CompiledSchema
from meshlint.xml.xsd.document import XmlDocument
from meshlint.xml.xsd.rules import general_schema_rules
from meshlint.xml.xsd.schema import Schema, shipped
from meshlint.xml.xsd.structure import namespace_words


def load_format(path: Path) -> Format:
    """Raises `ConfigError`. The schema or grammar is compiled, and the paths held to it, when a file first needs it."""
    try:
        status = path.stat()
        return _load(path, (status.st_mtime_ns, status.st_size))
    except OSError as error:
        raise ConfigError(printable(f"{path}: cannot be read: {error.strerror}")) from None


@lru_cache(64)
def _load(path: Path, _version: object) -> Format:
    try:
        declared = declaration_of(tomllib.loads(decode(path.read_bytes()).data.decode()))
        reader = (_GrammarReader if declared.grammar else _XmlReader if declared.schema else _AnyXmlReader)(
            path, declared
        )
        meshes = [rule for mesh in declared.mesh for rule in declared_mesh_rules(declared.name, mesh)]
        cell_paths = {path.text for mesh in declared.mesh for path in mesh.cell_paths}
        on_cells = [rule.id for rule in declared.rules if rule.values and rule.values.text in cell_paths]
        own = declared_rules(declared.name, declared.rules, lambda document: document, on_cells)
        for name, rule in own.items():
            if any(rule.id == other.id for other in (*reader.rules, *meshes)):
                raise WrongKey(f"rules[{name}].id", "the schema or the mesh brings a rule of this name; choose another")
    except WrongKey as error:
        raise ConfigError(printable(f"{path}: {error}")) from None
    except (ValueError, RecursionError) as error:
        raise ConfigError(printable(f"{path}: not valid TOML: {error}")) from None
    return Format(
        declared.name,
        declared.title or declared.name,
        reader.detect,
        partial(_read, reader.read, BLANKS + declared.separators.encode()),
        (*reader.rules, *own.values(), *meshes),
        declared.extensions,
        member=declared.member,
        near_miss=reader.near_miss,
    )


def _read(
    read: Callable[[Context], XmlDocument | ParseTree | None], separators: bytes, context: Context
) -> object | None:
    if document := read(context):
        document.separators = separators
    return document


def _beside(path: Path, key: str, name: str) -> Path:
    found = path.parent / name
    if not found.is_file():
        neighbours = [one.name for one in path.parent.iterdir()]
        advice = did_you_mean(name, neighbours) or "its path is relative to this file"
        raise WrongKey(key, f"there is no file {found}; {advice}")
    return found


class _XmlReader:
    def __init__(self, path: Path, declared: FormatDeclaration) -> None:
        self._path, self._declared = path, declared
        self._schema = Schema(
            _beside(path, "schema", declared.schema or ""), declared.root, general_schema_rules(declared.name)
        )
        self.rules = self._schema.rules
        self._checked: CompiledSchema | None = None

    @cached_property
    def _namespace(self) -> str:
        """The schema's target namespace, which tells a file of the format before the schema is compiled."""
        found: list[str] = []
        parser = expat.ParserCreate()
        parser.StartElementHandler = lambda _, attributes: found.append(attributes.get("targetNamespace", ""))
        with suppress(expat.ExpatError, OSError, ValueError):
            parser.Parse(self._schema.path.read_bytes()[: 1 << 17])
        return found[0] if found else ""

    def detect(self, head: bytes) -> bool:
        return self._schema.detect(head) and root_namespace(head) == self._namespace

    def near_miss(self, head: bytes) -> str | None:
        if not self._schema.detect(head) or not find_root(head):
            return None
        found, wanted = namespace_words(root_namespace(head)), namespace_words(self._namespace)
        root, name = quote(self._declared.root or ""), self._declared.name
        return f"its root {root} is in {found}, but the format {name} is in {wanted}"

    def read(self, context: Context) -> XmlDocument | None:
        try:
            compiled_schema, root = self._schema.compiled_schema, self._declared.root
            if compiled_schema is not self._checked:
                roots = [local_of(name) for name in compiled_schema.plan.elements]
                if root and root not in roots:
                    advice = did_you_mean(root, roots) or f"it declares {series(map(quote, roots))}"
                    raise WrongKey("root", f"the schema declares no global element {quote(root)}; {advice}")
                check_paths(self._declared, Outline.of_plan(compiled_schema.plan, root))
                self._checked = compiled_schema
        except ValueError as error:
            raise ConfigError(
                printable(f"{self._path}: {'' if isinstance(error, WrongKey) else '`schema`: '}{error}")
            ) from None
        return self._schema.read(context)


class _AnyXmlReader:
    """For a format without a schema: any well-formed XML with its root, in any namespace."""

    def __init__(self, _path: Path, declared: FormatDeclaration) -> None:
        rules = general_schema_rules(declared.name)
        schema = Schema(shipped("any.xsd"), declared.root, rules, is_shipped=True, namespaces="ignore")
        self.detect, self.read = schema.detect, schema.read
        self.rules = (*rules_in(xml_rules), rules.misplaced_element)

    def near_miss(self, _head: bytes) -> None:
        return None


class _GrammarReader:
    def __init__(self, path: Path, declared: FormatDeclaration) -> None:
        self._path, self._declared, self._file = path, declared, _beside(path, "grammar", declared.grammar or "")
        why = "A program that reads the file stops there, or takes the rest for something else."
        self.rules = (
            Rule(f"{declared.name}/syntax", "error", "syntax", "The file fits the grammar.", why, "v 0 O 1", "v 0 0 1"),
        )
        self._compiled: tuple[int, GrammarFile] | None = None

    def detect(self, _head: bytes) -> bool:
        """Only its extensions, `--format` and `per-file-formats` identify such a file."""
        return False

    def near_miss(self, _head: bytes) -> None:
        return None

    def _grammar(self) -> GrammarFile:
        from lark.exceptions import LarkError

        try:
            version = self._file.stat().st_mtime_ns
            if not self._compiled or self._compiled[0] != version:
                grammar = GrammarFile(self._file)
                check_paths(self._declared, grammar.outline())
                self._compiled = version, grammar
        except WrongKey as error:
            raise ConfigError(printable(f"{self._path}: {error}")) from None
        except (LarkError, OSError, re.error, RecursionError) as error:
            cause = " ".join(str(error).split())[:300]
            raise ConfigError(printable(f"{self._path}: `grammar`: {self._file} does not compile: {cause}")) from None
        return self._compiled[1]

    def read(self, context: Context) -> ParseTree | None:
        try:
            return ParseTree(self._grammar(), context)
        except Refused as refusal:
            finding = refusal.finding(Text(context.source.data))
            hint = refusal.guess or f"correct the file here; {self._file.name} says what the format allows"
            if not refusal.found and "the end of the line" in refusal.expected:
                hint = "end the file with a newline"
            context.report(self.rules[0], replace(finding, hint=hint))
            return None
