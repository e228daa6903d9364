"""The language server, through pygls' client over pipes."""

import asyncio
import shutil
import subprocess
import sys
from contextlib import asynccontextmanager
from functools import wraps

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lsprotocol import types
from pygls.lsp.client import LanguageClient

import samples
from meshlint.server.buffers import Buffer
from meshlint.server.checking import repair_of
from meshlint.server.scheduling import Scheduler
from meshlint.text.decoding import decode
from support import BAD_INDEX, COMMAND, ROOT, SOUND, corpus, write

FIXABLE = corpus("jvx/invalid/attribute-spelling.jvx")
SERVER = str(COMMAND.with_name("meshlint-server"))


def asynchronous(test):
    """Each of these starts a server, which takes two seconds."""
    return pytest.mark.slow(wraps(test)(lambda **fixtures: asyncio.run(asyncio.wait_for(test(**fixtures), 90))))


class Editor(LanguageClient):
    def __init__(self):
        super().__init__("editor", "1")
        self.published, self.messages, self.version = asyncio.Queue(), [], 0
        self.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda params: self.published.put_nowait(params))
        self.feature(types.WINDOW_SHOW_MESSAGE)(lambda params: self.messages.append(params.message))
        self.registered = asyncio.Queue()
        self.feature(types.CLIENT_REGISTER_CAPABILITY)(lambda params: self.registered.put_nowait(params))

    async def marks(self):
        return list((await self.published.get()).diagnostics)

    async def open(self, path, text):
        self.document = types.TextDocumentIdentifier(path if isinstance(path, str) else path.as_uri())
        text = text if isinstance(text, str) else text.decode()
        item = types.TextDocumentItem(self.document.uri, "xml", self.version, text)
        self.text_document_did_open(types.DidOpenTextDocumentParams(item))
        return await self.marks()

    def type(self, span, text):
        self.version += 1
        document = types.VersionedTextDocumentIdentifier(self.version, self.document.uri)
        change = types.TextDocumentContentChangePartial(span, text)
        self.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    async def actions(self, span, only=None):
        context = types.CodeActionContext([], only=only)
        return list(await self.text_document_code_action_async(types.CodeActionParams(self.document, span, context)))


@asynccontextmanager
async def started(folder, is_modern=True, **capabilities):
    editor = Editor()
    await editor.start_io(SERVER)
    own = capabilities.setdefault("text_document", types.TextDocumentClientCapabilities())
    if is_modern:
        own.hover = types.HoverClientCapabilities(content_format=[types.MarkupKind.Markdown])
        own.publish_diagnostics = types.PublishDiagnosticsClientCapabilities(related_information=True)
        own.code_action = own.code_action or types.CodeActionClientCapabilities()
        kinds = types.ClientCodeActionKindOptions([])
        own.code_action.code_action_literal_support = types.ClientCodeActionLiteralOptions(kinds)
    asked = types.InitializeParams(types.ClientCapabilities(**capabilities), root_uri=folder.as_uri())
    offered = (await editor.initialize_async(asked)).capabilities
    assert offered.hover_provider and offered.code_action_provider.resolve_provider
    editor.initialized(types.InitializedParams())
    try:
        yield editor
    finally:
        await editor.shutdown_async(None)
        editor.exit(None)
        await editor.stop()


def span(line, start, end):
    return types.Range(types.Position(line, start), types.Position(line, end))


@asynchronous
async def test_a_fault_is_marked_explained_and_cleared(tmp_path):
    write(tmp_path, {"a.jvx": SOUND})
    async with started(tmp_path) as editor:
        (mark,) = await editor.open(tmp_path / "a.jvx", BAD_INDEX)
        assert (mark.code, mark.severity, mark.range) == ("jvx/face-index-range", 1, span(18, 7, 8))
        assert "\nhint: " in mark.message and mark.related_information[0].location.range.start.line == 6
        hover = await editor.text_document_hover_async(types.HoverParams(editor.document, mark.range.start))
        assert "### jvx/face-index-range" in hover.contents.value
        assert await editor.text_document_hover_async(types.HoverParams(editor.document, types.Position(0, 0))) is None
        editor.type(mark.range, "4")
        assert await editor.marks() == []
        editor.type(mark.range, "77")
        assert [one.range for one in await editor.marks()] == [span(18, 7, 9)]
        editor.text_document_did_close(types.DidCloseTextDocumentParams(editor.document))
        assert await editor.marks() == []


