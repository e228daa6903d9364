"""The program that calls h5py. It answers pickled requests on its standard streams, and imports nothing of meshlint."""

import os
import pickle
import signal
from functools import lru_cache
from math import prod
from typing import Any

import h5py
import numpy as np

_MOST_SECONDS = 10
"""Of processor time for one request, so that a slow disk does not count."""
_MOST_LINKS = 16
_FILES: dict[str, Any] = {}


def _file(path: str) -> Any:
    if path not in _FILES:
        if len(_FILES) >= 64:
            close()
        # The first opening finds a writer's lock. The second takes none, which would make the next write fail.
        h5py.File(path, "r", locking="best-effort").close()
        _FILES[path] = h5py.File(path, "r", locking=False, rdcc_nbytes=1 << 25)
    return _FILES[path]


def close() -> None:
    _dataset.cache_clear()
    while _FILES:
        _FILES.popitem()[1].close()


def describe(path: str, name: str) -> dict[str, Any] | None:
    """What lies at a name, as plain values; None if nothing does. An external link is described, not followed."""
    node, steps, links = _file(path), [step for step in name.split("/") if step], 0
    while steps:
        step = steps.pop(0)
        link = node.get(step, getlink=True) if isinstance(node, h5py.Group) else None
        if link is None or links > _MOST_LINKS:
            return None
        if isinstance(link, h5py.ExternalLink):
            return {"file": link.filename, "name": "/".join([link.path, *steps])}
        if isinstance(link, h5py.SoftLink):
            node = node.file if link.path.startswith("/") else node
            steps, links = [part for part in link.path.split("/") if part not in ("", ".")] + steps, links + 1
        else:
            node = node[step]
    found: dict[str, Any] = {"attributes": {key: _attribute(node, key) for key in node.attrs}}
    if not isinstance(node, h5py.Dataset):
        return found | {"children": list(map(str, node)) if isinstance(node, h5py.Group) else []}
    properties = node.id.get_create_plist()
    filters = [properties.get_filter(index) for index in range(properties.get_nfilters())]
    sources = range(properties.get_virtual_count() if node.is_virtual else 0)
    return found | {
        "sources": [(properties.get_virtual_filename(one), properties.get_virtual_dsetname(one)) for one in sources]
        + [(one[0], None) for one in node.external or ()],
        "shape": tuple(node.id.shape or ()) if node.id.shape is not None else (0,),
        "type": node.dtype.newbyteorder("=").str[1:]
        if node.dtype.kind in "iuf"
        else "u1"
        if node.dtype.kind == "b"
        else "",
        "chunk": prod(node.chunks or ()) * node.dtype.itemsize,
        "unknown_filters": [
            one[3].decode("latin-1") or str(one[0]) for one in filters if not h5py.h5z.filter_avail(one[0])
        ],
    }


def _attribute(node: Any, key: str) -> list[Any]:
    if prod(node.attrs.get_id(key).shape or ()) > 1000:
        return []
    values = np.ravel(node.attrs[key]).tolist()
    plain = (value.decode(errors="replace") if isinstance(value, bytes) else value for value in values)
    return [value for value in plain if isinstance(value, str | int | float)]


@lru_cache(8)
def _dataset(path: str, name: str) -> Any:
    return _file(path)[name]


def read(path: str, name: str, start: int, stop: int) -> Any:
    """The items from `start` to `stop`, as if the dataset were flat."""
    dataset = _dataset(path, name)

    def parts(index: tuple[int, ...], start: int, stop: int) -> list[Any]:
        """Whole slabs in the middle, and parts of a slab at the ends."""
        slab = prod(dataset.shape[len(index) + 1 :])
        first, last = -(-start // slab), stop // slab
        if first > last:
            return parts((*index, last), start - last * slab, stop - last * slab)
        head = parts((*index, first - 1), start % slab, slab) if start % slab else []
        tail = parts((*index, last), 0, stop % slab) if stop % slab else []
        return [*head, dataset[(*index, slice(first, last))].ravel(), *tail]

    found = parts((), start, stop) if dataset.shape else [np.ravel(dataset[()])]
    values = found[0] if len(found) == 1 else np.concatenate(found)
    return values.astype("u1" if values.dtype.kind == "b" else values.dtype.newbyteorder("="), copy=False)


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a filter may print
    requests = os.fdopen(0, "rb")
    answer: tuple[str | None, Any]
    while requests.peek(1):
        name, *arguments = pickle.load(requests)
        if hasattr(signal, "setitimer"):
            signal.setitimer(signal.ITIMER_PROF, _MOST_SECONDS)
        try:
            answer = None, {"describe": describe, "read": read, "close": close}[name](*arguments)  # type: ignore[operator]
        except Exception as error:
            answer = str(error) or type(error).__name__, None
        pickle.dump(answer, answers, protocol=5)
        answers.flush()
    os._exit(0)


if __name__ == "__main__":
    _serve()
