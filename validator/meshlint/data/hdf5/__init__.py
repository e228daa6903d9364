"""HDF5 files, which a helper process reads, since a damaged one can crash or hang the library."""
