"""The messages that the server answers."""

import os
from functools import partial
from pathlib import Path

from lsprotocol import types
from pygls.capabilities import get_capability
from pygls.uris import to_fs_path

from meshlint.formats import registry
from meshlint.reports.reference import as_markdown, as_text
from meshlint.server.buffers import Buffer
from meshlint.server.checking import NAMED_FILES, repair_of
from meshlint.server.state import Server

FIX_ALL = "source.fixAll.meshlint"
_SETTINGS_FILES = "**/*.{toml,xsd,lark}"


def create_server() -> Server:
    server = Server()
    actions = types.CodeActionOptions(code_action_kinds=[types.CodeActionKind.QuickFix, FIX_ALL], resolve_provider=True)
    server.feature(types.INITIALIZED)(_watch_settings)
    server.feature(types.TEXT_DOCUMENT_DID_OPEN)(_opened)
    server.feature(types.TEXT_DOCUMENT_DID_CHANGE)(_changed)
    server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(_closed)
    server.feature(types.TEXT_DOCUMENT_DID_SAVE)(_saved)
    server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)(_settings_changed)
    server.feature(types.TEXT_DOCUMENT_HOVER)(_hover)
    server.feature(types.TEXT_DOCUMENT_CODE_ACTION, actions)(_code_actions)
    server.feature(types.CODE_ACTION_RESOLVE)(_with_edit)
    return server


def _watch_settings(server: Server, _params: types.InitializedParams) -> None:
    if get_capability(server.client_capabilities, "workspace.did_change_watched_files.dynamic_registration"):
        options = types.DidChangeWatchedFilesRegistrationOptions([types.FileSystemWatcher(_SETTINGS_FILES)])
        registration = types.Registration("settings", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
        server.client_register_capability(types.RegistrationParams([registration]))


def _opened(server: Server, params: types.DidOpenTextDocumentParams) -> None:
    units = types.PositionEncodingKind(server.workspace.position_encoding or "utf-16").value
    server.buffers[params.text_document.uri] = Buffer.of(params.text_document, units)
    server.scheduler.request(params.text_document.uri)


def _changed(server: Server, params: types.DidChangeTextDocumentParams) -> None:
    uri = params.text_document.uri
    if uri in server.buffers:
        for change in params.content_changes:
            server.buffers[uri] = server.buffers[uri].changed(change, params.text_document.version)
        server.scheduler.request(uri, typing=True)


def _closed(server: Server, params: types.DidCloseTextDocumentParams) -> None:
    server.close(params.text_document.uri)


def _saved(server: Server, params: types.DidSaveTextDocumentParams) -> None:
    """Saving a mesh checks it under the configuration as it is now, also in an editor that watches no files."""
    is_setting = params.text_document.uri.endswith((".toml", ".xsd", ".lark"))
    saved = Path(os.path.realpath(to_fs_path(params.text_document.uri) or ""))
    for uri in server.buffers:
        if is_setting or uri == params.text_document.uri or saved in NAMED_FILES.get(uri, ()):
            server.scheduler.request(uri)


def _settings_changed(server: Server, _params: types.DidChangeWatchedFilesParams) -> None:
    for uri in server.buffers:
        server.scheduler.request(uri)


def _marks_in(server: Server, uri: str, span: types.Range) -> list[types.Diagnostic]:
    return [mark for mark in server.marks(uri) if mark.range.start <= span.end and span.start <= mark.range.end]


def _hover(server: Server, params: types.HoverParams) -> types.Hover | None:
    marks = _marks_in(server, params.text_document.uri, types.Range(params.position, params.position))
    rules = filter(None, map(registry.rule_with, dict.fromkeys(str(mark.code) for mark in marks)))
    kinds = get_capability(server.client_capabilities, "text_document.hover.content_format") or ()
    kind = types.MarkupKind.Markdown if types.MarkupKind.Markdown in kinds else types.MarkupKind.PlainText
    text = "\n".join(map(as_markdown if kind == types.MarkupKind.Markdown else as_text, rules))
    return types.Hover(types.MarkupContent(kind, text), marks[0].range) if text else None


def _is_fixable(mark: types.Diagnostic) -> bool:
    return bool(mark.data and mark.data["fixable"])


async def _code_actions(server: Server, params: types.CodeActionParams) -> list[types.CodeAction]:
    if not get_capability(server.client_capabilities, "text_document.code_action.code_action_literal_support"):
        return []  # such a client takes only commands, and a fix is an edit
    uri, wanted_kinds = params.text_document.uri, params.context.only
    here = list(filter(_is_fixable, _marks_in(server, uri, params.range)))
    actions = [
        types.CodeAction(
            f"meshlint: fix {rule}",
            kind=types.CodeActionKind.QuickFix,
            diagnostics=[mark for mark in here if mark.code == rule],
            is_preferred=True,
            data={"uri": uri, "rule": rule},
        )
        for rule in dict.fromkeys(mark.code for mark in here)
    ]
    # An editor that fixes on saving asks for this kind, and does not wait for the marks.
    if here or (wanted_kinds and uri in server.buffers):
        actions.append(types.CodeAction("meshlint: make all safe fixes", kind=FIX_ALL, data={"uri": uri, "rule": None}))
    if wanted_kinds:
        prefixes = tuple(f"{getattr(kind, 'value', kind)}." for kind in wanted_kinds)
        actions = [one for one in actions if f"{getattr(one.kind, 'value', one.kind)}.".startswith(prefixes)]
    deferred = get_capability(server.client_capabilities, "text_document.code_action.resolve_support.properties") or ()
    if "edit" in deferred:  # working an edit out takes a check for each fix
        return actions
    return [action for action in [await _with_edit(server, one) for one in actions] if action.edit]


async def _with_edit(server: Server, action: types.CodeAction) -> types.CodeAction:
    buffer = server.buffers.get(action.data["uri"]) if action.data else None
    if not buffer or not action.data:
        return action
    edit = await server.judge(buffer, partial(repair_of, rule=action.data["rule"]))
    if not edit or server.buffers.get(buffer.uri) is not buffer:
        return action
    if get_capability(server.client_capabilities, "workspace.workspace_edit.document_changes"):
        document = types.OptionalVersionedTextDocumentIdentifier(buffer.uri, buffer.version)
        action.edit = types.WorkspaceEdit(document_changes=[types.TextDocumentEdit(document, [edit])])
    else:
        action.edit = types.WorkspaceEdit(changes={buffer.uri: [edit]})
    return action
