"""What a trader's desk may know of an event."""

from msgspec.structs import replace

from engine.model import events
from engine.model.events import Event
from engine.model.firms import Member

_PUBLIC = events.event_types(
    events.MarketData, events.DayStarted, events.Advertised, events.InstructorSettingsChanged
)


def for_firm(event: Event, firm: str) -> Event | None:
    """Level 1, and the firm's own affairs."""
    if type(event) in _PUBLIC:
        return event
    if isinstance(event, events.OrderEvent):
        return event if event.order.owner.firm == firm else None
    if isinstance(event, events.TradeEvent) and event.trade.sides_of(firm):
        return replace(event, trade=event.trade.seen_by(firm))
    if isinstance(event, events.PositionChanged) and event.firm == firm:
        return event
    if isinstance(event, events.ParticipantSuspensionChanged) and event.who.firm == firm:
        return event
    if isinstance(event, events.Admitted):
        member = event.member
        return replace(event, member=Member(member.firm, member.name, "", "", ""))
    if isinstance(event, events.Announced) and event.news.reaches(firm):
        return event
    return None
