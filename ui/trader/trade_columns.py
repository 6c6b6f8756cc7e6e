"""The columns of a firm's fills and trade reports."""

from typing import NamedTuple

from engine.model.ids import order_id
from engine.model.orders import Side
from engine.model.trades.trade import Party, Trade, TradeStatus
from ui.market import trade_words, words
from ui.market.account_columns import account_columns
from ui.market.trade_columns import TradeColumns
from ui.market.units import Units
from ui.tables.columns import Column, muted, number_column, why_link


class OwnSide(NamedTuple):
    """The firm's side of a trade."""

    trade: Trade
    side: Side

    @property
    def party(self) -> Party:
        return self.trade.party(self.side)

    @property
    def other(self) -> str:
        """The counterparty's name: a firm, "own firm", or "the book" if it is anonymous."""
        own, other = (self.trade.party(side).owner.firm for side in (self.side, self.side.opposite))
        return "own firm" if own == other else other or "the book"

    @property
    def status(self) -> tuple[str, str]:
        if self.trade.asking_side is self.side.opposite:
            return "Answer", "warning"
        return trade_words.status(self.trade)


def explain(own_side: OwnSide) -> str:
    """Return a sentence on what a trade waits for or how it ended, or "" if it simply stands."""
    trade = own_side.trade
    other = "The other side" if trade.on_book else own_side.other
    if trade.asking_side is own_side.side:
        return f"{other} has yet to {'agree to the cancellation' if trade.live else 'accept it'}."
    if trade.asking_side:
        return (
            f"{other} {'asks to cancel this trade' if trade.live else 'has reported this trade'}."
        )
    return {
        TradeStatus.CANCELLED: "It was cancelled, and has left your position.",
        TradeStatus.CONFIRMED: "Both sides are bound. It matches when the instrument next trades.",
        TradeStatus.DECLINED: "The counterparty declined it.",
        TradeStatus.WITHDRAWN: "It was withdrawn before it was answered.",
        TradeStatus.LAPSED: "It was not answered, or not matched, by the end of the day.",
    }.get(trade.status, "")


OPTIONAL_FILLS = "Order ID", "Value", "Trade ID", "Type", "Time"
OPTIONAL_REPORTS = "Other account", "Time", "Trade ID"

_Column = Column[OwnSide]
_SIDE = _Column(
    "Side",
    "Sell",
    lambda x: "Both" if x.other == "own firm" and not x.trade.on_book else words.SIDES[x.side],
    tone=lambda x: x.side,
)


def fill_columns(units: Units) -> list[Column[OwnSide]]:
    shared = TradeColumns[OwnSide](units, lambda own_side: own_side.trade)
    return [
        shared.time(),
        shared.symbol(),
        _SIDE,
        shared.size(),
        shared.price(),
        shared.type(),
        shared.value(),
        shared.status(lambda own_side: own_side.status),
        shared.id(),
        _Column(
            "Order ID",
            "O00000000000",
            lambda x: order_id(x.party.order),
            tone=muted,
            no_elide=True,
        ),
        *account_columns(lambda x: x.party),
        why_link(),
    ]


def report_columns(units: Units) -> list[Column[OwnSide]]:
    shared = TradeColumns[OwnSide](units, lambda own_side: own_side.trade)
    return [
        shared.time(),
        shared.symbol(),
        _SIDE,
        number_column(units.shares_title, "000,000", lambda x: x.trade.size),
        shared.price(),
        shared.type(),
        _Column("With", "HADEDA", lambda x: x.other, no_elide=True),
        shared.status(lambda own_side: own_side.status),
        shared.id(),
        *account_columns(lambda x: x.party),
        *account_columns(lambda x: x.trade.party(x.side.opposite), "Other"),
    ]
