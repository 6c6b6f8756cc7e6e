"""The columns of the Operations desk's tables of orders and trades."""

from engine.model.orders import Order
from engine.model.trades.trade import Trade
from ui.market import trade_words
from ui.market.order_columns import OrderColumns
from ui.market.trade_columns import TradeColumns
from ui.market.units import Units
from ui.market.view import MarketView
from ui.tables.columns import Column, muted

_Order = Column[Order]
_Trade = Column[Trade]


def order_columns(view: MarketView) -> list[Column[Order]]:
    shared = OrderColumns[Order](view.units, lambda order: order)
    return [
        shared.time(lambda _: view.clock.now),
        shared.symbol(),
        shared.firm(),
        _Order("Trader", "00000", lambda x: x.owner.trader, tone=muted),
        _Order("Via", "ALPHA1", lambda x: "Ops" if x.by_operations else x.owner.login, tone=muted),
        shared.side(),
        shared.size(),
        shared.price(),
        shared.type(),
        shared.validity(),
        shared.filled(),
        shared.status(),
        shared.id(),
        shared.entered_size(),
    ]


def trade_columns(units: Units) -> list[Column[Trade]]:
    shared = TradeColumns[Trade](units, lambda trade: trade)
    return [
        shared.time(),
        shared.symbol(),
        shared.price(),
        shared.size(),
        shared.value(tone=muted),
        shared.type(tone=lambda trade: "muted" if trade.on_book else "accent"),
        _Trade(
            "Buyer", "HADEDA", lambda x: x.buyer.owner.firm, tone=lambda _: "buy", no_elide=True
        ),
        _Trade(
            "Seller", "HADEDA", lambda x: x.seller.owner.firm, tone=lambda _: "sell", no_elide=True
        ),
        shared.status(trade_words.status),
        shared.id(),
    ]
