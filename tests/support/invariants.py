"""What must be true after every command, judged from the events and the resulting state."""

from collections import Counter, defaultdict
from copy import copy
from fractions import Fraction

from engine import events
from engine.book.book import Top
from engine.book.orders import Side

UNSEEN_ONLY = {"parked", "unelected", "hidden", "eod_container"}


class Auditor:
    def __init__(self, state):
        self.state = state
        self.listings = {symbol: copy(listing) for symbol, listing in state.listings.items()}
        self.orders = {}
        self.shares, self.cash = Counter(), Counter()
        self.seen = Counter()
        """How often each thing happened, to show that the run reached it."""

    def check(self, happened):
        hidden_fills, least = defaultdict(int), {}
        for event in happened:
            self.seen[type(event).__name__] += 1
            if isinstance(event, events.MarketData):
                self.listings[event.symbol].follow(event)
            if isinstance(event, events.SessionChanged):
                self.seen[event.phase.session] += 1
            elif isinstance(event, events.Traded):
                self._trade(event.trade, self.listings[event.trade.symbol])
                for number in event.trade.buyer.order, event.trade.seller.order:
                    if self.orders[number].peg and event.trade.type != "VT":
                        least.setdefault(number, self.orders[number].min_size)
                        hidden_fills[number] += event.trade.size
            elif isinstance(event, events.OrderEvent):
                self.orders[event.order.id] = event.order
                self.seen[getattr(event, "expiry", None)] += 1
        assert all(size >= least[number] for number, size in hidden_fills.items()), "under its MES"
        self.seen["hidden fill"] += len(hidden_fills)
        self._shares_and_money()
        for symbol in self.listings:
            self._public_book(symbol)
        self._hidden_orders_tell_nothing(happened)

    def _trade(self, trade, listing):
        self.seen[trade.type] += 1
        assert listing.session not in ("halt", "closed", "start_of_trading", "post_close")
        if trade.type == "AT" and listing.session == "continuous":
            for band in listing.bands():
                move = Fraction(abs(trade.price - band.reference) * 100, band.reference)
                assert move < Fraction(band.percent), "at or beyond a band"
        if listing.session in ("closing_price_cross", "eod_volume_auction"):
            assert trade.price == listing.statistics.close
        for number, sign in (trade.buyer.order, 1), (trade.seller.order, -1):
            order = self.orders[number]
            limit = order.stop_price if order.peg else order.price
            assert order.side is (Side.BUY if sign > 0 else Side.SELL)
            assert 0 < trade.size <= order.leaves
            assert limit is None or (limit - trade.price) * sign >= 0, "through its limit"
            assert order.place not in ("parked", "unelected")
            self.shares[order.owner.firm, order.symbol] += sign * trade.size
            self.cash[order.owner.firm, order.symbol] -= sign * trade.size * trade.price

    def _shares_and_money(self):
        positions = self.state.positions
        for key in positions.keys() | self.shares.keys():
            held = positions[key]
            assert (held.size, held.realised - held.cost) == (self.shares[key], self.cash[key])
        for symbol in self.listings:
            held = [position for key, position in positions.items() if key[1] == symbol]
            assert sum(p.size for p in held) == sum(p.realised - p.cost for p in held) == 0

    def _public_book(self, symbol):
        """Level 1 is what the visible orders add up to, and nothing else."""
        listing = self.listings[symbol]
        shown = [o for o in self.state.orders.values() if (o.symbol, o.place) == (symbol, "book")]
        assert not any(o.peg or o.tif == "GDX" for o in shown)
        for side, best in (Side.BUY, max), (Side.SELL, min):
            own = [o for o in shown if o.side is side and o.price]
            price = best((o.price for o in own), default=None)
            sizes = [o.leaves for o in own if o.price == price]
            assert listing.quote.best(side) == (price and Top(price, sum(sizes), len(sizes)))
        quote = listing.quote
        if listing.session == "continuous":
            assert not (quote.bid and quote.offer and quote.bid.price >= quote.offer.price)
            assert quote.market_bid is quote.market_offer is None

    def _hidden_orders_tell_nothing(self, happened):
        private = [event for event in happened if isinstance(event, events.OrderEvent)]
        public = [event for event in happened if isinstance(event, events.MarketData)]
        caused = any(isinstance(e, events.Traded | events.SessionChanged) for e in happened)
        if private and all(e.order.place in UNSEEN_ONLY for e in private) and not caused:
            assert not public
