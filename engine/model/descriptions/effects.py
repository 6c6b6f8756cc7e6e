"""What an action touched, read from its events."""

from collections.abc import Sequence
from typing import TypeVar

from engine.model import events
from engine.model.orders import Side
from engine.model.sessions import HELD, Cause
from engine.model.value import Value
from engine.model.wording import count, listed

E = TypeVar("E")

_PAST = {
    "affects": "affected",
    "deletes": "deleted",
    "expires": "expired",
    "cancels": "cancelled",
    "corrects": "corrected",
    "makes": "made",
    "withdraws": "withdrew",
    "publishes": "published",
}


class Effect(Value):
    instruments: tuple[str, ...] = ()
    orders: tuple[int, ...] = ()
    firms: tuple[str, ...] = ()
    still_halted: tuple[str, ...] = ()
    trades: tuple[int, ...] = ()
    revised: tuple[int, ...] = ()
    """Of `trades`, those that were there before."""
    clauses: tuple[tuple[str, str], ...] = ()
    """Each is a verb, and what it is done to."""

    def summary(self, done: bool) -> str:
        """Such as "It deletes 214 orders of 6 firms." Empty if there is nothing to count."""
        said = listed([f"{_PAST[verb] if done else verb} {what}" for verb, what in self.clauses])
        still = self.still_halted
        held = listed(still) if len(still) <= 5 else count(len(still), "instrument")
        parts = [said and f"It {said}.", held and f"Another halt still holds {held}."]
        return " ".join(filter(None, parts))


def effect_of(happened: list[events.Event]) -> Effect:
    orders = [event.order for event in _only(events.OrderEvent, happened)]
    trades = [event.trade for event in _only(events.TradeEvent, happened)]
    symbols = [event.symbol for event in _only(events.MarketData, happened)]
    symbols += [order.symbol for order in orders] + [trade.symbol for trade in trades]
    firms = [order.owner.firm for order in orders]
    firms += [trade.party(side).owner.firm for trade in trades for side in Side]
    return Effect(
        instruments=tuple(dict.fromkeys(symbols)),
        orders=tuple(dict.fromkeys(order.id for order in orders)),
        firms=tuple(sorted(set(firms) - {""})),
        still_halted=tuple(
            change.symbol
            for change in _only(events.SessionChanged, happened)
            if change.cause is Cause.RESUME and change.phase.session in HELD
        ),
        trades=tuple(dict.fromkeys(trade.id for trade in trades)),
        revised=tuple(change.trade.id for change in _only(events.TradeChanged, happened)),
        clauses=_clauses(happened, len(set(symbols))),
    )


def _clauses(happened: list[events.Event], instruments: int) -> tuple[tuple[str, str], ...]:
    changes, step = _only(events.TradeChanged, happened), events.TradeStep
    withdrawn = sum(change.step is step.WITHDRAWN for change in changes)
    closes = len(_only(events.ClosePublished, happened))
    clauses = {
        "affects": count(instruments, "instrument") * (instruments > 1),
        "deletes": _orders(_only(events.OrderCancelled, happened)),
        "expires": _orders(_only(events.OrderExpired, happened)),
        "cancels": _trades([change for change in changes if change.step is step.CANCELLED]),
        "corrects": _trades([change for change in changes if change.step is step.CORRECTED]),
        "makes": _trades(_only(events.Traded, happened)),
        "withdraws": count(withdrawn, "report") * bool(withdrawn),
        "publishes": count(closes, "closing price") * bool(closes),
    }
    return tuple((verb, what) for verb, what in clauses.items() if what)


def _orders(found: Sequence[events.OrderEvent]) -> str:
    firms = {event.order.owner.firm for event in found}
    return f"{count(len(found), 'order')} of {count(len(firms), 'firm')}" if found else ""


def _trades(found: Sequence[events.TradeEvent]) -> str:
    firms = {event.trade.party(side).owner.firm for event in found for side in Side}
    return f"{count(len(found), 'trade')} of {count(len(firms), 'firm')}" if found else ""


def _only(kind: type[E], happened: list[events.Event]) -> list[E]:
    return [event for event in happened if isinstance(event, kind)]
