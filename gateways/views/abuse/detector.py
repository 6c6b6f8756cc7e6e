"""Follows the market's events, and shows each of the five patterns the ones that concern it."""

from collections.abc import Callable, Mapping
from typing import Any

from msgspec.structs import replace

from engine.model import events
from engine.model.orders import BOOK, CROSS, IMMEDIATE, Expiry, Order
from engine.model.reference.instruments import Instrument
from engine.model.reference.profile import MarketDefinition, Profile
from engine.model.sessions import Phase, Session
from engine.model.times import Instant
from engine.model.trades.trade import PRICE_FORMING
from engine.state.state import State
from gateways.api.alerts import Alert, Severity
from gateways.views.abuse.activity import Activity
from gateways.views.abuse.layering import Layering
from gateways.views.abuse.marking import Marking
from gateways.views.abuse.ramping import Ramping
from gateways.views.abuse.runaway import WIDE_TIMES, Runaway, Sent
from gateways.views.abuse.wash import Wash
from gateways.views.detectors import RaiseAlert

_CHOSEN_EXPIRIES = frozenset({Expiry.TIME, Expiry.EHL_TIME, Expiry.DISCONNECT})
"""The expiries that a firm can bring about, and so use in place of a cancellation."""


class _Patterns:
    """One instrument's activity, with the five patterns that watch it."""

    def __init__(self, instrument: Instrument, profile: Profile, raise_alert: RaiseAlert) -> None:
        limits, vwap_seconds = profile.alerts, profile.auctions.closing_vwap_seconds
        self._raise_alert = raise_alert
        self.follows = instrument.underlying
        self.activity = activity = Activity(instrument, profile)
        self.layering = Layering(activity, limits.layering, raise_alert)
        self.marking = Marking(activity, limits.marking_the_close, vwap_seconds, raise_alert)
        self.wash = Wash(activity, limits.wash_trading, self._raise_side_effect)
        self.ramping = Ramping(activity, limits.ramping, self._raise_side_effect)
        self.runaway = Runaway(
            instrument.symbol, limits.runaway, raise_alert, size_text=activity.size_text
        )

    def begin_session(self, at: Instant, phase: Phase) -> None:
        self.marking.session_changed(at, phase.session, phase.ends_at)
        self.activity.session, self.activity.session_began = phase.session, at

    def _raise_side_effect(self, alert: Alert) -> None:
        """Raise an alert that a runaway can cause, and rank it below the runaway's if one did."""
        is_caused = self.runaway.is_running_away(alert.firm)
        self._raise_alert(replace(alert, severity=Severity.MEDIUM) if is_caused else alert)


