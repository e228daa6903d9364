"""The rules that run on JVX files once they are read."""
