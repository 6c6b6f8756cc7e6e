"""What an action touched, read from its events."""

from engine.events import Event, OrderEvent, SessionChanged
from engine.sessions.session import Cause, Session
from engine.value import Value


class Effect(Value):
    instruments: tuple[str, ...] = ()
    orders: tuple[int, ...] = ()
    firms: tuple[str, ...] = ()
    still_halted: tuple[str, ...] = ()


def effect_of(events: list[Event]) -> Effect:
    changes = [event for event in events if isinstance(event, SessionChanged)]
    orders = [event.order for event in events if isinstance(event, OrderEvent)]
    symbols = [change.symbol for change in changes] + [order.symbol for order in orders]
    return Effect(
        instruments=tuple(dict.fromkeys(symbols)),
        orders=tuple(dict.fromkeys(order.id for order in orders)),
        firms=tuple(sorted({order.owner.firm for order in orders})),
        still_halted=tuple(
            change.symbol
            for change in changes
            if change.cause is Cause.RESUME and change.phase.session is Session.HALT
        ),
    )
