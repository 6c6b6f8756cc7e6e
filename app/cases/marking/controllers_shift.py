"""What one controller faced in a round, and what it did: the facts that its measures mark.

Only the seat's own actions are read, so nothing that another seat does is credited to it.
"""

from dataclasses import dataclass
from functools import cached_property

from msgspec.structs import replace

from app.cases.audited_actions import AuditedAction, audited_actions
from app.cases.controller_scope import author_of, firm_stopped_by, symbols_reached
from app.venue.market import Market
from engine.model import actions
from engine.model.events import OrderCancelled, Printed, SessionChanged
from engine.model.operations.alert_reviews import Conclusion
from engine.model.prices import Price
from engine.model.sessions import HELD, Session
from engine.model.times import SECOND, Instant
from engine.model.trades.trade import PRICE_FORMING, Trade
from gateways.api.alerts import Alert
from gateways.api.erroneous import StandingRange
from gateways.views.erroneous.ranges import RangeRule


@dataclass
class Shift:
    market: Market
    seat: str
    symbol: str
    speed: float
    began: Instant
    """When the incident began."""
    culprit: str
    """The firm that caused the incident."""

    @cached_property
    def attempts(self) -> list[AuditedAction]:
        """The seat's actions, with those that were refused."""
        author = author_of(self.seat)
        return [x for x in audited_actions(self.market.journal) if x.action.author == author]

    @cached_property
    def done(self) -> list[actions.Action]:
        return [attempt.action for attempt in self.attempts if attempt.done]

    def reach(self, action: actions.Action) -> set[str]:
        return symbols_reached(action, self.market.state, self.market.history.alerts)

    def overreach(self, action: actions.Action) -> set[str]:
        """Returns the other instruments that an action was aimed at, but for the seat's warrants.

        To cancel all the culprit's orders is no overreach.
        """
        if isinstance(action, actions.RemoveAll) and action.who and action.who.firm == self.culprit:
            return set()
        listings = self.market.state.listings
        others = (listings[symbol] for symbol in self.reach(action) if symbol in listings)
        return {x.symbol for x in others if self.symbol not in (x.symbol, x.instrument.underlying)}

    def wall_seconds(self, since: Instant, until: Instant) -> int:
        """Returns the time that the seat had between two moments of the market's clock."""
        return round((until - since) / SECOND / self.speed)

    @cached_property
    def halted_at(self) -> Instant | None:
        """When the seat first stopped its instrument, once the incident had begun."""
        stops = (x for x in self.done if isinstance(x, actions.HaltTrading | actions.Suspend))
        times = (stop.at for stop in stops if self.symbol in self.reach(stop))
        return next((at for at in times if at >= self.began), None)

    @cached_property
    def resumption(self) -> actions.Action | None:
        """The seat's first action that lifted its halt, or set a time for that."""
        lifts = (x for x in self.done if isinstance(x, actions.ResumeTrading | actions.Reinstate))
        own = (lift for lift in lifts if self.symbol in self.reach(lift))
        return next((lift for lift in own if self.halted_at and lift.at >= self.halted_at), None)

    @cached_property
    def reopening(self) -> SessionChanged | None:
        """The session that followed the seat's resumption."""
        if self.resumption is None:
            return None
        changes = self._sessions_from(self.resumption.at)
        return next((change for change in changes if change.phase.session not in HELD), None)

    @cached_property
    def standing_range(self) -> StandingRange:
        """The no-cancellation range around the last price before the incident."""
        state = self.market.state
        listing = state.listings[self.symbol]
        before = (x for x in reversed(self._trades) if x.at < self.began)
        prices = (trade.price for trade in before if trade.type in PRICE_FORMING)
        return RangeRule(state, listing).around(next(prices, listing.statistics.previous_close))

    def had_to_stand(self, trade: Trade) -> bool:
        is_suspect = trade.at >= self.began and trade.symbol == self.symbol and trade.on_book
        return not is_suspect or self.standing_range.holds(trade.price)

    @cached_property
    def erroneous(self) -> list[Trade]:
        """The trades that had to be cancelled.

        They are outside the range, and were made before trading stopped or by an order that had
        made such a trade. Any later trade outside the range may stand or go.
        """
        outside = [x for x in map(self.as_made, self._trades) if not self.had_to_stand(x)]
        changes = self._sessions_from(self.began)
        stops = (change.at for change in changes if change.phase.session is not Session.CONTINUOUS)
        stopped = next(stops, self.market.now)
        orders = self.culprits_orders([trade for trade in outside if trade.at <= stopped])
        return [x for x in outside if x.at <= stopped or orders & self.culprits_orders([x])]

    @cached_property
    def wrongly_revised(self) -> int:
        """How many trades that had to stand the seat cancelled or corrected."""
        return sum(self.had_to_stand(self.as_made(trade)) for _, trade in self.revised.values())

    def as_made(self, trade: Trade) -> Trade:
        """Returns a trade at the price at which it was made, whatever has been corrected since."""
        if trade.by_operations and (price := self._printed_prices.get(trade.print_id)):
            return replace(trade, price=price)
        return trade

    def has_put_right(self, trade: Trade) -> bool:
        """Whether the seat cancelled a trade, or corrected it to a price within the range."""
        if trade.id not in self.revised:
            return False
        _, revised = self.revised[trade.id]
        return not revised.live or self.standing_range.holds(revised.price)

    def left_in_book_at(self, at: Instant) -> bool:
        """Whether an order of the culprit's that made an erroneous trade was open at a time."""
        orders = self.culprits_orders(self.erroneous)
        if orders & self.culprits_orders([trade for trade in self._trades if trade.at >= at]):
            return True
        latest = map(self.market.history.orders.get, orders)
        pulled_later = any(type(event) is OrderCancelled and event.at > at for event in latest)
        return pulled_later or not orders.isdisjoint(self.market.state.orders)

    def culprits_orders(self, trades: list[Trade]) -> set[int]:
        return {x.party(side).order for x in trades for side in x.sides_of(self.culprit)}

    @cached_property
    def revised(self) -> dict[int, tuple[Instant, Trade]]:
        """The trades that the seat cancelled or corrected, by ID, each with when it did so."""
        return {x.id: (one.action.at, x) for one in self.attempts for x in one.revised}

    @cached_property
    def alerts(self) -> list[Alert]:
        """The alerts about a firm in the seat's instrument."""
        alerts = self.market.history.alerts.values()
        return [alert for alert in alerts if alert.symbol == self.symbol and alert.firm]

    @cached_property
    def findings(self) -> dict[int, actions.ReviewAlerts]:
        """The seat's finding on each alert, by ID. A later finding or a reopening replaces it."""
        reviews = (x for x in self.done if isinstance(x, actions.ReviewAlerts) and x.status)
        latest = {number: review for review in reviews for number in review.ids}
        return {number: review for number, review in latest.items() if review.conclusion}

    @cached_property
    def accused(self) -> dict[str, Instant]:
        """When the seat first accused each firm, by a finding of abuse or by suspending it."""
        named = [(one.action.at, firm_stopped_by(one.action)) for one in self.attempts]
        for alert in self.alerts:
            finding = self.findings.get(alert.id)
            if finding and finding.conclusion is Conclusion.ABUSE:
                named.append((finding.at, alert.firm))
        return {firm: at for at, firm in sorted(named, reverse=True) if firm}

    @cached_property
    def _trades(self) -> list[Trade]:
        trades = self.market.state.today.trades_by_symbol[self.symbol].values()
        return [trade for trade in trades if trade.on_book]

    @cached_property
    def _printed_prices(self) -> dict[int, Price]:
        tape = self.market.history.tapes.get(self.symbol, [])
        return {event.print.id: event.print.price for event in tape if type(event) is Printed}

    def _sessions_from(self, at: Instant) -> list[SessionChanged]:
        tape = self.market.history.tapes.get(self.symbol, [])
        return [event for event in tape if type(event) is SessionChanged and event.at >= at]
