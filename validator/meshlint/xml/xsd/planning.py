"""Derives a plan from a schema that xmlschema has compiled. Nothing here reads XSD itself."""

from dataclasses import dataclass, field
from typing import Any

from xmlschema.validators import XsdAnyElement, XsdGroup

from meshlint.arrays.indexing import ABSENT
from meshlint.xml.parse.namespaces import XML, XSI, expanded, local_of, namespace_of
from meshlint.xml.xsd.plan import UNBOUNDED, AttributeUse, Declaration, ElementType, Particle, Plan, ValueType, Wildcard
from meshlint.xml.xsd.value_planning import XS, plan_value

WILDCARD_TYPE = "{urn:meshlint}type"
_LARGEST_COUNTED = 2000
"""A larger `maxOccurs` is taken for unbounded, since each count would be a state of its own."""


@dataclass
class _Content:
    """What is gathered on the way through one content model."""

    children: dict[str, int] = field(default_factory=dict)
    repeatable: list[str] = field(default_factory=list)
    wildcards: list[Wildcard] = field(default_factory=list)
    large_bounds: list[int] = field(default_factory=list)
    needs_xmlschema: bool = False


class Planner:
    def __init__(self, schema: Any, *, documented: bool) -> None:
        self._schema, self._documented = schema, documented
        self.simple_types: list[Any] = []
        """xmlschema's type for each of the plan's value types."""
        self._values: list[ValueType] = []
        self._declarations: dict[Declaration, int] = {}
        self._types: list[Any] = []
        self._type_numbers: dict[int, int] = {}
        self._value_numbers: dict[int, int] = {}
        maps = schema.maps
        is_for_schemas = schema.target_namespace == namespace_of(XS)
        own = {name: one for name, one in maps.elements.items() if is_for_schemas or not name.startswith(XS)}
        elements = {name: self._declare(one) for name, one in own.items()}
        attributes = {name: self._use(one) for name, one in maps.attributes.items() if namespace_of(name) != XSI}
        undeclared = self._number(Declaration(self._type(maps.any_type)))
        for name, named_type in maps.types.items():
            if not name.startswith(XS) and namespace_of(name) != XML:
                self._type(named_type)
        self._is_stricter = any(node.get(WILDCARD_TYPE) for node in schema.root.iter())
        types = [self._element_type(xsd) for xsd in self._types]  # the list grows as new types are met
        declarations = list(self._declarations)
        self.plan = Plan(schema.target_namespace, elements, attributes, undeclared, declarations, types, self._values)

    def _number(self, declaration: Declaration) -> int:
        return self._declarations.setdefault(declaration, len(self._declarations))

    def _type(self, xsd: Any) -> int:
        if id(xsd) not in self._type_numbers:
            self._type_numbers[id(xsd)] = len(self._types)
            self._types.append(xsd)
        return self._type_numbers[id(xsd)]

    def _value(self, xsd: Any) -> tuple[int, ValueType]:
        if id(xsd) not in self._value_numbers:
            planned = plan_value(xsd, self._value, documented=self._documented)
            self._value_numbers[id(xsd)] = len(self._values)
            self._values.append(planned)
            self.simple_types.append(xsd)
        index = self._value_numbers[id(xsd)]
        return index, self._values[index]

    def _declare(self, element: Any) -> int:
        is_fixed, is_conditional = element.fixed is not None, bool(element.alternatives)
        is_beyond_plan = (
            element.identities or element.type.abstract or (is_fixed and element.type.has_complex_content())
        )
        return self._number(
            Declaration(
                -1 if is_conditional else self._type(element.type),
                element.fixed if is_fixed else element.default,
                is_fixed,
                element.abstract,
                bool(element.selected_by),
                bool(is_conditional or is_beyond_plan),
            )
        )

    def _use(self, attribute: Any) -> AttributeUse:
        is_fixed = attribute.fixed is not None
        default = attribute.fixed if is_fixed else attribute.default
        return AttributeUse(self._value(attribute.type)[0], attribute.use == "required", default, is_fixed)

    def _element_type(self, xsd: Any) -> ElementType:
        name = xsd.local_name or ""
        if xsd.is_simple():
            return ElementType(name, {}, {}, value=self._value(xsd)[0])
        content = _Content(needs_xmlschema=bool(xsd.assertions))
        uses = {
            name: self._use(one)
            for name, one in xsd.attributes.items()
            if name is not None and (one.use != "prohibited" or one.fixed is not None)
        }
        any_attribute = self._wildcard(xsd.attributes[None], content) if None in xsd.attributes else None
        found = ElementType(name, content.children, uses, any_attribute=any_attribute)
        if not isinstance(xsd.content, XsdGroup):
            return found._replace(value=self._value(xsd.content)[0], needs_xmlschema=content.needs_xmlschema)
        model: Particle | None = self._particle(xsd.content, content, within_repetition=False)
        if getattr(xsd, "open_content", None) is not None and xsd.open_content.mode != "none":
            content.wildcards.append(self._wildcard(xsd.open_content.any_element, content))
            model, content.needs_xmlschema = None, True
        is_ambiguous = any(wildcard.matches(child) for wildcard in content.wildcards for child in content.children)
        # xmlschema lets text stand beside a lone wildcard.
        is_lone_wildcard = len(xsd.content) == 1 and isinstance(xsd.content[0], XsdAnyElement)
        return found._replace(
            base=self._type(xsd.base_type) if xsd.base_type is not None else ABSENT,
            repeatable=tuple(dict.fromkeys(content.repeatable)),
            model=model,
            wildcards=tuple(content.wildcards),
            is_mixed=xsd.content.mixed or model is None or (is_lone_wildcard and not self._is_stricter),
            is_empty=xsd.is_empty(),
            most_children=min(content.large_bounds, default=UNBOUNDED),
            needs_xmlschema=content.needs_xmlschema or is_ambiguous or len(set(content.wildcards)) > 1,
        )

    def _particle(self, xsd: Any, content: _Content, *, within_repetition: bool) -> Particle:
        fewest, most = xsd.min_occurs, UNBOUNDED if xsd.max_occurs is None else xsd.max_occurs
        if most > _LARGEST_COUNTED:
            content.large_bounds.append(most)
            most = UNBOUNDED
        # xmlschema counts greedily, so where one count is nested in another only it can say what it accepts.
        content.needs_xmlschema |= fewest > _LARGEST_COUNTED or (within_repetition and max(fewest, most) > 1)
        fewest = min(fewest, _LARGEST_COUNTED)
        if isinstance(xsd, XsdGroup):
            repeats = within_repetition or most not in (0, 1)
            content.needs_xmlschema |= max(fewest, most) > 1 or (xsd.model == "choice" and not len(xsd))
            parts = [self._particle(one, content, within_repetition=repeats) for one in xsd if most]
            return [xsd.model, parts, fewest, most]
        if isinstance(xsd, XsdAnyElement):
            content.wildcards.append(self._wildcard(xsd, content))
            return ["any", len(content.wildcards) - 1, fewest, most]
        members = [xsd, *sorted(xsd.iter_substitutes(), key=lambda one: one.name)] if most else []
        content.needs_xmlschema |= len(members) > 1 and bool(
            xsd.block or any(one.type.is_blocked(xsd) for one in members)
        )
        for member in members:
            declaration = self._declare(member)
            content.needs_xmlschema |= content.children.setdefault(member.name, declaration) != declaration
            content.repeatable += [local_of(member.name)] * (most != 1)
        return ["names", [member.name for member in members], fewest, most]

    def _wildcard(self, xsd: Any, content: _Content) -> Wildcard:
        content.needs_xmlschema |= bool(xsd.not_namespace or xsd.not_qname)
        namespaces, is_negated = tuple(sorted(xsd.namespace)), False
        if "##any" in namespaces or xsd.not_namespace:
            namespaces, is_negated = tuple(sorted(xsd.not_namespace)), True
        elif "##other" in namespaces:
            namespaces, is_negated = ("", xsd.target_namespace), True
        declaration = ABSENT
        if type_name := xsd.elem.get(WILDCARD_TYPE):
            named = self._schema.maps.types[expanded(xsd.target_namespace, type_name)]
            declaration = self._number(Declaration(self._type(named)))
        return Wildcard(namespaces, is_negated, xsd.process_contents, declaration)
