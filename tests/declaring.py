"""Declares formats in TOML, and checks text under them."""

import json

import meshlint
from support import write

ANY = """<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:element name="r"><xs:complexType><xs:sequence>
<xs:any processContents="skip" minOccurs="0" maxOccurs="unbounded"/></xs:sequence>
<xs:anyAttribute processContents="skip"/></xs:complexType></xs:element></xs:schema>"""
HEAD = 'name = "t"\nschema = "t.xsd"\nroot = "r"\n'


def table(kind, **keys):
    return f"[[{kind}]]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items())


def rule(check, **keys):
    return table("rules", id=check, check=check, **keys)


def diagnosed(folder, declarations, body, schema=ANY, **settings):
    """Each diagnostic of a root with this body, and a function that gives the text at a location."""
    write(folder, {"t.xsd": schema, "t.toml": HEAD + declarations})
    text, config = f"<r>{body}</r>", meshlint.Config(formats=[folder / "t.toml"], **settings)
    return meshlint.lint(text.encode(), config=config).diagnostics, lambda at: text[at.column - 1 : at.end_column - 1]
