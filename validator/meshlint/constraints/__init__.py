"""What a schema cannot say: counts, widths, indices and references. Each kind is written once."""
