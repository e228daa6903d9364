"""LSP 3.17's life cycle, message by message."""

import json
import subprocess

import pytest

from support import COMMAND

START = {"id": 1, "method": "initialize", "params": {"capabilities": {}}}
HOVER = {
    "id": 9,
    "method": "textDocument/hover",
    "params": {"textDocument": {"uri": "a:b"}, "position": {"line": 0, "character": 0}},
}
STOP = {"id": 2, "method": "shutdown"}


@pytest.mark.parametrize(
    ("messages", "code", "status"),
    [([HOVER], -32002, 1), ([START, STOP, HOVER], -32600, 0), ([START, HOVER | {"params": {}}], -32602, 1)],
)
def test_a_request_out_of_place_gets_its_error(messages, code, status):
    bodies = [json.dumps({"jsonrpc": "2.0", **message}) for message in (*messages, {"method": "exit"})]
    text = "".join(f"Content-Length: {len(body)}\r\n\r\n{body}" for body in bodies)
    done = subprocess.run([COMMAND.with_name("meshlint-server")], input=text.encode(), capture_output=True, timeout=60)
    answers = [json.loads(part.partition(b"\r\n\r\n")[2]) for part in done.stdout.split(b"Content-Length")[1:]]
    assert [answer["error"]["code"] for answer in answers if answer.get("id") == 9] == [code]
    assert done.returncode == status
