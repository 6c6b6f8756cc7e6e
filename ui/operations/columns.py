"""The columns of everyone's orders and trades."""

from engine.model.ids import order_id, trade_id
from engine.model.orders import Order
from engine.model.times import clock_text
from engine.model.trades.trade import Trade
from ui.market import order_words, trade_words, words
from ui.market.units import Units
from ui.market.view import MarketView
from ui.tables.columns import Column, muted, number_column, price_column

_Order, _Trade = Column[Order], Column[Trade]


def entered(title: str, view: MarketView) -> Column[Order]:
    return _Order(
        title,
        "00:00:00",
        lambda x: order_words.entry_time(x, view.clock.now),
        tone=muted,
        sort_by=lambda x: x.entered_at,
    )


def order_columns(view: MarketView) -> list[Column[Order]]:
    units = view.units
    return [
        entered("Time", view),
        _Order("Symbol", "KRUC", lambda x: x.symbol, bold=True, no_elide=True),
        _Order("Firm", "HADEDA", lambda x: x.owner.firm, no_elide=True),
        _Order("Trader", "00000", lambda x: x.owner.trader, tone=muted),
        _Order("Via", "ALPHA1", lambda x: "Ops" if x.by_operations else x.owner.login, tone=muted),
        _Order("Side", "Sell", lambda x: words.SIDES[x.side], tone=lambda x: x.side),
        order_words.size_column(units, lambda x: x),
        _Order(
            "Price", "000,000", order_words.price, lambda x: x.price, value=order_words.price_value
        ),
        _Order("Type", "Stop 00,000", order_words.kind, tone=muted, no_elide=True),
        _Order("Validity", "DAY", order_words.validity, tone=muted, no_elide=True),
        units.size_column("Filled", "00,000", lambda x: (x.symbol, x.filled)),
        _Order(
            "Status",
            "Unelected",
            lambda x: order_words.status(x)[0],
            tone=lambda x: order_words.status(x)[1],
            chip=True,
        ),
        _Order("Order ID", "O00000000000", lambda x: order_id(x.id), tone=muted),
        order_words.entered_size_column(units, lambda x: x),
    ]


def trade_columns(units: Units) -> list[Column[Trade]]:
    return [
        _Trade("Time", "00:00:00", lambda x: clock_text(x.at), tone=muted),
        _Trade("Symbol", "KRUC", lambda x: x.symbol, bold=True, no_elide=True),
        price_column("Price", lambda x: x.price),
        units.size_column(units.size_title, "000,000", lambda x: (x.symbol, x.size)),
        number_column("Value", "00,000,000.00", lambda x: x.size * x.price, units.amount, muted),
        _Trade(
            "Type",
            "AT",
            lambda x: x.type,
            tone=lambda x: "muted" if x.on_book else "accent",
            no_elide=True,
        ),
        _Trade(
            "Buyer", "HADEDA", lambda x: x.buyer.owner.firm, tone=lambda _: "buy", no_elide=True
        ),
        _Trade(
            "Seller", "HADEDA", lambda x: x.seller.owner.firm, tone=lambda _: "sell", no_elide=True
        ),
        _Trade(
            "Status",
            "Cancel asked",
            lambda x: trade_words.status(x)[0],
            tone=lambda x: trade_words.status(x)[1],
            chip=True,
        ),
        _Trade("Trade ID", "T000000000 ", lambda x: trade_id(x.id), tone=muted),
    ]
