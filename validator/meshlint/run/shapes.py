"""Remembers the meshes whose shape this process has checked in the current run, so that it checks each once."""

import threading
from collections import OrderedDict
from collections.abc import Sequence

_MOST_REMEMBERED = 10_000
_IS_SOUND: OrderedDict[int, bool] = OrderedDict()
_LOCK = threading.Lock()


class Shapes:
    """One file's view of that memory."""

    def __init__(self, run: str, format: str, *, is_step: bool) -> None:
        """A step also skips a mesh that has faults, since the first step reports those."""
        self._scope, self._is_step, self._key = (run, format), is_step, 0
        self.digests: list[str] = []
        self.has_skipped_faults = False

    def is_known(self, digest: str, rules: Sequence[str]) -> bool:
        self.digests.append(digest)
        self._key = hash((*self._scope, digest, *rules))
        is_sound = _IS_SOUND.get(self._key) if self._scope[0] else None
        self.has_skipped_faults |= is_sound is False and self._is_step
        return bool(is_sound) or (is_sound is False and self._is_step)

    def remember(self, *, is_sound: bool) -> None:
        with _LOCK:
            _IS_SOUND[self._key] = is_sound
            if len(_IS_SOUND) > _MOST_REMEMBERED:
                _IS_SOUND.popitem(last=False)
