"""Reads a request's fields into the engine's terms."""

from datetime import UTC, date, datetime
from decimal import Decimal
from typing import NotRequired, TypedDict, TypeVar

from engine.model.orders import PEGS, PRICED, Capacity, OrderType, Peg, TimeInForce
from engine.model.prices import Price, parse_price
from engine.model.refusals import Code, Refusal
from engine.model.times import Instant, instant
from gateways.fix.application import values
from gateways.fix.application.fields import FieldMapper
from gateways.fix.wire.message import Message

T = TypeVar("T")


class OrderTerms(TypedDict):
    """The arguments that `NewOrder` and `AmendOrder` share.

    One that is left out takes the command's default, which for an amendment is no change.
    """

    type: OrderType
    account: str
    size: int
    price: Price | None
    stop_price: Price | None
    min_size: int | None
    peg: Peg | None
    expires_at: Instant | None
    expires_on: date | None
    tif: NotRequired[TimeInForce]
    eod_opt_in: NotRequired[bool]
    exclude_hidden: NotRequired[bool]


class RequestReader:
    """Reads on past a bad value, and keeps the first fault.

    The fault travels in the command, so that the engine rejects and journals the request as it
    does any other.
    """

    def __init__(self, message: Message, mapper: FieldMapper) -> None:
        self.fault: Refusal | None = None
        self._message = message
        self._mapper = mapper
        self._instructions = message[18].split() if 18 in message else ()

    def note_fault(self, code: Code, text: str) -> None:
        self.fault = self.fault or Refusal(code, text)

    def choice(
        self, tag: int, known: values.Codes[T], code: Code, within: Message | None = None
    ) -> T:
        """Return the term that a tag stands for. For a bad value, note a fault and return any."""
        term = known.terms.get((within or self._message)[tag])
        if term is not None:
            return term
        allowed = ", ".join(dict.fromkeys(known.values()))
        self.note_fault(code, f"Tag {tag} must be one of {allowed}.")
        return next(iter(known))

    def capacity(self, side: Message) -> Capacity:
        if 528 not in side:
            return Capacity.PRINCIPAL
        return self.choice(528, values.CAPACITIES, Code.BAD_TRADE_CAPACITY, side)

    def symbol(self) -> str:
        """Return the instrument's symbol. An unknown ID gives one that the engine will refuse."""
        message = self._message
        if message[22] != "8":
            self.note_fault(Code.UNSUPPORTED_VALUE, "SecurityIDSource (22) must be 8.")
        self.check_book()
        return self._mapper.symbols.get(message[48]) or f"#{message[48][:12]}"

    def check_book(self) -> None:
        if int(self._message.get(30001, 1)) != 1:
            ehl = values.EXCLUDE_HIDDEN in self._instructions
            code = Code.EHL_BAD_BOOK if ehl else Code.UNSUPPORTED_VALUE
            self.note_fault(code, "OrderBook (30001) must be 1.")

    def check_parties(self, within: Message, own_firm: str, named_firm: str | None) -> None:
        if named_firm not in (None, own_firm):
            self.note_fault(Code.UNKNOWN_USER, f"This login acts for {own_firm} only.")
        for party in within.groups.get(453, ()):
            if party[447] != "D":
                self.note_fault(Code.UNSUPPORTED_VALUE, "PartyIDSource (447) must be D.")

    def moment(self, tag: int, code: Code) -> Instant | None:
        """Return a UTC timestamp as market time, to the second."""
        if tag not in self._message:
            return None
        try:
            given = datetime.strptime(self._message[tag][:17], "%Y%m%d-%H:%M:%S")
            local = given.replace(tzinfo=UTC).astimezone(self._mapper.zone)
        except (ValueError, OverflowError):
            self.note_fault(code, f"Tag {tag} is not a real date and time.")
            return None
        return instant(local.date(), local.time())

    def order_terms(self) -> OrderTerms:
        message = self._message
        order_type = self.choice(40, values.TYPES, Code.BAD_TYPE)
        tif = self._tif()
        terms: OrderTerms = {
            "type": order_type,
            "account": message[1],
            "size": self.size(38) or 0,
            "price": self.price(44, Code.OFF_TICK) if order_type in PRICED else None,
            "stop_price": self.price(99, Code.BAD_STOP_PRICE),
            "min_size": self.size(110),
            "peg": self.choice(1094, values.PEGS, Code.BAD_TYPE) if 1094 in message else None,
            "expires_at": self.moment(126, Code.BAD_EXPIRY),
            "expires_on": self._expire_date(),
        }
        if tif:
            terms["tif"] = tif
        if instructions := self._instructions:
            if set(instructions) - {values.EOD_OPT_IN, values.EXCLUDE_HIDDEN}:
                self.note_fault(Code.UNSUPPORTED_VALUE, "ExecInst (18) must be u or v.")
            terms["eod_opt_in"] = values.EOD_OPT_IN in instructions
            terms["exclude_hidden"] = values.EXCLUDE_HIDDEN in instructions
        self._check_display(hidden=order_type in PEGS or tif is TimeInForce.GDX)
        return terms

    def _tif(self) -> TimeInForce | None:
        message = self._message
        tif = self.choice(59, values.TIFS, Code.BAD_TIF) if 59 in message else None
        if tif is TimeInForce.GTD and 126 in message:
            tif = TimeInForce.GTT
        if not (sessions := message.groups.get(386)):
            return tif
        named = values.TRADING_SESSIONS.get(sessions[0][336])
        if named is None or len(sessions) > 1 or tif not in (None, TimeInForce.DAY):
            self.note_fault(
                Code.BAD_TIF, "A DAY order may name one TradingSessionID (336): a or b."
            )
        return named

    def _expire_date(self) -> date | None:
        """ExpireDate (432) is ignored in an order that has an ExpireTime (Vol 02 §7.5.1)."""
        if 432 not in self._message or 126 in self._message:
            return None
        try:
            return date.fromisoformat(self._message[432])
        except ValueError:
            self.note_fault(Code.BAD_EXPIRY, "ExpireDate (432) is not a real date.")
            return None

    def _check_display(self, hidden: bool) -> None:
        """There are no icebergs: an order shows either all of its size or none of it."""
        message = self._message
        method = message.get(1084)
        size, shown = Decimal(message[38]), Decimal(message[1138])
        if method and not hidden and values.EXCLUDE_HIDDEN in self._instructions:
            self.note_fault(
                Code.EHL_HIDDEN, "An EHL order is visible, so it has no DisplayMethod (1084)."
            )
        elif method and not (hidden and method == values.UNDISCLOSED):
            self.note_fault(
                Code.UNSUPPORTED_VALUE, "DisplayMethod (1084) is 4, for pegged and GDX orders."
            )
        # An amendment may show the whole size or what is left of it.
        whole = shown == size or (message[35] == "G" and 0 < shown < size)
        if size > 0 and not (hidden or whole):
            self.note_fault(Code.UNSUPPORTED_VALUE, "DisplayQty (1138) must equal OrderQty (38).")

    def size(self, tag: int, code: Code = Code.SIZE_NOT_LOTS) -> int | None:
        if tag not in self._message:
            return None
        if (text := self._message[tag]).isdecimal():
            return int(text)
        if (size := Decimal(text)) != int(size):
            self.note_fault(code, f"Tag {tag} must be a whole number.")
        return int(size)

    def price(self, tag: int, code: Code) -> Price | None:
        try:
            return parse_price(self._message[tag]) if tag in self._message else None
        except ValueError:
            self.note_fault(code, f"Tag {tag} must be a multiple of the tick.")
            return None
