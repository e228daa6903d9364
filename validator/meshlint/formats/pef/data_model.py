"""Reads a user's Epicentre model: an XSD that declares entities as the specification shows."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

from meshlint.formats.pef.rules.envelope import NAMESPACE
from meshlint.formats.pef.schema import SCHEMA
from meshlint.xml.parse.namespaces import expanded, local_of, namespace_of
from meshlint.xml.xsd.compiled import CompiledSchema, compiled_schema_for


@dataclass(frozen=True)
class AttributeType:
    datatypes: frozenset[str]
    """Empty where the model leaves the type open."""
    is_aggregate: bool


@dataclass(frozen=True)
class Entity:
    attributes: dict[str, AttributeType]
    is_abstract: bool


DataModel = dict[str, Entity]


def load(path: Path) -> DataModel:
    """Raises ValueError."""
    return _entities(compiled_schema_for(path, _compile))


def _compile(path: Path) -> Any:
    """A model needs no copy of the PEF types: wherever it looks for them, it gets meshlint's."""
    from meshlint.xml.xsd.compiling import compile_schema

    def redirect(location: str) -> str:
        name = Path(url2pathname(urlsplit(location).path)).name.lower()
        return str(SCHEMA.path) if name in ("pef.xsd", "peftypes.xsd") or location.startswith(NAMESPACE) else location

    return compile_schema(path, redirect, **{NAMESPACE: str(SCHEMA.path)})


@lru_cache(4)
def _entities(compiled_schema: CompiledSchema) -> DataModel:
    elements, head = compiled_schema.compiled.maps.elements, expanded(NAMESPACE, "ENTITY")

    def is_entity(element: Any) -> bool:
        group = element.substitution_group
        return group is not None and (local_of(group) == local_of(head) or is_entity(elements[group]))

    entities = {
        element.local_name: Entity(
            {child.local_name: _attribute_type(child) for child in _children(element)}, element.abstract
        )
        for element in elements.values()
        if is_entity(element)
    }
    if not entities:
        raise ValueError(f'{compiled_schema.path} declares no entity: no element has `substitutionGroup="pef:ENTITY"`')
    return entities


def _children(element: Any) -> list[Any]:
    """The named elements of an element's content model."""
    return (
        [one for one in element.type.content.iter_elements() if one.name] if element.type.has_complex_content() else []
    )


def _attribute_type(element: Any) -> AttributeType:
    children = _children(element)
    is_datatype = namespace_of(element.type.name or "") == NAMESPACE
    repeats = not is_datatype and any(element.type.overall_max_occurs(child) != 1 for child in children)
    return AttributeType(frozenset(child.local_name for child in children), repeats or not children)
