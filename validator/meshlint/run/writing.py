"""All writing of files. A file is written whole or not at all, and keeps its owner, group, mode and links."""

import errno
import glob
import os
import re
import secrets
import shutil
import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from meshlint.config import Config
from meshlint.core.limits import LimitExceeded, Limits
from meshlint.run.containers import Content
from meshlint.run.detection import kind_of_mesh


def why_not_replace(target: Path, inputs: Iterable[tuple[Path, str]], config: Config) -> str | None:
    """Why no report may be written to `target`. `inputs` are the files that the run reads, each with what it is."""
    for path, role in inputs:
        if _are_one_file(target, path):
            return f"it is {role}"
    if not os.path.isfile(target):
        return None
    if target.name == ".gitignore":
        return "it is read by folder walks"
    with suppress(OSError, LimitExceeded), open(target, "rb") as stream:
        content = Content(stream, Limits())
        for name in (target.name, Path(os.path.realpath(target)).name):
            if kind := kind_of_mesh(content, name, config):
                return f"it is {kind}"
    return None


def _are_one_file(first: Path, second: Path) -> bool:
    try:
        return os.path.samefile(first, second) and os.path.isfile(first)
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)


def save(path: Path, data: bytes) -> None:
    """Write a report or a baseline, making its folder if need be. Raises an OSError that names the path."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        _write_whole(path, data)
    except OSError as error:
        raise OSError(error.errno, f"cannot be written: {error.strerror}", str(path)) from None


def is_open_for_writing(path: Path) -> bool:
    """Whether another process has the file open for writing, as far as Linux's `/proc` shows it to this user."""
    wanted, own = os.path.realpath(path), f"/proc/{os.getpid()}/"
    for link in glob.iglob("/proc/[0-9]*/fd/*"):
        with suppress(OSError):  # processes and their files come and go
            if not link.startswith(own) and os.readlink(link) == wanted:
                flags = re.search(r"flags:\s*([0-7]+)", Path(link.replace("/fd/", "/fdinfo/")).read_text())
                if flags and int(flags[1], 8) & (os.O_WRONLY | os.O_RDWR):
                    return True
    return False


def replace_unchanged(path: Path, old: bytes, new: bytes) -> str | None:
    """Put `new` in a file that still holds `old`. Gives the reason if the file was left as it is."""
    try:
        if not path.is_file() or path.read_bytes() != old:
            return "the file changed while it was being checked"
        _write_whole(path, new)
    except OSError as error:
        return error.strerror or str(error)
    return None


def _write_whole(path: Path, data: bytes) -> None:
    if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
        path.write_bytes(data)
        return
    target = Path(os.path.realpath(path))
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    spare = target.with_name(f".meshlint-{secrets.token_hex(6)}.tmp")
    with _signals_deferred():
        spare.touch(exist_ok=False)
        try:
            can_stand_in = not target.exists() or _take_on_identity(spare, target)
            _overwrite(spare, data if can_stand_in else target.read_bytes())
            if can_stand_in:
                os.replace(spare, target)
                return
        except BaseException:
            spare.unlink(missing_ok=True)
            raise
        _write_in_place(target, data, backup=spare)


def _take_on_identity(spare: Path, target: Path) -> bool:
    """Give `spare` the target's owner, group and permissions. False if renaming it would still lose something."""
    wanted = target.stat()
    for owner in (-1, wanted.st_uid):
        with suppress(OSError, AttributeError):  # only root may give a file away, and Windows has no `chown`
            os.chown(spare, owner, wanted.st_gid)
    with suppress(OSError):  # some file systems have no permissions
        shutil.copystat(target, spare)
        os.utime(spare)
    got = spare.stat()
    return wanted.st_nlink <= 1 and (got.st_uid, got.st_gid) == (wanted.st_uid, wanted.st_gid)


def _write_in_place(target: Path, data: bytes, backup: Path) -> None:
    """Overwrite the file itself. `backup` holds its old content, which is put back if that fails."""
    try:
        _overwrite(target, data)
    except OSError as error:
        try:
            _overwrite(target, backup.read_bytes())
        except OSError:
            raise OSError(error.errno, f"{error.strerror}; the old content is kept in {backup.name}") from None
        backup.unlink()
        raise
    backup.unlink()


def _overwrite(path: Path, data: bytes) -> None:
    with open(path, "r+b") as stream:
        stream.write(data)
        stream.truncate()
        stream.flush()
        os.fsync(stream.fileno())


@contextmanager
def _signals_deferred() -> Iterator[None]:
    """Ctrl-C and SIGTERM take effect only after the block."""
    arrived: list[int] = []
    signals = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    handlers = {number: signal.signal(number, lambda number, _: arrived.append(number)) for number in signals}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for pending in arrived:
            signal.raise_signal(pending)
