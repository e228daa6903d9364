"""XML: `parse` turns bytes into a tree of arrays, and `xsd` holds that tree to a schema."""
