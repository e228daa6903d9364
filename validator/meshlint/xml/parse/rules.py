"""The rules of XML itself."""

from meshlint.core.rule import Rule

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
    '<?xml version="1.0"?>\n<title>caf<byte E9></title>',
    '<?xml version="1.0" encoding="windows-1252"?>\n<title>caf<byte E9></title>',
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


UNDECLARED_PREFIX = Rule(
    "xml/undeclared-prefix",
    "error",
    "syntax",
    "Every prefix of an element or attribute is declared with `xmlns:prefix`.",
    "A parser that knows of namespaces refuses the whole file.",
    '<model xsi:schemaLocation="a b">',
    '<model xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="a b">',
)
WRONG_NAMESPACE = Rule(
    "xml/wrong-namespace",
    "warning",
    "schema",
    "The root element is in the format's namespace, which for JVX, xit, INMOST and VTK is none.",
    "The format's own program ignores namespaces, but to any other XML tool the file is of another format.",
    '<jvx-model xmlns="urn:mine">',
    "<jvx-model>",
)
SCHEMA_CONSTRAINT = Rule(
    "xml/schema-constraint",
    "error",
    "schema",
    "What the schema demands across elements holds: unique ids, keys and references to them, assertions, and the "
    "proper use of `xsi:type` and `xsi:nil`.",
    "A program that validates the file refuses it, and one that does not may follow a reference to nowhere.",
    '<part id="a"/><part id="a"/>',
    '<part id="a"/><part id="b"/>',
)
