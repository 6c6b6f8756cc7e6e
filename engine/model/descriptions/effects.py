"""The effect of a command, summed up from its events for previews, replies and the audit trail."""

from collections.abc import Sequence
from typing import TypeVar

from engine.model import events
from engine.model.orders import Side
from engine.model.sessions import HELD, Cause
from engine.model.value import Value
from engine.model.wording import count, listed

E = TypeVar("E")

_PAST_TENSE = {
    "affects": "affected",
    "deletes": "deleted",
    "expires": "expired",
    "cancels": "cancelled",
    "corrects": "corrected",
    "makes": "made",
    "withdraws": "withdrew",
    "publishes": "published",
    "trips": "tripped",
}


class Effect(Value):
    """The instruments, orders, firms and trades that one command touched."""

    instruments: tuple[str, ...] = ()
    orders: tuple[int, ...] = ()
    firms: tuple[str, ...] = ()
    still_halted: tuple[str, ...] = ()
    """The instruments that were resumed at one scope, but are still halted at another."""
    trades: tuple[int, ...] = ()
    revised: tuple[int, ...] = ()
    """The IDs in `trades` that the command changed, as opposed to created."""
    clauses: tuple[tuple[str, str], ...] = ()
    """The verb and the object of each clause of the summary, such as ("cancels", "2 trades")."""

    def summary(self, done: bool) -> str:
        """Returns text such as "It deletes 214 orders of 6 firms.", in the past tense if `done`.

        The text is empty if the command did nothing that is counted.
        """
        sentences = []
        if self.clauses:
            clauses = [
                f"{_PAST_TENSE[verb] if done else verb} {what}" for verb, what in self.clauses
            ]
            sentences.append(f"It {listed(clauses)}.")
        if halted := self.still_halted:
            names = listed(halted) if len(halted) <= 5 else count(len(halted), "instrument")
            sentences.append(f"Another halt still holds {names}.")
        return " ".join(sentences)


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
    def trade_changes(step: events.TradeStep) -> list[events.TradeChanged]:
        return [change for change in _only(events.TradeChanged, happened) if change.step is step]

    withdrawn = len(trade_changes(events.TradeStep.WITHDRAWN))
    closes = len(_only(events.ClosePublished, happened))
    clauses = {
        "affects": count(instruments, "instrument") if instruments > 1 else "",
        "deletes": _orders_text(_only(events.OrderCancelled, happened)),
        "expires": _orders_text(_only(events.OrderExpired, happened)),
        "cancels": _trades_text(trade_changes(events.TradeStep.CANCELLED)),
        "corrects": _trades_text(trade_changes(events.TradeStep.CORRECTED)),
        "makes": _trades_text(_only(events.Traded, happened)),
        "withdraws": count(withdrawn, "report") if withdrawn else "",
        "publishes": count(closes, "closing price") if closes else "",
        "trips": "the market-wide breaker" if _only(events.MarketBreakerTripped, happened) else "",
    }
    return tuple((verb, what) for verb, what in clauses.items() if what)


def _orders_text(changes: Sequence[events.OrderEvent]) -> str:
    firms = {event.order.owner.firm for event in changes}
    return f"{count(len(changes), 'order')} of {count(len(firms), 'firm')}" if changes else ""


def _trades_text(changes: Sequence[events.TradeEvent]) -> str:
    firms = {event.trade.party(side).owner.firm for event in changes for side in Side}
    return f"{count(len(changes), 'trade')} of {count(len(firms), 'firm')}" if changes else ""


def _only(kind: type[E], happened: list[events.Event]) -> list[E]:
    return [event for event in happened if isinstance(event, kind)]
