"""Filters the venue's events down to what one firm's trading desk may know."""

from msgspec.structs import replace

from engine.model import events
from engine.model.events import Event
from engine.model.firms import Member

_PUBLIC = events.event_types(
    events.MarketData, events.DayStarted, events.Advertised, events.InstructorSettingsChanged
)


def for_firm(event: Event, firm: str) -> Event | None:
    """Returns the event as the firm may see it, or None if the firm may not see it at all.

    A firm sees level 1 market data and its own orders, parents, trades, positions and news.
    """
    if type(event) in _PUBLIC:
        return event
    if isinstance(event, events.OrderEvent):
        return event if event.order.owner.firm == firm else None
    if isinstance(event, events.ParentEvent):
        return event if event.parent.owner.firm == firm else None
    if isinstance(event, events.TradeEvent) and event.trade.sides_of(firm):
        return replace(event, trade=event.trade.seen_by(firm))
    if isinstance(event, events.PositionChanged) and event.firm == firm:
        return event
    if isinstance(event, events.ParticipantSuspensionChanged) and event.who.firm == firm:
        return event
    if isinstance(event, events.Admitted):
        member = event.member
        account = member.account if member.firm == firm else ""
        return replace(event, member=Member(member.firm, member.name, "", "", account))
    if isinstance(event, events.Announced) and event.news.reaches(firm):
        return event
    return None
