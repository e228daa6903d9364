"""The rules of XML itself, and those that any XSD gives rise to."""

from dataclasses import dataclass

from meshlint.engine.rule import Category, Rule, Severity

NOT_WELL_FORMED = Rule(
    "xml/not-well-formed",
    "error",
    "syntax",
    "The file is well-formed XML.",
    "XML tools refuse the file. Some formats' own readers accept it, and may read something other than was meant.",
    "<title>a & b</title>",
    "<title>a &amp; b</title>",
)
ENCODING = Rule(
    "xml/encoding",
    "warning",
    "compat",
    "The bytes are in the encoding that the file declares, or in UTF-8 if it declares none.",
    "XML tools refuse the file. meshlint reads it as UTF-8 if it can, else as Windows-1252, and goes on.",
    '<?xml version="1.0"?>, saved as Windows-1252',
    '<?xml version="1.0" encoding="windows-1252"?>',
)
UNREAD_ENTITY = Rule(
    "xml/unread-entity",
    "error",
    "reference",
    "Every entity that the content uses is defined in the file itself.",
    "meshlint never reads an external entity or DTD, and neither do the formats' own readers, so the content is lost.",
    '<!ENTITY points SYSTEM "points.xml">',
    '<!ENTITY origin "0 0 0">',
)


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
