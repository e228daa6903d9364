"""NumPy helpers that know nothing of files: types, ragged lists, grouping and hashing."""
