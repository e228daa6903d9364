"""The parts of LSP 3.17's life cycle that pygls leaves to its user: each request gets an answer, in any state."""

from collections.abc import Iterator
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.protocol import JsonRPCNotification, LanguageServerProtocol, lsp_method

_IGNORED = JsonRPCNotification(method="$/ignored", jsonrpc="2.0", params=None)


class Protocol(LanguageServerProtocol):
    is_initialized = False

    @property
    def exit_status(self) -> int:
        return 0 if self._shutdown else 1

    def structure_message(self, data: dict[str, Any]) -> Any:
        if "jsonrpc" not in data or "method" not in data:
            return super().structure_message(data)
        method = data["method"]
        if method != types.EXIT and (refusal := self._refusal(method)):
            return self._refuse(data, *refusal)
        try:
            message = super().structure_message(data)
        except JsonRpcException:
            return self._refuse(data, types.ErrorCodes.InvalidParams, f"the parameters of {method} are not valid")
        self.is_initialized |= method == types.INITIALIZE
        return message

    def handle_message(self, message: Any) -> None:
        if message is not _IGNORED:
            super().handle_message(message)

    def _refusal(self, method: str) -> tuple[types.ErrorCodes, str] | None:
        if self._shutdown:
            return types.ErrorCodes.InvalidRequest, "the server has been shut down"
        if not self.is_initialized and method != types.INITIALIZE:
            return types.ErrorCodes.ServerNotInitialized, "the first request must be `initialize`"
        if self.is_initialized and method == types.INITIALIZE:
            return types.ErrorCodes.InvalidRequest, "the server has been initialized before"
        return None

    def _refuse(self, data: dict[str, Any], code: types.ErrorCodes, reason: str) -> JsonRPCNotification:
        """A request gets the error, and a notification is dropped."""
        if "id" in data:
            self._send_response(data["id"], None, types.ResponseError(code.value, reason))
        return _IGNORED

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: types.DidChangeTextDocumentParams) -> Iterator[Any]:
        """pygls would also split its own copy of the file into lines, at every keystroke."""
        yield self.fm.features[types.TEXT_DOCUMENT_DID_CHANGE], (params,), None
