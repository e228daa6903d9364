"""The rules that run on PEF files once they are read."""
