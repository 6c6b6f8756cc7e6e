"""The trading gateway's rejections and Order Mass Cancel Reports, and its News."""

from collections.abc import Iterator

from engine.model import events
from engine.model.ids import execution_id, order_id
from engine.model.orders import Status
from engine.model.refusals import Code, Refusal
from engine.model.times import Instant
from gateways.fix.application import values
from gateways.fix.application.fields import (
    NORMAL_BOOK,
    PARTITION,
    FieldMapper,
    Pairs,
    next_report_id,
    parties,
    parties_of,
    roles_of,
)
from gateways.fix.application.reject_text import reject_text
from gateways.fix.session.setup import FixSessionState
from gateways.fix.trading.requests import sides_of
from gateways.fix.wire.codec import render
from gateways.fix.wire.message import Message, Outgoing
from gateways.net.text import MAX_HEADLINE_LENGTH, ascii_text

_ECHOED_ORDER_TAGS = 48, 22, 40, 59, 126, 432, 38, 1084, 110, 44, 99, 18, 1094, 548, 549
_ECHOED_SIDE_TAGS = 11, 526, 1, 54, 528


def replies_to(
    request: Message,
    happened: list[events.Event],
    mapper: FieldMapper,
    session_state: FixSessionState,
) -> Iterator[tuple[events.Event, Outgoing]]:
    """Yield each message that answers a request, with the event that it tells of."""
    sides = iter(sides_of(request) if request[35] == "s" else [request])
    for event in happened:
        match event:
            case events.OrderRejected():
                yield event, _order_reject(mapper, event, request, next(sides))
            case events.MassCancelled():
                yield event, _mass_cancel_report(mapper, session_state, request, None)
                for order, why in event.kept:
                    kept = order.id, order.status, roles_of(order.owner)
                    yield event, _cancel_reject(mapper, request, event.at, why, *kept)
            case events.ChangeRejected(refusal=why) if request[35] == "q":
                yield event, _mass_cancel_report(mapper, session_state, request, why)
            case events.ChangeRejected(refusal=why):
                named = event.order_id, event.status, parties_of(request)
                yield event, _cancel_reject(mapper, request, event.at, why, *named)


def news(mapper: FieldMapper, event: events.Announced) -> Outgoing:
    story = event.news
    body: Pairs = [
        PARTITION,
        (42, mapper.second(event.at)),
        (61, story.urgency),
        (148, ascii_text(story.headline, MAX_HEADLINE_LENGTH)),
        (33, 1),
        (58, ascii_text(story.text)),
        (146, len(story.symbols) or None),
        *(pair for symbol in story.symbols for pair in mapper.instrument(symbol)),
    ]
    return Outgoing("B", render(body))


def _order_reject(
    mapper: FieldMapper, event: events.OrderRejected, request: Message, side: Message
) -> Outgoing:
    """The rejection echoes the request, which may hold values that no `Order` could."""
    refusal = event.refusal
    identity: Pairs = [
        (17, execution_id(event.execution)),
        (37, order_id(event.order.id)),
        (151, 0),
        (14, 0),
    ]
    body: Pairs = [
        PARTITION,
        *([] if refusal.code is Code.DUPLICATE_CLIENT_ID else identity),
        (150, "8"),
        (39, "8"),
        NORMAL_BOOK,
        (103, refusal.code),
        (58, reject_text(refusal, ehl=event.order.exclude_hidden)),
        *parties(roles_of(event.order.owner)),
        *mapper.echo(side, *_ECHOED_SIDE_TAGS),
        *mapper.echo(request, *_ECHOED_ORDER_TAGS),
    ]
    return Outgoing("8", render(body))


def _cancel_reject(
    mapper: FieldMapper,
    request: Message,
    at: Instant,
    refusal: Refusal,
    order: int | None,
    status: Status,
    roles: dict[int, str],
) -> Outgoing:
    body: Pairs = [
        *mapper.echo(request, 11, 526),
        PARTITION,
        (41, request.get(41)),
        (37, "NONE" if order is None else order_id(order)),
        *parties({role: roles[role] for role in (values.TRADER, values.TRADER_GROUP)}),
        (39, values.STATUSES[status]),
        (434, 2 if request[35] == "G" else 1),
        NORMAL_BOOK,
        (102, refusal.code),
        (58, reject_text(refusal)),
        (60, mapper.time(at)),
    ]
    return Outgoing("9", render(body))


def _mass_cancel_report(
    mapper: FieldMapper, session_state: FixSessionState, request: Message, refusal: Refusal | None
) -> Outgoing:
    body: Pairs = [
        PARTITION,
        (1369, next_report_id(session_state)),
        *mapper.echo(request, 11, 526),
        NORMAL_BOOK,
        *mapper.echo(request, 530),
        (531, 0 if refusal else request[530]),
        (532, refusal and refusal.code),
    ]
    return Outgoing("r", render(body))
