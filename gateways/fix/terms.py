"""An order's fields in the engine's terms."""

from collections.abc import Mapping
from datetime import UTC, date, datetime, tzinfo
from decimal import Decimal
from typing import Any, TypeVar

from engine.book.orders import PEGS, PRICED, TimeInForce
from engine.prices import Price, parse_price
from engine.refusals import Code, Refusal
from engine.times import instant
from gateways.fix import values
from gateways.fix.dictionary import Message

T = TypeVar("T")


class Reader:
    """Reads on past a bad value, and keeps the first fault."""

    def __init__(self, message: Message, zone: tzinfo) -> None:
        self.fault: Refusal | None = None
        self._message, self._zone = message, zone
        self._instructions = message.get(18, "").split()

    def blame(self, code: Code, text: str) -> None:
        self.fault = self.fault or Refusal(code, text)

    def choice(self, tag: int, known: Mapping[T, str], code: Code) -> T:
        for term, value in known.items():
            if value == self._message[tag]:
                return term
        self.blame(code, f"Tag {tag} must be one of {', '.join(dict.fromkeys(known.values()))}.")
        return next(iter(known))

    def symbol(self, symbols: Mapping[str, str]) -> str:
        message = self._message
        if message[22] != "8":
            self.blame(Code.UNSUPPORTED_VALUE, "SecurityIDSource (22) must be 8.")
        if int(message.get(30001, "1")) != 1:
            ehl = values.EXCLUDE_HIDDEN in self._instructions
            self.blame(
                Code.EHL_BAD_BOOK if ehl else Code.UNSUPPORTED_VALUE, "OrderBook (30001) must be 1."
            )
        return symbols.get(message[48]) or f"#{message[48][:12]}"

    def order_terms(self) -> dict[str, Any]:
        """What the message does not give is left out."""
        message = self._message
        kind = self.choice(40, values.TYPES, Code.BAD_TYPE)
        terms = {
            "type": kind,
            "tif": (tif := self._tif()),
            "account": message[1],
            "size": self._size(38),
            "price": self._price(44, Code.OFF_TICK) if kind in PRICED else None,
            "stop_price": self._price(99, Code.BAD_STOP_PRICE),
            "min_size": self._size(110),
            "peg": self.choice(1094, values.PEGS, Code.BAD_TYPE) if 1094 in message else None,
            **self._expiry(),
            **self._flags(),
        }
        self._check_display(hidden=kind in PEGS or tif is TimeInForce.GDX)
        return {name: value for name, value in terms.items() if value is not None}

    def _tif(self) -> TimeInForce | None:
        message = self._message
        tif = self.choice(59, values.TIFS, Code.BAD_TIF) if 59 in message else None
        if tif is TimeInForce.GTD and 126 in message:
            tif = TimeInForce.GTT
        if not (sessions := message.groups.get(386)):
            return tif
        named = values.TRADING_SESSIONS.get(sessions[0][336])
        if named is None or len(sessions) > 1 or tif not in (None, TimeInForce.DAY):
            self.blame(Code.BAD_TIF, "A DAY order may name one TradingSessionID (336): a or b.")
        return named

    def _expiry(self) -> dict[str, Any]:
        """With both a time and a date, the order is GTT (Vol 02 §7.5.1)."""
        message = self._message
        try:
            if 126 in message:
                moment = datetime.strptime(message[126][:17], "%Y%m%d-%H:%M:%S")
                moment = moment.replace(tzinfo=UTC).astimezone(self._zone)
                return {"expires_at": instant(moment.date(), moment.time())}
            return {"expires_on": date.fromisoformat(message[432])} if 432 in message else {}
        except (ValueError, OverflowError):
            self.blame(Code.BAD_EXPIRY, "The expiry is not a real date and time.")
            return {}

    def _flags(self) -> dict[str, bool]:
        given = self._instructions
        if set(given) - {values.EOD_OPT_IN, values.EXCLUDE_HIDDEN}:
            self.blame(Code.UNSUPPORTED_VALUE, "ExecInst (18) must be u or v.")
        flags = {
            "eod_opt_in": values.EOD_OPT_IN in given,
            "exclude_hidden": values.EXCLUDE_HIDDEN in given,
        }
        return flags if given else {}

    def _check_display(self, hidden: bool) -> None:
        message = self._message
        size, shown, method = Decimal(message[38]), Decimal(message[1138]), message.get(1084)
        if method and not hidden and values.EXCLUDE_HIDDEN in self._instructions:
            self.blame(
                Code.EHL_HIDDEN, "An EHL order is visible, so it has no DisplayMethod (1084)."
            )
        elif method and not (hidden and method == values.UNDISCLOSED):
            self.blame(
                Code.UNSUPPORTED_VALUE, "DisplayMethod (1084) is 4, for pegged and GDX orders."
            )
        # An amendment may show the whole size or what is left of it.
        whole = shown == size or (message[35] == "G" and 0 < shown < size)
        if size > 0 and not (hidden or whole):
            self.blame(Code.UNSUPPORTED_VALUE, "DisplayQty (1138) must equal OrderQty (38).")

    def _size(self, tag: int) -> int | None:
        if tag not in self._message:
            return None
        if (size := Decimal(self._message[tag])) != int(size):
            self.blame(Code.SIZE_NOT_LOTS, f"Tag {tag} must be a whole number.")
        return int(size)

    def _price(self, tag: int, code: Code) -> Price | None:
        try:
            return parse_price(self._message[tag]) if tag in self._message else None
        except ValueError:
            self.blame(code, f"Tag {tag} must be a multiple of the tick.")
            return None
