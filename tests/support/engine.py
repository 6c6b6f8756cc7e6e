"""Drives the engine in the words that a trainer would use. Prices here are in cents."""

from datetime import date, time
from functools import cache
from pathlib import Path

from msgspec.structs import replace

from app.setup.firms import built_in_members
from app.setup.lists.instruments import read_instruments
from app.setup.profiles import read_profile, with_public_holidays
from engine.exchange import Exchange
from engine.model import actions, commands, events, requests
from engine.model.orders import OrderType, Peg, Side, TimeInForce
from engine.model.prices import CENT, readable
from engine.model.reference.instruments import Instrument
from engine.model.reference.profile import MarketDefinition
from engine.model.sessions import Scope
from engine.model.times import date_of, instant
from engine.model.trades.trade import TradeType

MONDAY = date(2026, 3, 2)
THREE = Path(__file__).with_name("instruments.csv")
MEMBERS = {member.firm: member for member in built_in_members()}


@cache
def jse():
    return with_public_holidays(read_profile("jse"), MONDAY)


@cache
def idx():
    return with_public_holidays(read_profile("idx"), MONDAY)


def jakarta(close=4_500, profile=None):
    """An IDX market in its pre-opening call, with one instrument in lots of 100."""
    market = Market(listed("MAIN", close, lot=100), profile=profile or idx())
    market.to("08:45")
    return market


def cents(price):
    """Convert a number of cents to the engine's `Price`."""
    return None if price is None else round(price * CENT)


def listed(segment, close=100, **details):
    """The one instrument of a market that tests one segment."""
    return [Instrument(1, "ONE", "One", segment, cents(close), **details)]


def stop(at, limit=None):
    """The terms of a stop order."""
    kind = OrderType.STOP if limit is None else OrderType.STOP_LIMIT
    return {"type": kind, "stop_price": cents(at), "at": limit}


def pegged(to="mid", mes=300, hard=None):
    """The terms of a pegged order. `hard` is its hard limit."""
    kind = OrderType.PEGGED if hard is None else OrderType.PEGGED_LIMIT
    return {"type": kind, "peg": Peg(to), "min_size": mes, "stop_price": cents(hard)}


def order(symbol, side, size, at=None, tif="DAY", firm=None, login="", **terms):
    """A `NewOrder`.

    By default ALPHA buys and BRAVO sells, and with no price it is a market order.
    """
    member = MEMBERS[firm or ("ALPHA" if side is Side.BUY else "BRAVO")]
    terms = {
        "owner": member.owner(login),
        "account": "12345678" if "owner" in terms else member.account,
        "type": OrderType.MARKET if at is None else OrderType.LIMIT,
    } | terms
    return requests.NewOrder(
        symbol=symbol, side=side, size=size, price=cents(at), tif=TimeInForce(tif), **terms
    )


def report(symbol, kind, size, at, firm, to, **terms):
    """A `ReportTrade` in which, by default, `firm` buys from `to`."""
    terms = {"side": Side.BUY, "own": requests.Leg("11111111"), "counterparty": to} | terms
    owner, kind = MEMBERS[firm].owner(), TradeType(kind)
    return requests.ReportTrade(
        owner=owner, symbol=symbol, type=kind, size=size, price=cents(at), **terms
    )


