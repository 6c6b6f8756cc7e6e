"""The engine and the naive matcher get the same commands, and must agree after each."""

from fractions import Fraction
from itertools import chain

from hypothesis import given, settings
from hypothesis import strategies as st

from engine.model.events import Traded
from engine.model.prices import CENT
from engine.model.requests import AmendOrder, CancelOrder
from engine.model.sessions import CALLS, Session
from tests.support import naive
from tests.support.engine import Market, cents, listed, only, order_in, pegged, stop

MRS = 3
PRICES, SIZES = st.integers(94, 106), st.integers(1, 9)


def orders(**terms):
    return st.tuples(
        st.just("enter"), st.fixed_dictionaries({"buys": st.booleans(), "size": SIZES, **terms})
    )


def passive(buys, prices):
    return orders(buys=st.just(buys), limit=prices)


BIDS, OFFERS = passive(True, st.integers(94, 100)), passive(False, st.integers(100, 106))
PLAIN = orders(limit=st.none() | PRICES, tif=st.sampled_from(["DAY", "DAY", "IOC", "FOK", "GFA"]))
STOPS = orders(limit=st.none() | PRICES, stop=PRICES, tif=st.sampled_from(["DAY", "IOC", "FOK"]))
PEGS = orders(
    size=st.integers(MRS, 12),
    peg=st.sampled_from(["mid", "mid", "primary"]),
    hard=st.none() | PRICES,
    mes=st.integers(MRS, 6),
)
EHL = orders(limit=PRICES, ehl=st.just(True))
AMEND = st.tuples(st.just("amend"), st.integers(0, 99), SIZES, st.none() | PRICES)
CANCEL = st.tuples(st.just("cancel"), st.integers(0, 99))
UNCROSS, REOPEN = st.just(("uncross",)), st.just(("reopen",))


def runs(*kinds, length=60):
    """Draw a list of steps. A kind of step that is given twice is drawn twice as often."""
    steps = st.sampled_from(kinds).flatmap(lambda kind: kind)
    return st.lists(steps, min_size=length // 2, max_size=length)


class Pair:
    def __init__(self):
        self.market = Market(listed("ZA02", close=100, mrs=MRS))
        self.naive = naive.Naive(close=100, static_percent=15, dynamic_percent=5, mrs=MRS)

    def enter(self, terms):
        twin = naive.Order(0, **terms)
        real = {"at": twin.limit, "tif": twin.tif}
        real |= stop(twin.stop, twin.limit) if twin.stop else {}
        real |= pegged(twin.peg, twin.mes, twin.hard) if twin.peg else {}
        real |= self.market.ehl() if twin.ehl else {}
        send = self.market.buy if twin.buys else self.market.sell
        twin.id = order_in(send(twin.size, **real)).id
        self.naive.enter(twin)

    def amend(self, which, size, limit):
        if twin := self._open(which):
            limit = (limit or twin.limit) if twin.limit else None
            self.market.send(AmendOrder(**self._naming(twin), size=size, price=cents(limit)))
            self.naive.amend(twin, size, limit)

    def cancel(self, which):
        if twin := self._open(which):
            self.market.send(CancelOrder(**self._naming(twin)))
            self.naive.cancel(twin)

    def uncross(self):
        if self.naive.in_call:
            started = self.market.listing.phase.started_at
            while self.market.listing.phase.started_at == started:
                self.market.wait((self.market.exchange.next_due - self.market.now) / 1000)
            self.naive.uncross()

    def reopen(self):
        if not self.naive.in_call:
            self.market.halt()
            self.market.resume()
            self.naive.start_call()

    def pause(self):
        self.market.halt(session=Session.PAUSE)
        self.naive.pause()

    def resume_after_the_close(self):
        self.market.to("17:01")
        self.market.resume()
        self.naive.start_closing_call()

    def compare(self):
        market, twin = self.market, self.naive
        book, listing = market.state.books["ONE"], market.listing
        made = [e.trade for _, events in market.steps for e in only(Traded, events)]
        shown = listing.indicative

        assert [
            (t.buyer.order, t.seller.order, t.size, exact(t.price)) for t in made
        ] == twin.trades
        assert [o.id for o in (*book.bids, *book.offers)] == [
            o.id for o in twin.book(True) + twin.book(False)
        ]
        assert {o.id: o.leaves for o in book} == {o.id: o.left for o in twin.orders}
        assert (listing.session in CALLS) == twin.in_call
        assert (shown and (exact(shown.price), shown.size)) == (
            (twin.in_call and twin.auction()) or None
        )
        assert exact(listing.references.static) == twin.static
        assert exact(listing.references.dynamic) == twin.dynamic

    def _open(self, which):
        return self.naive.orders and self.naive.orders[which % len(self.naive.orders)]

    def _naming(self, twin):
        owner = self.market.state.orders[twin.id].owner
        return {"owner": owner, "symbol": "ONE", "order_id": twin.id}


def exact(price):
    return Fraction(price, CENT)


def agree(*parts, examples=100):
    """Run the parts (a step's name, or random steps) in turn, and return the rules reached."""
    reached = set()

    @settings(max_examples=examples)
    @given(st.tuples(*(st.just([(x,)]) if isinstance(x, str) else x for x in parts)))
    def run(drawn):
        pair = Pair()
        for action, *arguments in chain.from_iterable(drawn):
            getattr(pair, action)(*arguments)
            pair.compare()
        reached.update(pair.naive.reached)

    run()
    return reached


def test_they_agree_on_a_call():
    agree(runs(PLAIN, BIDS, OFFERS, AMEND, CANCEL), "uncross")


def test_they_agree_on_a_thin_call():
    reached = agree(runs(orders(size=st.just(5), limit=st.none() | PRICES), length=6), "uncross")

    assert "an auction at the reference, beside limit prices" in reached


def test_they_agree_on_stops_and_breakers():
    agree("uncross", runs(PLAIN, PLAIN, BIDS, OFFERS, STOPS, STOPS, AMEND, CANCEL, UNCROSS))


def test_they_agree_on_hidden_orders():
    steps = runs(PLAIN, BIDS, OFFERS, PEGS, PEGS, PEGS, EHL, AMEND, CANCEL, UNCROSS)

    assert agree("uncross", steps) >= {
        "a peg that ignores an EHL order",
        *(f"target {clause}" for clause in ("mid", "(a)", "(b)", "(c)", "(d)")),
    }


def test_they_agree_on_a_pause_across_the_close():
    before = runs(PLAIN, BIDS, OFFERS, STOPS, PEGS, UNCROSS, length=12)
    during = runs(PLAIN, PLAIN, STOPS, PEGS, AMEND, CANCEL, length=8)

    reached = agree(
        before, "pause", during, "resume_after_the_close", during, "uncross", examples=40
    )

    assert "a late closing auction" in reached


def test_they_agree_on_everything_at_once():
    agree(
        runs(PLAIN, BIDS, OFFERS, STOPS, PEGS, PEGS, EHL, AMEND, CANCEL, UNCROSS, UNCROSS, REOPEN)
    )
