"""The columns of the Operations desk's tables of orders and trades."""

from collections.abc import Callable

from engine.model.orders import Order, Side
from engine.model.times import Instant
from engine.model.trades.trade import Trade
from ui.market import trade_words
from ui.market.account_columns import account_columns
from ui.market.order_columns import OrderColumns
from ui.market.trade_columns import TradeColumns
from ui.market.units import Units
from ui.tables.columns import Column, R, muted

_AGGRESSORS = {Side.BUY: "Buyer", Side.SELL: "Seller", None: ""}


def order_columns(
    units: Units, order_of: Callable[[R], Order], now_of: Callable[[R], Instant]
) -> list[Column[R]]:
    """`now_of` gives a time on the day that a row is shown for."""

    def via(row: R) -> str:
        order = order_of(row)
        return "Ops" if order.by_operations else order.owner.login

    shared = OrderColumns(units, order_of)
    return [
        shared.time(now_of),
        shared.symbol(),
        shared.firm(),
        Column[R]("Trader", "00000", lambda x: order_of(x).owner.trader, tone=muted),
        Column("Via", "ALPHA1", via, tone=muted),
        shared.side(),
        shared.size(),
        shared.price(),
        shared.type(),
        shared.validity(),
        shared.filled(),
        shared.status(),
        shared.id(),
        shared.entered_size(),
        *shared.booking(),
    ]


def firm_columns(trade_of: Callable[[R], Trade]) -> list[Column[R]]:
    """Returns the columns of a trade's buyer and seller."""

    def firm_column(title: str, side: Side) -> Column[R]:
        def firm(row: R) -> str:
            return trade_of(row).party(side).owner.firm

        return Column(title, "HADEDA", firm, tone=lambda _: side, no_elide=True)

    return [firm_column("Buyer", Side.BUY), firm_column("Seller", Side.SELL)]


def aggressor_column(trade_of: Callable[[R], Trade]) -> Column[R]:
    """Returns the column of the side whose order traded as it arrived. An auction has none."""
    return Column(
        "Aggressor",
        "Seller",
        lambda row: _AGGRESSORS[trade_of(row).aggressor],
        tone=lambda row: trade_of(row).aggressor or "muted",
    )


def trade_columns(units: Units) -> list[Column[Trade]]:
    shared = TradeColumns[Trade](units, lambda trade: trade)
    return [
        shared.time(),
        shared.symbol(),
        shared.price(),
        shared.size(),
        shared.value(tone=muted),
        shared.type(tone=lambda trade: "muted" if trade.on_book else "accent"),
        *firm_columns(lambda trade: trade),
        shared.status(trade_words.status),
        shared.id(),
        *account_columns(lambda x: x.buyer, "Buy"),
        *account_columns(lambda x: x.seller, "Sell"),
        aggressor_column(lambda trade: trade),
    ]
