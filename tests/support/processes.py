"""Runs Sandown and QuickFIX as real processes."""

import asyncio
import json
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

import pytest

from app.client.kit import kit_for
from app.store.folder import DataFolder
from gateways.api.saving import save_files
from tests.support.engine import THREE
from tests.support.fix import new_order
from tests.support.paths import ROOT
from tests.support.platforms import HAS_QUICKFIX, NO_QUICKFIX

MAIN = ROOT / "main.py"
QUIET = [
    "--instruments",
    THREE,
    "--date",
    "2026-03-02",
    "--start",
    "09:05",
    "--no-crowd",
    "--speed",
    "0",
]


@contextmanager
def process(*arguments, **more):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(
        [sys.executable, *map(str, arguments)], encoding="utf-8", **pipes | more
    ) as started:
        try:
            yield started
        finally:
            started.kill()


def sandown(*arguments, **more):
    """Run a `sandown` command to its end, and return the completed process."""
    command = [sys.executable, MAIN, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=60, **more)


@contextmanager
def serving(data, *arguments):
    """Run `sandown serve`, and yield its process and endpoints once they all listen."""
    with process(MAIN, "serve", "--data", data, *arguments) as venue:
        assert venue.stdout.readline(), venue.stderr.read()
        yield venue, json.loads((data / "endpoints.json").read_text())


def control(endpoints, path, body=None):
    """Call the control API: a GET, or with a body a POST."""
    request = Request(
        f"http://127.0.0.1:{endpoints['control']['port']}/v1/{path}",
        None if body is None else json.dumps(body).encode(),
        {"Authorization": f"Bearer {endpoints['control']['token']}"},
    )
    with build_opener(ProxyHandler({})).open(request) as reply:
        return json.load(reply)


class QuickFix:
    """A QuickFIX client in its own process, run on a client kit's unedited settings."""

    def __init__(self, stack, data, folder, comp_id="BRAVO1"):
        if not HAS_QUICKFIX:
            pytest.skip(NO_QUICKFIX)
        self.made_with = stack, data, folder, comp_id
        save_files(folder, kit_for(DataFolder(data).read_endpoints(), comp_id, folder))
        script = Path(__file__).with_name("quickfix_client.py")
        self._process = stack.enter_context(process(script, folder / f"{comp_id}.cfg"))

    def kill(self):
        self._process.kill()
        self._process.wait()

    def signal(self, number):
        self._process.send_signal(number)

    async def next(self, what="received"):
        heard, message = await self._read_line()
        assert heard == what, message
        return message

    async def next_report(self):
        """The next message. QuickFIX may first answer several Test Requests as it catches up."""
        while (found := await self._read_line())[0] == "in sync":
            pass
        assert found[0] == "received", found
        return found[1]

    async def _read_line(self):
        async with asyncio.timeout(30):
            line = await asyncio.to_thread(self._process.stdout.readline)
        assert line, self._process.stderr.read()
        message = json.loads(line)
        return message.pop("what"), {int(tag): value for tag, value in message.items()}

    def send(self, kind, body):
        print(f"35={kind}|{body}", file=self._process.stdin, flush=True)

    async def ask(self, kind, body):
        self.send(kind, body)
        return await self.next()

    async def drain(self):
        """Return all that has come so far. A Test Request is sent to mark the end."""
        self.send("1", "112=end")
        received = []
        while (message := await self.next())[35] != "0":
            received.append(message)
        return received

    async def offer(self, client_id, size, price, kind="D", more=None):
        return await self.ask(kind, new_order(client_id, size=size, price=price, changes=more))
