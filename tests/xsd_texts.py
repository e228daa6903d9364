"""Writes small schemas, in which the prefix `s` stands for XSD."""


def xsd(body, attributes=""):
    return f'<s:schema xmlns:s="http://www.w3.org/2001/XMLSchema" {attributes}>\n{body}\n</s:schema>'


def root_with(content, more=""):
    return xsd(f'<s:element name="r"><s:complexType>{content}</s:complexType>{more}</s:element>')
