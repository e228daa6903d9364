"""The rules of XML itself, and those that any XSD gives rise to."""

from dataclasses import dataclass

from meshlint.core.rule import Category, Rule, Severity


@dataclass(frozen=True)
class SchemaRules:
    """One format's ids for the ways in which a file can break its XSD."""

    unknown_element: Rule
    unknown_attribute: Rule
    missing_element: Rule
    misplaced_element: Rule
    missing_attribute: Rule | None
    invalid_value: Rule
    stray_text: Rule


Example = tuple[str, str, str]
"""Why the fault matters, a bad example and a good one."""


def schema_rules(
    family: str,
    *,
    unknown_element: Example,
    unknown_attribute: Example,
    missing_element: Example,
    misplaced_element: Example,
    missing_attribute: Example | None,
    invalid_value: Example,
    stray_text: Example,
    lenient: tuple[str, ...] = (),
) -> SchemaRules:
    """Declare them. Those whose names are in `lenient` are warnings."""

    def declare(name: str, summary: str, example: Example, category: Category = "schema") -> Rule:
        severity: Severity = "warning" if name in lenient else "error"
        return Rule(f"{family}/{name}", severity, category, summary, *example)

    return SchemaRules(
        declare("unknown-element", "Every element is one that the schema knows in its parent.", unknown_element),
        declare("unknown-attribute", "Every attribute is one that the schema knows on its element.", unknown_attribute),
        declare("missing-element", "Every element has the children that the schema requires.", missing_element),
        declare(
            "misplaced-element", "Children come in the order and number that the schema allows.", misplaced_element
        ),
        missing_attribute and declare("missing-attribute", "Required attributes are given.", missing_attribute),
        declare("invalid-value", "Every value is of the type that the schema gives it.", invalid_value, "value"),
        declare("stray-text", "No text stands where the schema allows only elements.", stray_text),
    )
