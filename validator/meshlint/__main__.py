"""The process around the command line."""

import gc
import os
import sys
from contextlib import suppress

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _MOST_ARENAS = -1, -3, -8


def _return_freed_memory() -> None:
    """glibc otherwise keeps freed arrays of up to 32 MB in its heap, which adds a twentieth to the peak."""
    import ctypes

    with suppress(OSError, AttributeError, TypeError):
        set_option = ctypes.CDLL(None).mallopt
        set_option(_MMAP_THRESHOLD, 2_200_000)
        set_option(_TRIM_THRESHOLD, 8_000_000)
        set_option(_MOST_ARENAS, 1)  # or each thread keeps a heap of its own


def main() -> None:
    # meshlint multiplies no large matrices, and each BLAS thread costs start-up time and address space.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # looking for them reads every installed package
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # closed, as by `>&-`
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
    try:
        current_folder = os.getcwd()
    except FileNotFoundError:
        print("meshlint: the current folder no longer exists; change to one that does", file=sys.stderr)
        sys.exit(2)
    # `python -m` puts the current folder, which may be the checked one, first on the import path.
    if __name__ == "__main__" and sys.path[0] in ("", current_folder):
        del sys.path[0]
    try:
        _return_freed_memory()
        gc.set_threshold(100_000)  # the imports make many objects and no garbage
        from meshlint.cli.app import run

        status = run()
        sys.stdout.flush()
        gc.freeze()
    except KeyboardInterrupt:
        status = 130
    except BrokenPipeError:
        from meshlint.cli.app import discard_output

        status = discard_output()
    sys.exit(status)


if __name__ == "__main__":
    main()
