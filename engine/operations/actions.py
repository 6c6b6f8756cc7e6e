"""The actions of Market Operations that do not change a session."""

from msgspec.structs import replace

from engine.book.orders import Status
from engine.commands import Admit, Announce, RemoveOrder
from engine.events import Admitted, Announced, OrderCancelled
from engine.refusals import Code, RefusedError
from engine.state import State


def remove_order(state: State, command: RemoveOrder) -> None:
    order = state.orders.get(command.order_id)
    if order is None:
        raise RefusedError(Code.ORDER_NOT_FOUND, "There is no such open order.")
    ended = replace(order, status=Status.CANCELLED)
    state.record(
        OrderCancelled(
            state.now, state.next_execution, ended, order.client_id, order.owner.login, True
        )
    )


def announce(state: State, command: Announce) -> None:
    news, limits = command.news, state.profile.limits
    _check_text("headline", news.headline, limits.headline_bytes)
    _check_text("text", news.text, limits.news_bytes)
    if len(news.symbols) > limits.news_instruments:
        raise RefusedError(
            Code.BAD_ANNOUNCEMENT,
            f"An announcement may name {limits.news_instruments} instruments at most.",
        )
    for symbol in news.symbols:
        if symbol not in state.listings:
            raise RefusedError(Code.UNKNOWN_INSTRUMENT, f"{symbol!r} is not listed.")
    if news.firm is not None and all(m.firm != news.firm for m in state.members.values()):
        raise RefusedError(Code.UNKNOWN_USER, f"There is no firm {news.firm!r}.")
    state.record(Announced(state.now, news))


def admit(state: State, command: Admit) -> None:
    firm = command.member.firm
    if any(member.simulated and member.firm == firm for member in state.members.values()):
        raise RefusedError(Code.UNKNOWN_USER, f"{firm} is one of the crowd's firms.")
    state.record(Admitted(state.now, command.member))


def _check_text(name: str, text: str, most: int) -> None:
    if not text.strip():
        raise RefusedError(Code.BAD_ANNOUNCEMENT, f"An announcement needs its {name}.")
    if (size := len(text.encode())) > most:
        raise RefusedError(
            Code.BAD_ANNOUNCEMENT,
            f"The {name} may have {most:,} plain letters (bytes), and has {size:,}.",
        )