@asynchronous
async def test_a_client_gets_only_what_it_declares(tmp_path):
    async with started(tmp_path, is_modern=False) as editor:
        (mark,) = await editor.open(tmp_path / "a.jvx", BAD_INDEX)
        hover = await editor.text_document_hover_async(types.HoverParams(editor.document, mark.range.start))
        assert mark.related_information is None and hover.contents.kind == types.MarkupKind.PlainText
        (mark,) = await editor.open(tmp_path / "b.jvx", SOUND.replace(b'dim="3"', b"dim='3'", 1))
        assert mark.data["fixable"] and await editor.actions(mark.range) == []


@pytest.mark.parametrize(("units", "width"), [("utf-8", 9), ("utf-16", 4), ("utf-32", 3)])
@asynchronous
async def test_columns_are_in_the_editors_units(tmp_path, units, width):
    text = BAD_INDEX.decode().replace("<f>2 3 5", '<f name="é\u2028\U0001f600">2 3 5').replace("\n", "\r\n")
    async with started(tmp_path, general=types.GeneralClientCapabilities(position_encodings=[units])) as editor:
        *others, mark = await editor.open(tmp_path / "a.jvx", text)
        assert mark.range == span(18, 15 + width, 16 + width)
        editor.type(mark.range, "4")
        assert await editor.marks() == others


@asynchronous
async def test_the_declared_encoding_moves_no_mark_and_adds_none(tmp_path):
    body = BAD_INDEX.decode().partition("?>")[2].replace("<f>2 3 5", "<!--é--><f>2 3 5")
    async with started(tmp_path) as editor:
        for encoding in ("ISO-8859-1", "UTF-16"):
            marks = await editor.open(tmp_path / "a.jvx", f'<?xml version="1.0" encoding="{encoding}"?>{body}')
            assert [one.range for one in marks if one.severity == 1] == [span(18, 15, 16)]
            assert "xml/encoding" not in [one.code for one in marks]


@asynchronous
async def test_what_the_command_would_not_check_gets_nothing(tmp_path):
    write(tmp_path, {"meshlint.toml": 'exclude = ["old"]'})
    binary = "# vtk DataFile Version 3.0\nt\nBINARY\nDATASET POLYDATA\nPOINTS 9 float\n\0\0\ufffd\n"
    async with started(tmp_path) as editor:
        for name, text in {"pom.xml": "<project>", "e.xml": "", "old/a.jvx": BAD_INDEX, "b.vtk": binary}.items():
            assert await editor.open(tmp_path / name, text) == []
        assert len(await editor.open("untitled:Untitled-1", BAD_INDEX)) == 1


@asynchronous
async def test_a_bad_configuration_is_said_once_and_can_be_mended(tmp_path):
    write(tmp_path, {"meshlint.toml": 'selct = ["jvx"]'})
    async with started(tmp_path) as editor:
        assert await editor.open(tmp_path / "a.jvx", BAD_INDEX) == []
        editor.type(span(18, 7, 8), "6")
        assert await editor.marks() == []
        assert len(editor.messages) == 1 and "did you mean `select`" in editor.messages[0]
        write(tmp_path, {"meshlint.toml": 'severity = { index = "warning" }'})
        editor.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([]))
        assert [mark.severity for mark in await editor.marks()] == [2]


@asynchronous
async def test_a_declared_format_is_checked_and_explained(tmp_path):
    for source in (ROOT / "benchmarks/sheet.toml", ROOT / "schemas/jvx.xsd"):
        shutil.copy(source, tmp_path)
    write(tmp_path, {"meshlint.toml": 'formats = ["sheet.toml"]'})
    async with started(tmp_path) as editor:
        (mark,) = await editor.open(tmp_path / "a.xml", BAD_INDEX)
        hover = await editor.text_document_hover_async(types.HoverParams(editor.document, mark.range.start))
        assert mark.code.startswith("sheet/") and mark.code in hover.contents.value