class AbuseDetector:
    """A `Detector` of layering, marking the close, wash trading, ramping and runaways."""

    def __init__(self, definition: MarketDefinition, raise_alert: RaiseAlert) -> None:
        profile = definition.profile
        self._patterns = {
            instrument.symbol: _Patterns(instrument, profile, raise_alert)
            for instrument in definition.instruments
        }
        self._across_market = Runaway("", profile.alerts.runaway, raise_alert, WIDE_TIMES)
        self._unplaced_rejects = Runaway("", profile.alerts.runaway, raise_alert)
        """Counts the rejected requests that name no listed instrument."""

    @property
    def handlers(self) -> Mapping[type, Callable[[Any], None]]:
        return dict.fromkeys(events.ORDER_EVENTS, self._on_order_changed) | {
            events.OrderAccepted: self._on_accepted,
            events.OrderAmended: self._on_amended,
            events.OrderCancelled: self._on_cancelled,
            events.OrderExpired: self._on_expired,
            events.OrderRejected: self._on_order_rejected,
            events.ChangeRejected: self._on_change_rejected,
            events.Announced: self._on_announced,
            events.QuoteChanged: self._on_quote_changed,
            events.Traded: self._on_traded,
            events.SessionChanged: self._on_session_changed,
            events.ReferencesChanged: self._on_references_changed,
            events.Uncrossed: self._on_uncrossed,
            events.ClosePublished: self._on_close_published,
        }

    def resume(self, state: State) -> None:
        """Take the books and the sessions, which may be older than the events that were shown."""
        for symbol, patterns in self._patterns.items():
            listing, book, activity = state.listings[symbol], state.books[symbol], patterns.activity
            activity.take_book((*book.bids, *book.offers))
            activity.last, activity.quote = listing.references.dynamic, listing.quote
            if listing.session is not activity.session:
                patterns.begin_session(listing.phase.started_at, listing.phase)

    def _on_order_changed(self, event: events.OrderEvent) -> None:
        self._patterns[event.order.symbol].activity.put(event.order)

    def _on_accepted(self, event: events.OrderAccepted) -> None:
        order = event.order
        patterns = self._patterns[order.symbol]
        patterns.activity.put(order)
        if order.place is BOOK:
            patterns.layering.entered(order)
        if order.place is not CROSS:
            self._count_message(event.at, patterns, order, Sent.ORDER)

    def _on_amended(self, event: events.OrderAmended) -> None:
        order = event.order
        patterns = self._patterns[order.symbol]
        old = patterns.activity.put(order)
        if _is_intervention(event):
            return
        if old:
            patterns.layering.amended(event.at, old, order)
        patterns.marking.amended(event.at, order)
        self._count_message(event.at, patterns, order, Sent.ORDER)

    def _on_cancelled(self, event: events.OrderCancelled) -> None:
        order = event.order
        patterns = self._patterns[order.symbol]
        old = patterns.activity.put(order)
        if _is_intervention(event):
            return
        if old:
            patterns.layering.cancelled(event.at, old)
        patterns.runaway.cancelled(order.owner.firm)
        self._across_market.cancelled(order.owner.firm)

    def _on_expired(self, event: events.OrderExpired) -> None:
        patterns = self._patterns[event.order.symbol]
        if (old := patterns.activity.put(event.order)) and event.expiry in _CHOSEN_EXPIRIES:
            patterns.layering.cancelled(event.at, old)

    def _on_order_rejected(self, event: events.OrderRejected) -> None:
        order = event.order
        if patterns := self._patterns.get(order.symbol):
            self._count_message(event.at, patterns, order, Sent.REJECTED)
        else:
            self._unplaced_rejects.sent(event.at, order.owner.firm, Sent.REJECTED, order)

    def _on_change_rejected(self, event: events.ChangeRejected) -> None:
        self._unplaced_rejects.sent(event.at, event.firm, Sent.REJECTED, None)

    def _count_message(self, at: Instant, patterns: _Patterns, order: Order, sent: Sent) -> None:
        if order.parent and order.algorithm:
            return
        firm = order.owner.firm
        can_rest = sent is not Sent.REJECTED and order.price and order.tif not in IMMEDIATE
        if can_rest and patterns.activity.shown[firm, order.side.opposite]:
            sent = Sent.QUOTE
        patterns.runaway.sent(at, firm, sent, order)
        if not patterns.runaway.is_running_away(firm):
            self._across_market.sent(at, firm, sent, order)

    def _on_traded(self, event: events.Traded) -> None:
        trade = event.trade
        if not trade.on_book:
            return
        patterns = self._patterns[trade.symbol]
        match = None
        if trade.type in PRICE_FORMING and trade.session is not Session.CLOSING_PRICE_CROSS:
            match = patterns.activity.match(trade)
            patterns.layering.traded(trade, match)
            patterns.marking.traded(trade, match)
            patterns.ramping.traded(trade, match)
        patterns.wash.traded(trade, match)
        patterns.runaway.traded(trade, match.side if match else None)
        self._across_market.traded(trade, match.side if match else None)

    def _on_announced(self, event: events.Announced) -> None:
        news = event.news
        if news.public:
            for symbol, patterns in self._patterns.items():
                if not news.symbols or symbol in news.symbols or patterns.follows in news.symbols:
                    patterns.activity.news_at = event.at

    def _on_session_changed(self, event: events.SessionChanged) -> None:
        patterns = self._patterns[event.symbol]
        if event.phase.session is not patterns.activity.session:
            patterns.begin_session(event.at, event.phase)

    def _on_quote_changed(self, event: events.QuoteChanged) -> None:
        self._patterns[event.symbol].activity.quote = event.quote

    def _on_references_changed(self, event: events.ReferencesChanged) -> None:
        self._patterns[event.symbol].activity.last = event.references.dynamic

    def _on_uncrossed(self, event: events.Uncrossed) -> None:
        if event.session is Session.CLOSING_AUCTION:
            self._patterns[event.symbol].marking.uncrossing()

    def _on_close_published(self, event: events.ClosePublished) -> None:
        today = event.statistics
        if today.close and today.close_method:
            self._patterns[event.symbol].marking.closed(event.at, today.close, today.close_method)


def _is_intervention(event: events.OrderAmended | events.OrderCancelled) -> bool:
    """Whether Market Operations changed an order that the firm had sent itself.

    An order that was entered on a firm's behalf is changed on its behalf too.
    """
    return event.by_operations and not event.order.by_operations
