"""What the Details panel tells of an alert, an order, a trade or a cascade: a list of links."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from engine.model import events
from engine.model.ids import order_id, trade_id
from engine.model.orders import Order, Place, Side
from engine.model.prices import readable
from engine.model.times import Instant
from gateways.api.alerts import KIND_TITLES, Alert, AlertKind
from gateways.api.replay import BookChange, CascadeStep, ReplayTrade
from gateways.api.why import Question, Subject
from ui.market import order_words, trade_words, words
from ui.market.units import Units
from ui.market.view import MarketView
from ui.replay import wording
from ui.replay.recording import Recording
from ui.replay.target import Target, alert_target


class Link(NamedTuple):
    at: Instant
    text: str
    target: Target
    """Where selecting the link takes the replay."""
    opens: Target | None = None
    """The alert, order or trade whose own sheet the link leads to."""


class Sheet(NamedTuple):
    title: str
    note: str
    links: Sequence[Link] = ()
    question: Question | None = None
    """What "Why?" asks, if it can be asked."""
    alert: int = 0
    """The ID of the alert that the sheet tells of."""


def alerts_sheet(recording: Recording) -> Sheet:
    links = [
        Link(x.at, f"{KIND_TITLES[x.kind]}: {x.text}", alert_target(x), alert_target(x))
        for x in recording.alerts
    ]
    count = f"{len(links):,} alerts" if len(links) > 1 else "1 alert" if links else "No alerts"
    note = "Pick an order or a trade in the picture, the book or the tape to see its history."
    return Sheet(f"{count} in {recording.symbol} on this day", note, links)


def alert_sheet(alert: Alert, recording: Recording, units: Units) -> Sheet:
    symbol = recording.symbol
    lives: dict[int, list[BookChange]] = {}
    for change in recording.changes_of({alert.order, *alert.orders}):
        lives.setdefault(change.order, []).append(change)
    links = []
    for number, changes in lives.items():
        first, last = changes[0], changes[-1]
        text = wording.change_text(first, symbol, units)
        if last is not first and not last.leaves:
            after = (
                f"after {wording.lasting(last.at - first.at)}" if last.at > first.at else "at once"
            )
            text += f" and {last.kind} {after}"
        target = Target(symbol, first.at, order=number)
        links.append(Link(first.at, text, target, target))
    for number in {alert.trade, *alert.trades} - {0}:
        if made := recording.trade(number):
            target = Target(symbol, made.trade.at, trade=number)
            links.append(Link(made.trade.at, wording.trade_text(made, units), target, target))
    question = None
    if alert.kind in (AlertKind.BREAKER, AlertKind.EXTENSION):
        question = Question(Subject.SESSION, alert.at, symbol)
    elif alert.trade or alert.order:
        question = Question(
            Subject.TRADE if alert.trade else Subject.ORDER, alert.trade or alert.order
        )
    title = KIND_TITLES[alert.kind] + (f" by {alert.firm}" if alert.firm else "")
    return Sheet(title, alert.text, sorted(links, key=lambda link: link.at), question, alert.id)


def order_sheet(number: int, history: Sequence[events.AnyOrderEvent], view: MarketView) -> Sheet:
    if not history:
        return Sheet(f"Order {order_id(number)}", "Its history is no longer kept.")
    order = history[-1].order
    links = []
    seen: Counter[Instant] = Counter()
    for event in history:
        target = Target(order.symbol, event.at, order=number, occurrence=seen[event.at])
        seen[event.at] += 1
        opens = Target(trade=event.trade_id) if isinstance(event, events.OrderFilled) else None
        links.append(Link(event.at, _event_text(event, view), target, opens))
    owner = order.owner
    facts = [
        order_id(number),
        f"{order_words.kind(order)}, {order_words.validity(order)}",
        f"trader {owner.trader}" + (f", login {owner.login}" if owner.login else ""),
        *([f"account {order.account}"] if order.account else []),
        f"now {order_words.status(order)[0].lower()}",
    ]
    title = f"{owner.firm}: {_terms(history[0].order, view.units)}"
    return Sheet(title, "  ·  ".join(facts), links, Question(Subject.ORDER, number))


def _terms(order: Order, units: Units) -> str:
    size = units.size_in_words(order.symbol, order.size)
    return f"{order.side} {size} {order.symbol} at {order_words.price(order)}"


def _event_text(event: events.AnyOrderEvent, view: MarketView) -> str:
    order, units = event.order, view.units
    left = units.size_in_words(order.symbol, order.leaves)
    match event:
        case events.OrderFilled():
            fill = f"{units.size_in_words(order.symbol, event.size)} at {readable(event.price)}"
            return f"Filled {fill}" + (f", leaving {left}." if order.leaves else ", completing it.")
        case events.OrderAccepted():
            by = " by Market Operations" if order.by_operations else ""
            return f"Entered{by}: {_terms(order, units)}."
        case events.OrderAmended():
            text = f"Amended to {_terms(order, units)}."
        case events.OrderCancelled():
            unfilled = units.size_in_words(order.symbol, order.size - order.filled)
            life = wording.lasting(event.at - order.entered_at)
            text = f"Cancelled after {life}, with {unfilled} unfilled."
        case events.FillRevised():
            size = units.size_in_words(order.symbol, event.size)
            corrected = f"A fill was corrected to {size} at {readable(event.price)}."
            return corrected if event.size else "A fill was cancelled."
        case _:
            text = f"{type(event).__name__.removeprefix('Order')}."
    # What a stop waits for is told against the live price, which is not the past's.
    cause = "" if order.live and order.place is Place.UNELECTED else order_words.cause(event, view)
    return f"{text} {cause}".strip()


def trade_sheet(made: ReplayTrade, recording: Recording, view: MarketView) -> Sheet:
    trade, links = made.trade, []
    for side in sorted(Side, key=lambda side: side is not made.aggressor):
        party = trade.party(side)
        role = "Aggressor" if side is made.aggressor else "Resting" if made.aggressor else ""
        for first in recording.changes_of([party.order])[:1]:
            wait = trade.at - first.at
            text = wording.change_text(first, trade.symbol, view.units)
            text += f" {wording.lasting(wait)} before" if wait else ""
            target = Target(trade.symbol, first.at, order=party.order)
            links.append(Link(first.at, f"{role or words.SIDES[side]}  ·  {text}", target, target))
    aggressor = trade.party(made.aggressor).owner.firm if made.aggressor else ""
    facts = [
        trade_id(trade.id),
        trade_words.kind(trade.type, view.profile),
        f"{aggressor} was the aggressor" if aggressor else "neither side was the aggressor",
    ]
    if now := recording.corrections.get(trade.id):
        size = view.units.size_in_words(now.symbol, now.size)
        facts.append(f"later corrected to {size} at {readable(now.price)}")
    title = wording.trade_text(made, view.units)
    return Sheet(title, "  ·  ".join(facts), links, Question(Subject.TRADE, trade.id))


def cascade_links(steps: Sequence[CascadeStep]) -> list[Link]:
    links = []
    for step in steps:
        target = Target(step.symbol, step.at, order=step.order, trade=step.trade)
        links.append(Link(step.at, step.text, target, target if step.order or step.trade else None))
    return links


def cascade_sheet(steps: Sequence[CascadeStep]) -> Sheet:
    if not steps:
        return Sheet("Why?", "No earlier order or trade set it off.")
    note = "Each line was caused by the one below it, and the last began it all."
    return Sheet("Why?", note, cascade_links(steps))
