"""Generates seeded random commands of every kind, valid and invalid, over whole days."""

from datetime import timedelta
from random import Random

from msgspec.structs import replace

from engine.model import actions, commands, requests
from engine.model.firms import Participant
from engine.model.orders import OrderType, Side, TimeInForce
from engine.model.prices import CENT
from engine.model.reference.instruments import Instrument
from engine.model.sessions import HELD, Scope, Session
from engine.model.times import MINUTE
from engine.model.trades.trade import TradeType
from tests.support.engine import MEMBERS, Market, cents, idx, jse, order, pegged, stop

MRS = 3
INSTRUMENTS = [
    Instrument(1, "TOP", "Top", "ZA01", cents(200), mrs=MRS, adv=2, fco=True),
    Instrument(2, "THIN", "Thin", "ZA03", cents(100), mrs=MRS, adv=2),
    Instrument(3, "WRT", "Warrant", "ZA04", cents(100)),
]
FIRMS = ["ALPHA", "BRAVO", "CEDAR"]


def mixed_profile():
    """The IDX's day, ticks and deals, with tight price limits and every JSE order type."""
    regular, rules = idx().segments["MAIN"], jse().reporting
    terms = {"order_types": tuple(OrderType), "times_in_force": tuple(TimeInForce)}
    segment = replace(regular, **terms, price_limits={0: 2}, mrs=jse().segments["ZA03"].mrs)
    waits = idx().reporting.types[TradeType.NEGOTIATED].matches_in
    types = {kind: replace(each, matches_in=waits) for kind, each in rules.types.items()}
    return replace(
        idx(),
        segments=dict.fromkeys(("ZA01", "ZA03", "ZA04"), segment),
        reporting=replace(rules, types=types, advertisements=True),
    )


