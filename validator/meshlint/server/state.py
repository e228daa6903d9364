"""The server: its open files, and what was last published of each."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from lsprotocol import types
from pygls.capabilities import get_capability
from pygls.lsp.server import LanguageServer

from meshlint.config import ConfigError
from meshlint.formats.registry import PluginError
from meshlint.server.buffers import Buffer
from meshlint.server.checking import marks_of
from meshlint.server.protocol import Protocol
from meshlint.server.scheduling import Scheduler
from meshlint.version import VERSION

_Result = TypeVar("_Result")


class Server(LanguageServer):
    protocol: Protocol

    def __init__(self) -> None:
        super().__init__("meshlint", VERSION, protocol_cls=Protocol)
        self.buffers: dict[str, Buffer] = {}
        self.scheduler = Scheduler(self._check)
        self._published: dict[str, tuple[Buffer, list[types.Diagnostic]]] = {}
        self._complaints: dict[str, str] = {}
        self._checker = ThreadPoolExecutor(1)  # one large file at a time is all that memory should hold

    def marks(self, uri: str) -> list[types.Diagnostic]:
        """Those of the buffer as it is now; none while they are out of date."""
        checked, marks = self._published.get(uri, (None, []))
        return marks if checked is self.buffers.get(uri) else []

    def close(self, uri: str) -> None:
        for by_uri in (self.buffers, self._published, self._complaints):
            by_uri.pop(uri, None)
        self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))

    async def judge(self, buffer: Buffer, work: Callable[[Buffer, Path], _Result]) -> _Result | None:
        """Does the work beside the message loop. If it fails, the user is told once, and the result is None."""
        workspace = Path(self.workspace.root_path or ".").absolute()
        try:
            result = await asyncio.get_running_loop().run_in_executor(self._checker, work, buffer, workspace)
        except Exception as error:
            is_expected = isinstance(error, ConfigError | PluginError | OSError)
            complaint = f"meshlint: {error}" if is_expected else f"meshlint: internal error: {error!r}"
            if complaint not in self._complaints.values():
                self.window_show_message(types.ShowMessageParams(types.MessageType.Error, complaint))
            self._complaints[buffer.uri] = complaint
            return None
        self._complaints.pop(buffer.uri, None)
        return result

    async def _check(self, uri: str) -> None:
        if not (buffer := self.buffers.get(uri)):
            return
        marks = await self.judge(buffer, marks_of) or []
        if not get_capability(self.client_capabilities, "text_document.publish_diagnostics.related_information"):
            for mark in marks:
                mark.related_information = None
        if self.buffers.get(uri) is buffer:
            self._published[uri] = buffer, marks
            self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, marks, buffer.version))
