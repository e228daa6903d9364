"""From the bytes of an XML file to its tree."""

import re
from functools import partial

from meshlint.core.finding import Finding
from meshlint.core.format import Context
from meshlint.core.place import FILE_START, Place
from meshlint.text.source_map import EditedText, Text
from meshlint.xml.parse import rules as xml_rules
from meshlint.xml.parse.entities import expand_entities
from meshlint.xml.parse.flatten import NonElementNodes, flatten
from meshlint.xml.parse.scan import build_tree
from meshlint.xml.parse.tree import Tree
from meshlint.xml.parse.wellformed import well_formed

_SILENCER = re.compile(rb"<!--\s*meshlint:\s*ignore[\s=:\[]+(.*)-->", re.DOTALL)


def parse_xml(text: Text, context: Context) -> tuple[Tree, NonElementNodes] | None:
    expanded = expand_entities(text, context.limits)
    sound = well_formed(expanded, context)
    if sound is None:
        return None
    flat, non_elements = flatten(sound, context)
    if sound is expanded is not text and isinstance(expanded, EditedText):
        non_elements.entities = expanded.replaced_ranges()
    for start, end in non_elements.comments_with(b"meshlint:"):
        if silencer := _SILENCER.fullmatch(sound.data, start, end):
            context.silencers.append((silencer[1].decode(), partial(_place_within, sound, silencer.start(1))))
    return build_tree(flat, context.limits), non_elements


def _place_within(text: Text, origin: int, start: int, end: int) -> Place:
    return text.place(origin + start, origin + end)._replace(pointer=None)


def parse_file(context: Context, text: Text | None = None) -> tuple[Tree, NonElementNodes] | None:
    """Parse the file, or `text` if a format has cut out of the file what is no XML."""
    source = context.source
    if source.misdeclared and not source.bom:
        name = {"cp1252": "Windows-1252", "latin-1": "ISO-8859-1"}.get(source.encoding, "UTF-8")
        message = f"the file is not in the encoding that it declares or implies; it was read as {name}"
        context.report(xml_rules.ENCODING, Finding(message, FILE_START, hint=f'declare `encoding="{name}"`'))
    if source.marks > 1:
        message = f"the file starts with {source.marks} byte order marks, and XML allows one"
        hint = "save it as UTF-8 without a byte order mark"
        context.report(xml_rules.NOT_WELL_FORMED, Finding(message, FILE_START, hint=hint))
    return parse_xml(text or Text(source.data), context)
