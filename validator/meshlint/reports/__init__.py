"""Output formats. Each turns a `Report` into text, and none knows a file format."""