@pytest.mark.parametrize("deferred", [False, True])
@asynchronous
async def test_a_safe_fix_is_a_code_action(tmp_path, deferred):
    support = types.ClientCodeActionResolveOptions(["edit"] if deferred else [])
    abilities = types.TextDocumentClientCapabilities(
        code_action=types.CodeActionClientCapabilities(resolve_support=support)
    )
    write(tmp_path, {"a.jvx": FIXABLE})
    async with started(tmp_path, text_document=abilities) as editor:
        (mark,) = await editor.open(tmp_path / "a.jvx", FIXABLE)
        assert await editor.actions(span(0, 0, 1)) == []
        assert [one.kind for one in await editor.actions(span(0, 0, 1), ["source.fixAll"])] == [
            "source.fixAll.meshlint"
        ]
        action, _ = await editor.actions(mark.range)
        assert (action.edit is None) == deferred
        action = await editor.code_action_resolve_async(action) if deferred else action
        (edit,) = action.edit.changes[editor.document.uri]
        assert edit.range.start.line == mark.range.start.line == edit.range.end.line - 1
        editor.type(edit.range, edit.new_text)
        assert await editor.marks() == []
        (mark,) = await editor.open(tmp_path / "b.jvx", BAD_INDEX)
        assert await editor.actions(mark.range) == []
    assert (tmp_path / "a.jvx").read_bytes() == FIXABLE


@asynchronous
async def test_an_edit_names_its_version_and_none_is_given_once_the_fault_is_gone(tmp_path):
    support = types.CodeActionClientCapabilities(resolve_support=types.ClientCodeActionResolveOptions(["edit"]))
    abilities = {
        "text_document": types.TextDocumentClientCapabilities(code_action=support),
        "workspace": types.WorkspaceClientCapabilities(
            workspace_edit=types.WorkspaceEditClientCapabilities(document_changes=True)
        ),
    }
    async with started(tmp_path, **abilities) as editor:
        (mark,) = await editor.open(tmp_path / "a.jvx", FIXABLE)
        action, _ = await editor.actions(mark.range)
        (change,) = (await editor.code_action_resolve_async(action)).edit.document_changes
        assert (change.text_document.uri, change.text_document.version) == (editor.document.uri, editor.version)
        editor.type(change.edits[0].range, change.edits[0].new_text)
        assert await editor.marks() == []
        assert (await editor.code_action_resolve_async(action)).edit is None
        assert (await editor.code_action_resolve_async(types.CodeAction("of another server"))).edit is None


@asynchronous
async def test_only_the_last_of_many_keystrokes_is_published(tmp_path):
    async with started(tmp_path) as editor:
        await editor.open(tmp_path / "a.jvx", samples.jvx(20_000).data)
        for _ in range(50):
            editor.type(span(3, 0, 0), " ")
        versions = [(await editor.published.get()).version]
        while versions[-1] != 50:
            versions.append((await editor.published.get()).version)
        assert len(versions) < 5


@asynchronous
async def test_changes_during_a_check_cause_one_more():
    checks, release = [], asyncio.Event()

    async def check(uri):
        checks.append(uri)
        await release.wait()

    scheduler = Scheduler(check, pause=0)
    for _ in range(30):
        scheduler.request("a", typing=True)
        await asyncio.sleep(0)
    release.set()
    for _ in range(30):
        await asyncio.sleep(0)
    assert checks == ["a", "a"]


TEXTS = st.text("ab\r\n\fé\U0001f600", max_size=12)


@given(TEXTS, TEXTS, st.sampled_from(["utf-8", "utf-16", "utf-32"]))
def test_an_edit_turns_the_buffer_into_the_repaired_text(old, new, units):
    buffer = Buffer("a", 0, old.encode(), units)
    edit = buffer.edit_to(decode(new.encode()))
    assert buffer.changed(types.TextDocumentContentChangePartial(edit.range, edit.new_text), 1).data == new.encode()


@asynchronous
async def test_line_ends_are_repaired_too(tmp_path):
    text = corpus("ndnet/valid/square.a.NDnet")
    async with started(tmp_path) as editor:
        (mark,) = await editor.open(tmp_path / "a.NDnet", text.replace(b"\n", b"\r\n"))
        (edit,) = (await editor.actions(mark.range))[0].edit.changes[editor.document.uri]
        assert "\r" not in edit.new_text
        editor.type(edit.range, edit.new_text)
        assert await editor.marks() == []


