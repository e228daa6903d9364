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
