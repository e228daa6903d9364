"""The error that ends a run before or between files."""


class ConfigError(ValueError):
    """A configuration, format, schema or baseline file cannot be used. The message says why."""
