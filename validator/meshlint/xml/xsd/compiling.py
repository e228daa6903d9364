"""Compiles an XSD with xmlschema, from local files only."""

import re
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from threading import Lock
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname
from xml.parsers import expat

import xmlschema

from meshlint.xml.parse.namespaces import local_of

_REPRESENTATION = re.compile(r"Xsd\w+\((?:name|ref)='([^']*)'(?:[^()]|\([^()]*\))*\)")
_ANONYMOUS = re.compile(r"Xsd(?:11)?(\w+)\((?:[^()]|\([^()]*\))*\)")
_LOCK = Lock()  # the filter of warnings is shared between threads


def parse_for_xmlschema(text: str, elements: int) -> Any:
    """A document of so many elements, to which meshlint's own limits have been applied, as xmlschema's resource."""
    with _LOCK:
        limit = xmlschema.limits.MAX_XML_ELEMENTS  # the whole process shares it, so it is put back at once
        xmlschema.limits.MAX_XML_ELEMENTS = max(limit, elements + 1)
        try:
            return xmlschema.XMLResource(text, allow="none", defuse="never")
        finally:
            xmlschema.limits.MAX_XML_ELEMENTS = limit


def compile_schema(path: Path, redirect: Callable[[str], str] | None = None, **locations: str) -> Any:
    """The schema as XSD 1.0, or failing that 1.1. Raises ValueError with the file, the line and the cause.

    `redirect` may replace the location of an import, and `locations` gives files for namespaces.
    """
    if not path.is_file():
        raise ValueError(f"{path}: there is no such file")
    refused: list[str] = []

    def local_only(location: str) -> str:
        location = redirect(location) if redirect else location
        if _is_remote(location):
            refused.append(location)
        return location

    for version in (xmlschema.XMLSchema10, xmlschema.XMLSchema11):
        try:
            with _LOCK, warnings.catch_warnings():
                warnings.simplefilter("ignore")
                schema = version(
                    str(path.absolute()), allow="local", defuse="nonlocal", uri_mapper=local_only, locations=locations
                )
            break
        except (xmlschema.XMLSchemaException, xmlschema.XMLResourceError, SyntaxError, OSError, LookupError) as error:
            failure: Exception = error
        except RecursionError:
            failure = ValueError("it is nested too deeply, or is defined by itself")
    else:
        unshipped = [url for url in refused if not url.endswith("/xml.xsd")]
        raise ValueError(_refusal(path, unshipped[0]) if unshipped else _explained(path, failure))
    for url in _unmet(schema, refused):
        raise ValueError(_refusal(path, url))
    return schema


def _is_remote(location: str) -> bool:
    parts = urlsplit(location)
    return bool(parts.netloc) or (len(parts.scheme) > 1 and parts.scheme not in ("file", "urn"))


def _unmet(schema: Any, refused: list[str]) -> Iterator[str]:
    """The URLs that were refused, and for which xmlschema ships no copy."""
    for part in schema.maps.iter_schemas():
        for node in part.root if refused else ():
            if node.get("schemaLocation") in refused and node.get("namespace") not in schema.maps.namespaces:
                yield node.get("schemaLocation")


def _refusal(path: Path, url: str) -> str:
    lines = path.read_bytes().partition(url.encode())
    where = f"{path}:{len((lines[0] + b'.').splitlines())}" if lines[1] else path
    return f"{where}: it needs {url}, and nothing is fetched; save that file, and name the copy in `schemaLocation`"


def _explained(path: Path, error: Exception) -> str:
    cause = plain_words(getattr(error, "message", None) or str(error)).splitlines()[0].rstrip(":. ")
    source, element = getattr(error, "source", None), getattr(error, "elem", None)
    if element is None and (validator := getattr(error, "validator", None)) is not None:
        source, element = getattr(validator, "source", None), getattr(validator, "elem", None)
    if reason := getattr(error, "reason", None):
        cause = plain_words(reason)
    line = int(match[1]) if (match := re.search(r"line (\d+), column", cause)) else 1
    if source is not None and element is not None and source.url:
        named = Path(url2pathname(urlsplit(source.url).path))
        path = path if named == path.absolute() else named
        line = _line_of(path, next((index for index, one in enumerate(source.root.iter()) if one is element), 0))
    return f"{path}:{line}: the schema does not compile: {cause}"


def _line_of(path: Path, index: int) -> int:
    """The line of the element that is at this index in file order."""
    parser, lines = expat.ParserCreate(), [1]
    parser.StartElementHandler = lambda *_: lines.append(parser.CurrentLineNumber)
    try:
        parser.Parse(path.read_bytes(), True)
    except (expat.ExpatError, OSError, ValueError):
        return 1
    return lines[min(index + 1, len(lines) - 1)]


def plain_words(reason: str) -> str:
    """One of xmlschema's sentences without its class names and namespaces."""
    reason = _REPRESENTATION.sub(lambda match: f"`{local_of(match[1]).rpartition(':')[2]}`", reason)
    reason = _ANONYMOUS.sub(lambda match: "the " + re.sub("(?<=.)(?=[A-Z])", " ", match[1]).lower(), reason)
    reason = re.sub(r"Decimal\('([^']*)'\)", r"\1", re.sub(r" for <class '[^']*'>", "", reason))
    reason = re.sub(r"\bDate\w*\((\d+), (\d+), (\d+)[^)]*\)", r"\1-\2-\3", reason).strip('"')
    reason = re.sub(r"<Element '([^']*)' at \w+>", r"'\1'", reason)
    return re.sub(r"(?<!\w)'(?:\{[^}']*\})?([^']*)'", r"`\1`", reason)