class Simulation:
    def __init__(self, seed, day, profile=None):
        self.market, self.rng = Market(INSTRUMENTS, day, profile, seed), Random(seed)

    def next_command(self):
        """Move time on and return a command.

        Time is slow in short sessions, and skips the night.
        """
        market, rng = self.market, self.rng
        market.symbol = rng.choice(["TOP", "TOP", "THIN", "THIN", "WRT"])
        session = market.state.listings["THIN"].session
        # An hour of post close would cancel every order that could be carried overnight.
        if rng.random() < {Session.CLOSED: 0.5, Session.POST_CLOSE: 0.05}.get(session, 0):
            market.now = market.exchange.next_due
        else:
            brief = session not in (Session.CONTINUOUS, Session.START_OF_TRADING, *HELD)
            market.now += rng.choice([0, rng.randrange(MINUTE // 2 if brief else 2 * MINUTE)])
        weights = self._weights()
        return rng.choices(list(weights), list(weights.values()))[0]()

    def _weights(self):
        return {
            self._ordinary_order: 50,
            self._gtc_order: 2,
            self._stop: 8,
            self._peg: 12,
            self._ehl: 3,
            self._cross: 2,
            self._amend: 10,
            self._cancel: 8,
            self._mass_cancel: 0.5,
            self._disconnect: 0.1,
            self._halt: 0.4,
            self._resume: 6,
            self._suspend: 0.2,
            self._reinstate: 6,
            self._move_session_end: 0.3,
            self._revise_trade: 2,
            self._report: 2,
            self._answer_or_revoke: 4,
        }

    def _price(self):
        middle = self.market.listing.references.dynamic // CENT
        return middle + round(self.rng.gauss(0, 3))

    def _order(self, size=None, **terms):
        rng = self.rng
        side, firm = rng.choice(list(Side)), rng.choice(FIRMS)
        return order(self.market.symbol, side, size or rng.randint(1, 9), firm=firm, **terms)

    def _ordinary_order(self):
        rng, market = self.rng, self.market
        tif = rng.choice([*TimeInForce, *[TimeInForce.DAY] * 8])
        terms = {
            "GTT": {"expires_at": market.now + rng.randrange(60 * MINUTE)},
            "GTD": {"expires_on": market.state.day + timedelta(rng.randrange(3))},
            "DAY": {"eod_opt_in": rng.random() < 0.3},
        }.get(tif, {})
        return self._order(at=self._price() if rng.random() < 0.85 else None, tif=tif, **terms)

    def _gtc_order(self):
        """A GTC order at the edge of the price limits, if there are any."""
        limits, order = self.market.listing.price_limits, self._order(at=self._price(), tif="GTC")
        return replace(order, price=limits[order.side is Side.SELL]) if limits else order

    def _stop(self):
        tif = self.rng.choice(["DAY", "DAY", "GTC", "IOC", "FOK", "ATC"])
        return self._order(**stop(self._price(), self.rng.choice([None, self._price()])), tif=tif)

    def _peg(self):
        rng = self.rng
        to, hard = rng.choice(["mid", "mid", "primary"]), rng.choice([None, self._price()])
        terms = pegged(to, rng.randint(MRS - 1, 7), hard)
        return self._order(rng.randint(MRS, 14), **terms, eod_opt_in=rng.random() < 0.5)

    def _ehl(self):
        return self._order(at=self._price(), **self.market.ehl())

    def _cross(self):
        legs = {"buy": requests.Leg("11111111"), "sell": requests.Leg("22222222")}
        return requests.CrossOrder(**self._sender(), size=5, price=cents(self._price()), **legs)

    def _amend(self):
        rng = self.rng
        changes = [{"size": rng.randint(1, 12)}, {"min_size": rng.randint(MRS, 7)}]
        changes += [{name: cents(self._price())} for name in ("price", "price", "stop_price")]
        return requests.AmendOrder(**self._order_reference(), **rng.choice(changes))

    def _cancel(self):
        return requests.CancelOrder(**self._order_reference())

    def _mass_cancel(self):
        return requests.MassCancel(**self._sender())

    def _disconnect(self):
        return commands.Disconnect(firm=self.rng.choice(FIRMS), login="")

    def _halt(self):
        late = self.market.symbol == "WRT" and self.market.now > self.market.time("11:00")
        session = Session.HALT_AND_CLOSE if late else self.rng.choice(HELD[:2])
        return actions.HaltTrading(**self._scope(), session=session)

    def _resume(self):
        return actions.ResumeTrading(**self._scope(), skip_call=self.rng.random() < 0.3)

    def _suspend(self):
        member = actions.SuspendMember(who=Participant(self.rng.choice(FIRMS)))
        return self.rng.choice([member, actions.Suspend(**self._scope())])

    def _reinstate(self):
        member = actions.ReinstateMember(who=Participant(self.rng.choice(FIRMS)))
        return self.rng.choice([member, actions.Reinstate(**self._scope())])

    def _move_session_end(self):
        return actions.MoveSessionEnd(**self._scope(), seconds=self.rng.randint(-120, 120))

    def _revise_trade(self):
        rng, number = self.rng, self._trade_id()
        return rng.choice(
            [
                actions.CancelTrades(ids=(number,)),
                actions.CorrectTrade(trade_id=number, price=cents(self._price())),
                actions.CorrectTrade(trade_id=number, size=rng.randint(1, 4)),
            ]
        )

    def _report(self):
        rng = self.rng
        return requests.ReportTrade(
            **self._sender(),
            type=TradeType(rng.choice(["PF", "PF", "OX", "GU", "LT"])),
            side=rng.choice(list(Side)),
            size=rng.randint(1, 20),
            price=cents(self._price()),
            own=requests.Leg("11111111"),
            counterparty=rng.choice(FIRMS),
        )

    def _answer_or_revoke(self):
        named, own = self._sender() | {"trade_id": self._trade_id()}, requests.Leg("22222222")
        answer = requests.AnswerTrade(**named, accept=self.rng.random() < 0.7, own=own)
        return self.rng.choice([answer, answer, requests.RevokeTrade(**named)])

    def _trade_id(self):
        """A random trade's ID. Half the time it is one that awaits an answer, if any does."""
        today = self.market.state.today.trades_by_symbol[self.market.symbol].values()
        asked = [trade for trade in today if trade.asking_side] if self.rng.random() < 0.5 else []
        return self.rng.choice([trade.id for trade in asked or today] or [0])

    def _scope(self):
        return {"scope": Scope.SYMBOL, "name": self.market.symbol}

    def _sender(self):
        return {"owner": MEMBERS[self.rng.choice(FIRMS)].owner(), "symbol": self.market.symbol}

    def _order_reference(self):
        if not (live := list(self.market.state.books[self.market.symbol])):
            return self._sender() | {"order_id": 0}
        chosen = self.rng.choice(live)
        return {"owner": chosen.owner, "symbol": chosen.symbol, "order_id": chosen.id}