class Market:
    """An engine with a clock that the test moves.

    Each method that sends a command returns its events. A parameter called `placed` or `made` takes
    the events of an earlier command, and means the order or the trade in them.
    """

    def __init__(self, instruments=None, day=MONDAY, profile=None, seed=1):
        instruments = tuple(instruments or read_instruments(THREE, jse()))
        self.exchange = Exchange(
            MarketDefinition(profile or jse(), instruments, built_in_members())
        )
        self.symbol = instruments[0].symbol
        self.steps = []
        self.now = instant(day)
        self.send(commands.Begin(seed=seed))
        self.to("08:30")

    @property
    def state(self):
        return self.exchange.state

    @property
    def listing(self):
        return self.state.listings[self.symbol]

    @property
    def book(self):
        """Each visible order as (side, size left, price), in priority."""
        book = self.state.books[self.symbol]
        return [
            (order.side, order.leaves, order.price and order.price / CENT)
            for order in (*book.bids, *book.offers)
        ]

    def place(self, placed):
        """Where an order is now, if it is still open."""
        found = self.state.orders.get(order_in(placed).id)
        return found and found.place

    def send(self, command):
        command = replace(command, at=self.now)
        self.steps.append((command, self.exchange.apply(command)))
        return self.steps[-1][1]

    def time(self, clock, day=None):
        return instant(day or date_of(self.now), time.fromisoformat(clock))

    def to(self, clock, day=None):
        return self.wait((self.time(clock, day) - self.now) / 1000)

    def wait(self, seconds):
        self.now += round(seconds * 1000)
        return self.send(commands.Advance())

    def open(self, symbol=None, at=None):
        """Reach continuous trading, after an opening trade at a price if one is given."""
        self.symbol = symbol or self.symbol
        if at is not None:
            self.trade(10, at)
        self.to("09:15")
        return self

    def buy(self, size, at=None, **terms):
        return self.send(order(self.symbol, Side.BUY, size, at, **terms))

    def sell(self, size, at=None, **terms):
        return self.send(order(self.symbol, Side.SELL, size, at, **terms))

    def trade(self, size, at):
        return self.sell(size, at, firm="CEDAR") + self.buy(size, at, firm="CEDAR")

    def quote(self, bid, offer, size=1_000):
        self.buy(size, bid, firm="CEDAR")
        self.sell(size, offer, firm="CEDAR")

    def ehl(self, seconds=2):
        return {"tif": "GTT", "exclude_hidden": True, "expires_at": self.now + seconds * 1000}

    def cross(self, size, at, **terms):
        member = MEMBERS["ALPHA"]
        legs = {"buy": requests.Leg("11111111"), "sell": requests.Leg("22222222")}
        terms = {"owner": member.owner(), "symbol": self.symbol} | legs | terms
        return self.send(requests.CrossOrder(size=size, price=cents(at), **terms))

    def amend(self, placed, at=None, **changes):
        return self.send(
            requests.AmendOrder(**self._order_reference(placed) | changes, price=cents(at))
        )

    def cancel(self, placed, **terms):
        return self.send(requests.CancelOrder(**self._order_reference(placed) | terms))

    def halt(self, name=None, scope="symbol", **terms):
        return self.send(actions.HaltTrading(scope=Scope(scope), name=name or self.symbol, **terms))

    def resume(self, name=None, scope="symbol"):
        return self.send(actions.ResumeTrading(scope=Scope(scope), name=name or self.symbol))

    def act(self, kind, name=None, scope="symbol", **terms):
        """Send an action of this kind for an instrument, a segment or a market."""
        return self.send(kind(scope=Scope(scope), name=name or self.symbol, **terms))

    def report(self, kind="PF", size=100, at=10_000, firm="ALPHA", to="", **terms):
        return self.send(
            report(terms.pop("symbol", self.symbol), kind, size, at, firm, to, **terms)
        )

    def answer(self, made, firm="BRAVO", accept=True):
        named = self._trade_reference(made, firm)
        return self.send(requests.AnswerTrade(**named, accept=accept, own=requests.Leg("22222222")))

    def revoke(self, made, firm="ALPHA", **terms):
        return self.send(requests.RevokeTrade(**self._trade_reference(made, firm), **terms))

    def advertise(self, size, at, side=Side.BUY, firm="ALPHA", **terms):
        named = {"owner": MEMBERS[firm].owner(), "symbol": self.symbol, "side": side}
        return self.send(requests.Advertise(**named, size=size, price=cents(at), **terms))

    def set_limit(self, limit, firm="ALPHA", opening=None):
        return self.send(
            actions.SetTradingLimit(firm=firm, limit=cents(limit), opening=cents(opening))
        )

    def credit(self, firm="ALPHA"):
        """The firm's opening, current and planned positions against its trading limit."""
        limit = self.state.credit.limit_of(firm)
        return [amount / CENT for amount in (limit.opening, limit.current, limit.planned)]

    def bust(self, *made):
        return self.send(actions.CancelTrades(ids=tuple(trade_in(trade).id for trade in made)))

    def correct(self, made, at=None, size=None):
        number = trade_in(made).id
        return self.send(actions.CorrectTrade(trade_id=number, price=cents(at), size=size))

    def status(self, made):
        return self.state.today.trades[trade_in(made).id].status

    def _trade_reference(self, made, firm):
        trade = trade_in(made)
        return {"owner": MEMBERS[firm].owner(), "symbol": trade.symbol, "trade_id": trade.id}

    def story(self, happened):
        """The `story` of those events that concern the current instrument."""
        return story(e for e in happened if symbol_of(e) in (None, self.symbol))

    def _order_reference(self, placed):
        named = order_in(placed)
        return {"owner": named.owner, "symbol": named.symbol, "order_id": named.id}


def symbol_of(event):
    return getattr(getattr(event, "order", getattr(event, "trade", event)), "symbol", None)


def order_in(happened):
    return next(event.order for event in happened if isinstance(event, events.OrderEvent))


def trade_in(happened):
    return next(event.trade for event in happened if isinstance(event, events.TradeEvent))


def only(kind, happened):
    """The events that are of this kind."""
    return [event for event in happened if isinstance(event, kind)]


def code(happened):
    """The code of the refusal among the events, or None."""
    refusal = events.refusal_in(happened)
    return refusal and refusal.code


def filled(happened):
    """The IDs of the orders that were filled, in turn."""
    return [event.order.id for event in only(events.OrderFilled, happened)]


def matches(happened, **named):
    """Each trade as (buyer, seller, size, price), with the orders under the names given."""
    names = {order_in(placed).id: name for name, placed in named.items()}
    return [
        (names.get(made.buyer.order), names.get(made.seller.order), made.size, made.price / CENT)
        for made in (event.trade for event in only(events.Traded, happened))
    ]


def story(happened):
    """A short line for each trade, expiry, change of session and refusal among the events."""
    lines = []
    for event in happened:
        match event:
            case events.Traded(trade=trade):
                lines.append(f"{trade.size:,} @ {readable(trade.price)}")
            case events.OrderExpired(order=ended):
                lines.append(f"expired {ended.size - ended.filled:,}: {_words(event.expiry)}")
            case events.SessionChanged(phase=phase, cause="extension"):
                lines.append(f"{_words(phase.extension)} extension")
            case events.SessionChanged(phase=phase):
                lines.append(_words(phase.session))
            case events.OrderRejected() | events.ChangeRejected() | events.ActionRefused():
                lines.append(f"refused {event.refusal.code:d}")
    return lines


def _words(name):
    return name.replace("_", " ")
