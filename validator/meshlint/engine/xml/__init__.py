"""The XML layer: bytes -> well-formed text -> element arrays -> XSD verdicts."""
