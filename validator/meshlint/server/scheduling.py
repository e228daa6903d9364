"""Decides when open files are checked, so that typing never queues checks up."""

import asyncio
from collections.abc import Awaitable, Callable

PAUSE_IN_TYPING = 0.2
"""Seconds."""


class Scheduler:
    """Runs one check at a time for each file. However many changes come during a check, one more check follows."""

    def __init__(self, check: Callable[[str], Awaitable[None]], pause: float = PAUSE_IN_TYPING) -> None:
        self._check, self._pause = check, pause
        self._due: dict[str, float] = {}
        self._running: dict[str, asyncio.Task[None]] = {}

    def request(self, uri: str, *, typing: bool = False) -> None:
        loop = asyncio.get_running_loop()
        self._due[uri] = loop.time() + (self._pause if typing else 0)
        if uri not in self._running:
            self._running[uri] = loop.create_task(self._work_off(uri))

    async def _work_off(self, uri: str) -> None:
        try:
            while uri in self._due:
                if (wait := self._due[uri] - asyncio.get_running_loop().time()) > 0:
                    await asyncio.sleep(wait)
                else:
                    del self._due[uri]
                    await self._check(uri)
        finally:
            del self._running[uri]