def test_without_pygls_the_command_says_what_to_install():
    program = "import sys; sys.modules['pygls'] = None; from meshlint.server import main; main()"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode == 2 and "meshlint[server]" in done.stderr and "Traceback" not in done.stderr


@asynchronous
async def test_saving_checks_under_the_configuration_as_it_is_now(tmp_path):
    async with started(tmp_path) as editor:
        assert [mark.severity for mark in await editor.open(tmp_path / "a.jvx", BAD_INDEX)] == [1]
        for severity, number, saved in ("warning", 2, "a.jvx"), ("error", 1, "meshlint.toml"):
            write(tmp_path, {"meshlint.toml": f'severity = {{ index = "{severity}" }}'})
            document = types.TextDocumentIdentifier((tmp_path / saved).as_uri())
            editor.text_document_did_save(types.DidSaveTextDocumentParams(document))
            assert [mark.severity for mark in await editor.marks()] == [number]


@asynchronous
async def test_an_open_set_is_checked_again_when_a_member_is_saved(tmp_path):
    async with started(tmp_path) as editor:
        (mark,) = await editor.open(tmp_path / "run.pvd", corpus("vtkxml/valid/series.pvd"))
        write(tmp_path, {"tetrahedra.vtu": corpus("vtkxml/valid/tetrahedra.vtu")})
        member = types.TextDocumentIdentifier((tmp_path / "tetrahedra.vtu").as_uri())
        editor.text_document_did_save(types.DidSaveTextDocumentParams(member))
        assert (mark.code, list(await editor.marks())) == ("vtk/missing-piece", [])


@asynchronous
async def test_a_mark_explains_itself_up_to_both_its_ends(tmp_path):
    async with started(tmp_path) as editor:
        await editor.open(tmp_path / "a.jvx", BAD_INDEX)
        asked = (types.HoverParams(editor.document, types.Position(18, column)) for column in (6, 7, 8, 9))
        assert [bool(await editor.text_document_hover_async(one)) for one in asked] == [False, True, True, False]


@asynchronous
async def test_an_editor_that_can_watch_files_is_asked_to_watch_the_settings(tmp_path):
    watching = types.DidChangeWatchedFilesClientCapabilities(dynamic_registration=True)
    async with started(
        tmp_path, workspace=types.WorkspaceClientCapabilities(did_change_watched_files=watching)
    ) as editor:
        (registration,) = (await editor.registered.get()).registrations
        assert registration.method == types.WORKSPACE_DID_CHANGE_WATCHED_FILES
    async with started(tmp_path) as editor:
        await editor.open(tmp_path / "a.jvx", SOUND)
        assert editor.registered.empty()


@asynchronous
async def test_only_typing_waits_for_a_pause():
    checks = []

    async def check(uri):
        checks.append(uri)

    scheduler = Scheduler(check, pause=60)
    scheduler.request("typed", typing=True)
    scheduler.request("opened")
    await asyncio.sleep(0.01)
    assert checks == ["opened"]


@asynchronous
async def test_a_closed_file_has_no_marks_to_explain(tmp_path):
    async with started(tmp_path) as editor:
        (mark,) = await editor.open(tmp_path / "a.jvx", BAD_INDEX)
        editor.text_document_did_close(types.DidCloseTextDocumentParams(editor.document))
        assert await editor.text_document_hover_async(types.HoverParams(editor.document, mark.range.start)) is None


def test_a_repair_is_of_one_rule_or_of_all_and_never_of_an_excluded_file(tmp_path):
    write(tmp_path, {"meshlint.toml": 'exclude = ["old.jvx", "a.jvx/"]'})
    text = FIXABLE.replace(b"<p>0 0 0", b"<p>0\n0 0")

    def repaired(name, rule):
        edit = repair_of(Buffer((tmp_path / name).as_uri(), 0, text, "utf-16"), tmp_path, rule)
        return edit and "<p>0 0 0" in edit.new_text

    assert [repaired("a.jvx", rule) for rule in ("jvx/attribute-spelling", None)] == [False, True]
    assert repaired("old.jvx", None) is None
