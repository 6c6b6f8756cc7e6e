"""Sandown and QuickFIX as real processes."""

import asyncio
import json
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

from tests.support.engine import THREE

MAIN = Path(__file__).parents[2] / "main.py"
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
        [sys.executable, *map(str, arguments)], text=True, **pipes, **more
    ) as started:
        try:
            yield started
        finally:
            started.kill()


def sandown(*arguments, **more):
    command = [sys.executable, MAIN, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=60, **more)


@contextmanager
def serving(data, *arguments):
    """The venue prints its endpoints once they all listen."""
    with process(MAIN, "serve", "--data", data, *arguments) as venue:
        assert venue.stdout.readline(), venue.stderr.read()
        yield venue, json.loads((data / "endpoints.json").read_text())


def control(endpoints, path, body=None):
    request = Request(
        f"http://127.0.0.1:{endpoints['control']['port']}/v1/{path}",
        None if body is None else json.dumps(body).encode(),
        {"Authorization": f"Bearer {endpoints['control']['token']}"},
    )
    with build_opener(ProxyHandler({})).open(request) as reply:
        return json.load(reply)


class QuickFix:
    def __init__(self, stack, data, folder):
        script = Path(__file__).with_name("quickfix_client.py")
        self._process = stack.enter_context(process(script, data / "endpoints.json", folder))

    async def next(self, what="received"):
        async with asyncio.timeout(30):
            line = await asyncio.to_thread(self._process.stdout.readline)
        assert line, self._process.stderr.read()
        message = json.loads(line)
        assert message.pop("what") == what, message
        return {int(tag): value for tag, value in message.items()}

    async def ask(self, kind, fields):
        print(
            json.dumps([kind, {48: 1001, 22: 8, 54: 2} | fields]),
            file=self._process.stdin,
            flush=True,
        )
        return await self.next()

    async def offer(self, client_id, size, price, kind="D", more=None):
        terms = {
            11: client_id,
            1: "20000001",
            40: 2,
            30001: 1,
            38: size,
            1138: size,
            44: price,
            528: "P",
        }
        return await self.ask(kind, terms | (more or {}))
