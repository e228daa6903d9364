"""Starts the helper, asks it, and replaces it when it has crashed or hangs."""

import os
import pickle
import subprocess
import sys
import threading
import weakref
from contextlib import suppress
from pathlib import Path
from typing import Any

_MOST_SECONDS = 300
"""For a helper that waits for ever. One that computes for ever ends itself much sooner, but on Windows."""


class Hdf5Error(Exception):
    """Its text is the library's, or says that the library has crashed."""


class _Helper:
    def __init__(self) -> None:
        search_path = os.pathsep.join(entry for entry in sys.path if entry and entry != os.getcwd())
        # With these prefixes HDF5 looks for other files beside the naming one, where they were vetted.
        environment = {"PYTHONPATH": search_path, "HDF5_VDS_PREFIX": "${ORIGIN}", "HDF5_EXTFILE_PREFIX": "${ORIGIN}"}
        self.owner = os.getpid()
        self.process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("helper.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **environment, "OPENBLAS_NUM_THREADS": "1"},
        )
        self.end = weakref.finalize(self, _end, self.process, self.owner)
        if sys.platform == "linux":
            import fcntl

            with suppress(OSError):  # a larger pipe carries bulk data twice as fast
                fcntl.fcntl(self.process.stdout or 0, fcntl.F_SETPIPE_SZ, 1 << 20)


def _end(process: "subprocess.Popen[bytes]", owner: int) -> None:
    if owner == os.getpid():
        process.kill()
        with suppress(OSError), process:
            pass


class Library:
    """One check's line to the helper of its thread."""

    _of_thread = threading.local()

    def __init__(self) -> None:
        self._lock = threading.Lock()
        helper: _Helper | None = getattr(self._of_thread, "helper", None)
        is_usable = helper and helper.owner == os.getpid() and helper.process.poll() is None
        self._helper = self._of_thread.helper = helper if helper and is_usable else _Helper()

    def ask(self, *request: object) -> Any:
        """Raises `Hdf5Error`."""
        with self._lock:
            if self._helper.process.poll() is not None:
                self._helper = self._of_thread.helper = _Helper()
            process = self._helper.process
            assert process.stdin and process.stdout
            watchdog = threading.Timer(_MOST_SECONDS, process.kill)
            watchdog.daemon = True
            watchdog.start()
            try:
                pickle.dump(request, process.stdin)
                process.stdin.flush()
                error, answer = pickle.load(process.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                self._helper.end()
                raise Hdf5Error("the HDF5 library crashes or hangs on it") from None
            except BaseException:
                self._helper.end()  # its answer would be taken for that of the next request
                raise
            finally:
                watchdog.cancel()
        if error:
            raise Hdf5Error(error)
        return answer

    def close_files(self) -> None:
        if self._helper.process.poll() is None:
            with suppress(Hdf5Error):
                self.ask("close")
