"""`sandown client`, which sends orders over FIX from a prompt or a script."""

import re
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from typing import TYPE_CHECKING, Any

from app.client.control import ask
from app.client.kit import kit_for, login_of, password_of
from app.client.orders import CommandError, Orders, Tags
from app.client.wording import HELP, line_for, open_orders
from app.store.folder import DataFolder
from app.system import interrupt_on_stop_signal
from gateways.api.errors import UserError
from gateways.api.logins import Gateway
from gateways.api.saving import save_files

if TYPE_CHECKING:
    from app.client.initiator import Initiator

_NO_QUICKFIX = (
    "The client needs QuickFIX, which builds in about four minutes with a C++ compiler. "
    "In Sandown's folder, run: uv run --extra quickfix sandown client"
)
_NO_QUICKFIX_ON_WINDOWS = (
    "The client needs QuickFIX, which does not build with Microsoft's compiler. "
    "Run the venue and the client in WSL, or save settings for QuickFIX/J or QuickFIX/n with: "
    "sandown kit DIR"
)
_PROMPT = "> "
_prompting = Event()


def run(data: Path | None, comp_id: str | None) -> None:
    if find_spec("quickfix") is None:
        raise UserError(_NO_QUICKFIX_ON_WINDOWS if sys.platform == "win32" else _NO_QUICKFIX)
    from app.client.initiator import Initiator

    endpoints = DataFolder(data).read_endpoints()
    login = login_of(endpoints, comp_id)
    if login["gateway"] != Gateway.FIX:
        raise UserError(f"{login['comp_id']} is not a login of the trading gateway.")
    orders = Orders(
        login, {listed["symbol"]: str(listed["id"]) for listed in ask(endpoints, "instruments")}
    )
    for order in ask(endpoints, "orders"):
        if order["firm"] == login["firm"]:
            orders.adopt(order)
    initiator = Initiator(password_of(login), lambda message: _show(orders, message))
    # Importing QuickFIX takes Python's handler away.
    interrupt_on_stop_signal()
    with (
        TemporaryDirectory() as folder,
        suppress(KeyboardInterrupt),
        initiator.running(_settings(endpoints, login["comp_id"], Path(folder))),
    ):
        if not initiator.in_sync:
            states = {state["comp_id"]: state for state in ask(endpoints, "connections")}
            why = states[login["comp_id"]]["last_refusal"] or "The venue did not answer."
            raise UserError(f"{login['comp_id']} could not log on. {why}")
        print(f"Logged on as {login['comp_id']}. Type help for the commands.", flush=True)
        _run_commands(initiator, orders)


def _settings(endpoints: dict[str, Any], comp_id: str, folder: Path) -> Path:
    """Save the QuickFIX settings in a folder, and return their path.

    This client keeps nothing between runs, so each of its sessions starts at sequence number 1.
    """
    files = kit_for(endpoints, comp_id, folder)
    name = next(iter(files))
    save_files(folder, files | {name: files[name] + "ResetOnLogon=Y\n"})
    return folder / name


def _run_commands(initiator: "Initiator", orders: Orders) -> None:
    """Run each line of input. A script stops at its first mistake, since the rest may need it."""
    for number, line in enumerate(_lines(), 1):
        # A # starts a comment, unless it numbers an order.
        verb, *words = re.sub(r"#(?![0-9]).*", "", line).split() or [""]
        if verb.lower() in ("quit", "exit"):
            return
        try:
            _run_command(initiator, orders, verb.lower(), words)
        except CommandError as error:
            if not sys.stdin.isatty():
                raise UserError(f"Line {number}: {error}") from None
            print(error)


def _run_command(initiator: "Initiator", orders: Orders, verb: str, words: list[str]) -> None:
    match verb, words:
        case "", _:
            return
        case "help" | "orders", _:
            print(HELP if verb == "help" else open_orders(orders), flush=True)
            return
        case "wait", [seconds] if re.fullmatch(r"[0-9]{1,5}(\.[0-9]+)?", seconds):
            time.sleep(float(seconds))
            return
        case "buy" | "sell", _:
            request = orders.new(verb, words)
        case "amend" | "cancel", _:
            request = orders.amend(words) if verb == "amend" else orders.cancel(words)
        case _:
            raise CommandError(
                f"{' '.join([verb, *words])[:40]!r} is no command. Type help for them."
            )
    if not initiator.in_sync:
        raise CommandError(
            "The line is down, so that was not sent. The client keeps trying to log on."
        )
    if not initiator.send(request):
        raise CommandError("The line was lost before the venue answered.")


def _lines() -> Iterator[str]:
    if not sys.stdin.isatty():
        yield from (line.decode("utf-8-sig", "replace") for line in sys.stdin.buffer)
        return
    with suppress(ImportError):
        import readline  # noqa: F401
    with suppress(EOFError):
        while True:
            _prompting.set()
            line = input(_PROMPT)
            _prompting.clear()
            yield line


def _show(orders: Orders, message: Tags) -> None:
    """Print a message from the venue above the prompt, and restore what was being typed."""
    line = line_for(orders, message)
    if not line:
        return
    if _prompting.is_set() and (editor := sys.modules.get("readline")):
        typed = editor.get_line_buffer()
        unfinished = "" if typed.endswith("\n") else typed
        print(f"\r\x1b[K{line}\n{_PROMPT}{unfinished}", end="", flush=True)
    else:
        print(line, flush=True)
