"""The rules that any XSD gives rise to."""

from dataclasses import dataclass

from meshlint.core.rule import Category, Rule, Severity, rules_in


@dataclass(frozen=True, eq=False, repr=False)
class SchemaRules:
    """One format's ids for the ways in which a file can break its XSD."""

    unknown_element: Rule
    unknown_attribute: Rule
    missing_element: Rule
    misplaced_element: Rule
    missing_attribute: Rule | None
    invalid_value: Rule
    stray_text: Rule

    @property
    def all(self) -> tuple[Rule, ...]:
        return rules_in(self)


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
        return Rule(f"{family}/{name}", severity, category, summary, *example, holds_back=name == "unknown-element")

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


def general_schema_rules(family: str, lenient: tuple[str, ...] = ()) -> SchemaRules:
    """The rules for a schema of whose program nothing is known."""
    why = "A program that validates the file refuses it, and one that does not may "
    return schema_rules(
        family,
        unknown_element=(f"{why}lose what the element holds.", "<vertx/>", "<vertex/>"),
        unknown_attribute=(f"{why}ignore the attribute.", '<mesh unti="m">', '<mesh unit="m">'),
        missing_element=(f"{why}crash.", "<mesh><faces/></mesh>", "<mesh><points/><faces/></mesh>"),
        misplaced_element=(f"{why}miss the element.", "<faces/><points/>", "<points/><faces/>"),
        missing_attribute=(f"{why}take a wrong default.", '<vertex x="0"/>', '<vertex x="0" y="1"/>'),
        invalid_value=(f"{why}read another value.", '<vertex x="1,5"/>', '<vertex x="1.5"/>'),
        stray_text=(f"{why}lose the text.", "<points>0 0 0</points>", "<points><p>0 0 0</p></points>"),
        lenient=lenient,
    )
