"""Turns the client's commands into FIX requests, and tracks the firm's orders."""

import re
import secrets
from itertools import count
from typing import Any, NamedTuple

from engine.model.orders import TimeInForce
from gateways.fix.application import values

Tags = dict[int, str]

_NUMBER = re.compile(r"[0-9]{1,12}(\.[0-9]{1,3})?")
_SESSIONS = {tif: name for name, tif in values.TRADING_SESSIONS.items()}
_TIMED = TimeInForce.GTT, TimeInForce.GTD
_RESTATED = 48, 22, 1, 40, 126, 432, 54, 38, 1084, 110, 44, 99, 18, 1094
"""The tags that an amendment repeats from the order's latest report."""


class CommandError(Exception):
    pass


class Request(NamedTuple):
    type: str
    fields: Tags
    groups: dict[int, list[Tags]]


class Orders:
    """The orders that the client knows.

    This run's orders are named #1, #2 and so on as they are sent. Any other goes by its order ID.
    """

    def __init__(self, login: dict[str, Any], ids: dict[str, str]) -> None:
        self.symbols = {number: symbol for symbol, number in ids.items()}
        self.known: dict[str, Tags] = {}
        """Each order's latest Execution Report, by the order's name."""
        self._login = login
        self._ids = {symbol.upper(): number for symbol, number in ids.items()}
        self._names: dict[str, str] = {}
        """Each order's name, by the client order ID that entered it and by its order ID."""
        self._run = secrets.token_hex(4)
        self._sent = count(1)
        self._entered = count(1)

    def follow(self, report: Tags) -> str:
        """Record an Execution Report. Returns the name of its order."""
        name = self._names.setdefault(report[37], self._names.get(report.get(11, ""), report[37]))
        self.known[name] = report
        return name

    def adopt(self, order: dict[str, Any]) -> None:
        """Record an order from before this run, in the form in which the control API lists it."""
        report = {
            37: order["id"],
            48: self._ids[order["symbol"].upper()],
            22: "8",
            1: order["account"],
            40: values.TYPES[order["type"]],
            54: values.SIDES[order["side"]],
            38: order["size"],
            151: order["leaves"],
            44: order["price"],
            99: order["stop_price"],
        }
        self.follow({tag: str(value) for tag, value in report.items() if value is not None})

    def new(self, side: str, words: list[str]) -> Request:
        if len(words) < 2:
            raise CommandError(f"Give a size and a symbol, as in: {side} 100 KRU 10250")
        size, symbol, *rest = words
        fields = {38: _number(size), 48: self._id(symbol), 22: "8", 30001: "1", 528: "P"}
        fields |= {1: self._login["account"], 54: "1" if side == "buy" else "2"}
        if rest and rest[0][0].isdigit():
            fields[44] = _number(rest.pop(0))
        groups: dict[int, list[Tags]] = {}
        while rest:
            _read_option(rest, fields, groups)
        # OrdType is 1 for market, 2 for limit, 3 for stop and 4 for stop limit.
        fields[40] = "1234"[(44 in fields) + 2 * (99 in fields)]
        request = self._request("D", fields | {1138: fields[38]}, groups)
        self._names[request.fields[11]] = f"#{next(self._entered)}"
        return request

    def amend(self, words: list[str]) -> Request:
        if len(words) not in (2, 3):
            raise CommandError(
                "Give the order, its new size and any new price, as in: amend 1 200 10260"
            )
        order = self._find(words[0])
        fields = {tag: order[tag] for tag in (37, *_RESTATED) if tag in order}
        fields |= dict(zip((38, 44), map(_number, words[1:]), strict=False))
        return self._request("G", fields | {1138: fields[38]}, {})

    def cancel(self, words: list[str]) -> Request:
        if len(words) == 1 and words[0].lower() != "all":
            order = self._find(words[0])
            return self._request("F", {tag: order[tag] for tag in (37, 48, 22, 54)}, {})
        if not 0 < len(words) < 3 or words[0].lower() != "all":
            raise CommandError(
                "Give one order, or all, as in: cancel 1, cancel all, cancel all KRU"
            )
        scope = {530: "1", 48: self._id(words[1]), 22: "8"} if words[1:] else {530: "7"}
        targets = {1461: [{1462: self._login["firm"], 1463: "D", 1464: str(values.FIRM)}]}
        return Request("q", {11: self._client_id(), **scope}, targets)

    def _request(self, kind: str, fields: Tags, groups: dict[int, list[Tags]]) -> Request:
        roles = {values.TRADER: "trader", values.TRADER_GROUP: "trader_group"}
        parties = [
            {448: self._login[name], 447: "D", 452: str(role)} for role, name in roles.items()
        ]
        return Request(kind, {11: self._client_id(), **fields}, {453: parties, **groups})

    def _client_id(self) -> str:
        return f"{self._run}-{next(self._sent)}"

    def _id(self, symbol: str) -> str:
        if symbol.upper() not in self._ids:
            raise CommandError(f"{symbol} is not listed.")
        return self._ids[symbol.upper()]

    def _find(self, name: str) -> Tags:
        names = name, f"#{name}", self._names.get(name, "")
        if order := next((self.known[key] for key in names if key in self.known), None):
            return order
        raise CommandError(f"There is no order {name}. Type orders to list them.")


def _read_option(words: list[str], fields: Tags, groups: dict[int, list[Tags]]) -> None:
    """Take one option of a new order from the front of `words`, and add its fields or group."""
    word = words.pop(0)
    tif = next((known for known in TimeInForce if known == word.upper()), None)
    if word.lower() == "stop" and words:
        fields[99] = _number(words.pop(0))
    elif tif is TimeInForce.GTD and words and re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", words[0]):
        fields |= {59: values.TIFS[tif], 432: words.pop(0).replace("-", "")}
    elif tif in _SESSIONS:
        groups[386] = [{336: _SESSIONS[tif]}]
    elif tif and tif not in _TIMED:
        fields[59] = values.TIFS[tif]
    else:
        raise CommandError(f"{word} does not fit here. Type help to see what does.")


def _number(word: str) -> str:
    plain = word.replace(",", "") if re.fullmatch(r"[0-9]{1,3}(,[0-9]{3})+", word) else word
    if not _NUMBER.fullmatch(plain):
        raise CommandError(f"{word} is not a number.")
    return plain
