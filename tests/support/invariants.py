"""What must be true after every command, judged from the events and the resulting state."""

from collections import Counter, defaultdict
from copy import copy
from fractions import Fraction

from engine.model import events
from engine.model.orders import Side
from engine.model.quotes import Top
from engine.model.sessions import HELD
from engine.state.accounts import account_positions

UNSEEN_ONLY = {"parked", "unelected", "hidden", "eod_container"}
PUBLIC_CAUSES = events.TradeEvent | events.SessionChanged | events.SuspensionsChanged


class Auditor:
    """Keeps its own accounts from the events, and asserts the invariants after each command."""

    def __init__(self, state):
        self.state = state
        self.listings = {symbol: copy(listing) for symbol, listing in state.listings.items()}
        self.orders, self.trades, self.prints = {}, {}, {}
        self.shares, self.cash = Counter(), Counter()
        self.seen = Counter()
        """How often each kind of thing happened, so that a test can show that its run reached it.
        """

    def check(self, happened):
        hidden_fills, min_sizes = defaultdict(int), {}
        for event in happened:
            self.seen[type(event).__name__] += 1
            if isinstance(event, events.ClosePublished):
                self._check_close(event.statistics, self.listings[event.symbol])
            if isinstance(event, events.MarketData):
                self.listings[event.symbol].apply(event)
            if isinstance(event, events.SessionChanged):
                self.seen[event.phase.session] += 1
            elif isinstance(event, events.Printed | events.PrintRevised):
                self.prints[event.print.id] = event.print
            elif isinstance(event, events.DayStarted):
                self.trades, self.prints = {}, {}
            elif isinstance(event, events.TradeEvent):
                self.seen[getattr(event, "step", None)] += 1
                self._settle(event.trade)
            if isinstance(event, events.Traded) and event.trade.on_book:
                self._check_trade(event.trade, self.listings[event.trade.symbol])
                for number in event.trade.buyer.order, event.trade.seller.order:
                    if self.orders[number].peg and event.trade.type != "VT":
                        min_sizes.setdefault(number, self.orders[number].min_size)
                        hidden_fills[number] += event.trade.size
            elif isinstance(event, events.OrderEvent):
                self.orders[event.order.id] = event.order
                self.seen[getattr(event, "expiry", None)] += 1
        assert all(size >= min_sizes[number] for number, size in hidden_fills.items()), (
            "under its MES"
        )
        self.seen["hidden fill"] += len(hidden_fills)
        self._check_positions()
        if any(isinstance(x, events.TradeChanged | events.DayStarted) for x in happened):
            self._check_accounts()
        self._check_trading_limits()
        for symbol in self.listings:
            self._check_level_one(symbol)
        self._check_hidden_orders_publish_nothing(happened)
        if any(isinstance(event, events.TradeEvent) for event in happened):
            self._check_prints_and_statistics()

    def _check_close(self, today, listing):
        """A crossed book must get a closing price, unless it is held or has no closing call."""
        has_call = any(slot.session == "closing_auction" for slot in listing.slots)
        if has_call and listing.session not in HELD and not listing.suspensions:
            bid, offer = today.close_bid, today.close_offer
            assert listing.statistics.close or not (bid and offer and bid >= offer)

    def _settle(self, new):
        """Update the shares and cash for a trade, after undoing its previous version."""
        old, self.trades[new.id] = self.trades.get(new.id), new
        for trade, direction in (old, -1), (new, 1):
            for side in Side if trade and trade.live else ():
                key, shares = (trade.party(side).owner.firm, trade.symbol), direction * side.sign
                self.shares[key] += shares * trade.size
                self.cash[key] -= shares * trade.size * trade.price

    def _check_prints_and_statistics(self):
        """The prints and the statistics are what the live trades add up to."""
        live = [trade for trade in self.trades.values() if trade.live]
        printed = Counter()
        for trade in (trade for trade in live if trade.print_id):
            printed[trade.print_id, trade.price] += trade.size
        assert printed == {
            (shown.id, shown.price): shown.size for shown in self.prints.values() if shown.size
        }
        for symbol, listing in self.listings.items():
            own = [trade for trade in live if trade.symbol == symbol and trade.on_book]
            today, prices = listing.statistics, [trade.price for trade in own]
            assert today.volume == sum(trade.size for trade in own)
            assert (today.high, today.low) == (max(prices, default=None), min(prices, default=None))

    def _check_trade(self, trade, listing):
        self.seen[trade.type] += 1
        assert listing.session not in (*HELD, "closed", "start_of_trading", "break", "post_close")
        if limits := listing.price_limits:
            assert limits.low <= trade.price <= limits.high
        assert not listing.suspensions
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

    def _check_positions(self):
        positions = self.state.positions
        for key in positions.keys() | self.shares.keys():
            held = positions[key]
            assert (held.size, held.realised - held.cost) == (self.shares[key], self.cash[key])
        for symbol in self.listings:
            held = [position for key, position in positions.items() if key[1] == symbol]
            assert sum(p.size for p in held) == sum(p.realised - p.cost for p in held) == 0

    def _check_accounts(self):
        """A firm's accounts add up to its shares and its cash."""
        shares, cash = Counter(), Counter()
        for firm in "ALPHA", "BRAVO", "CEDAR":
            for held in account_positions(self.state, firm):
                shares[firm, held.symbol] += held.position.size
                cash[firm, held.symbol] += held.position.realised - held.position.cost
        assert (shares, cash) == (self.shares, self.cash)

    def _check_trading_limits(self):
        """The running totals are what the positions, open orders and agreed deals add up to."""
        state = self.state
        for firm in "ALPHA", "BRAVO", "CEDAR":
            buys = [o for o in state.orders_of(firm) if o.side is Side.BUY]
            promised = sum(
                o.leaves * (o.price or o.stop_price or self._worst_price(o)) for o in buys
            )
            for deal in self.trades.values():
                agreed = deal.status == "confirmed" or (deal.status, deal.asking_side) == (
                    "pending",
                    "buy",
                )
                if agreed and deal.sides_of(firm) == [Side.BUY]:
                    promised += deal.size * deal.price
            spent = -sum(cash for key, cash in self.cash.items() if key[0] == firm)
            limit = state.credit.limit_of(firm)
            assert (limit.current, limit.planned) == (spent, spent + promised)

    def _worst_price(self, order):
        listing = self.listings[order.symbol]
        return (
            listing.price_limits.high if listing.price_limits else listing.statistics.previous_close
        )

    def _check_level_one(self, symbol):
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

    def _check_hidden_orders_publish_nothing(self, happened):
        private = [event for event in happened if isinstance(event, events.OrderEvent)]
        public = [event for event in happened if isinstance(event, events.MarketData)]
        caused = any(isinstance(e, PUBLIC_CAUSES) for e in happened)
        if private and all(e.order.place in UNSEEN_ONLY for e in private) and not caused:
            assert not public
