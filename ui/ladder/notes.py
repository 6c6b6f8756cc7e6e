"""The ladder's sentences: whose order it works, and what is under the pointer or the cursor."""

from engine.model.ids import parent_id
from engine.model.orders import Order, Side
from engine.model.prices import Price, readable
from engine.model.wording import count
from ui.ladder.contents import MARKET, Contents, OrderGroup
from ui.ladder.geometry import SIDE_OF
from ui.ladder.pins import Pin
from ui.ladder.pointer import Interaction, Spot
from ui.ladder.rows import Rows
from ui.market import order_words, words
from ui.market.trader_view import TraderView

JUST_MOVED = "The ladder's prices had just moved, so nothing was sent. Click again."
NOT_ARMED = "The ladder is not armed, so nothing was sent. Press Arm, or A."


def working_for(view: TraderView, symbol: str, account: str) -> tuple[str, str, str]:
    """Returns a line on the client order being worked or else the position, its tone and a tip."""
    parent = view.worked_parent
    if parent is None or parent.symbol != symbol:
        held = sum(x.position.size for x in view.accounts.in_symbol(symbol) if x.account == account)
        size = view.units.size_in_words(symbol, abs(held))
        position = f"long {size}" if held > 0 else f"short {size}" if held else "flat"
        tip = f"Orders go to the ticket's account, {account}, and belong to no client order."
        return f"{symbol}: {position} in {account}", "", tip
    size = view.units.size_in_words(symbol, parent.size)
    limit = f" at {readable(parent.limit)} or better" if parent.limit else ""
    tip = (
        f"Each order to {parent.side} belongs to client order {parent_id(parent.id)}: "
        f"{parent.side} {size} {symbol}{limit}, for account {parent.account}."
    )
    if not parent.live:
        return f"Client's order: {parent.status}", "warning", tip
    return f"{words.SIDES[parent.side]}s are the client's", parent.side, tip


def note(rows: Rows, state: Interaction, view: TraderView) -> tuple[str, str]:
    """Returns a line on what the user points at, or on what a click would do, and its tone."""
    contents, target = rows.contents, state.target
    spot = state.hover if state.cursor is None else None
    if state.moving:
        if target is None or not rows.is_price(target):
            return "Choose a price, or press Esc.", ""
        size = contents.size_in_words(state.moving.size)
        return f"Move {size} to {readable(target)}", state.moving.side
    if isinstance(spot, Pin):
        return spot.meaning, ""
    if target is None:
        return "", ""
    if group := spot.group if spot else state.group_at_cursor(rows):
        return _order(contents, group.orders[0]), group.side
    if target == rows.axis.fold:
        return "Click to show every tick of the spread.", ""
    if left_out := rows.left_out:
        return f"Centre to show {count(len(left_out), 'new price')}.", "warning"
    side = SIDE_OF.get(spot.column) if isinstance(spot, Spot) else None
    if side and state.armed and state.size and target != MARKET:
        parent = view.parent_for(contents.symbol, side)
        if parent and parent.limit and not parent.allows(target):
            return f"Beyond the client's limit of {readable(parent.limit)}", "warning"
        whose = " for the client" if parent else ""
        size = contents.size_in_words(state.size)
        return f"{words.SIDES[side]} {size} at {readable(target)}{whose}", side
    return _row(contents, target), ""


def orders_in_full(rows: Rows, group: OrderGroup) -> str:
    """Returns a line on each of a group's first ten orders."""
    lines = [
        f"{order_words.kind(order)}, {order_words.validity(order)}. {_order(rows.contents, order)}"
        for order in group.orders[:10]
    ]
    more = len(group.orders) - len(lines)
    return "\n".join([*lines, f"And {more:,} more"] if more else lines)


def _order(contents: Contents, order: Order) -> str:
    terms = f"{words.SIDES[order.side]} {contents.size_in_words(order.leaves)}"
    if (place := contents.places.get(order.id)) is None:
        return f"{terms} at {order_words.price(order)}: {order_words.status(order)[0].lower()}"
    if not place.orders_ahead:
        return f"{terms}: first in the queue"
    ahead = contents.size_in_words(place.size_ahead)
    return f"{terms}: behind {ahead} in {count(place.orders_ahead, 'order')}"


def _row(contents: Contents, price: Price) -> str:
    parts = [
        f"{contents.size_in_words(level.size)} {verb} ({level.orders:,})"
        for side, verb in ((Side.BUY, "bid"), (Side.SELL, "offered"))
        if (level := contents.levels[side].get(price))
    ]
    if contents.indicative and contents.indicative.price == price:
        parts = [f"indicative, {contents.size_in_words(contents.indicative.size)} would trade"]
    elif contents.last and price == contents.last_row:
        traded = contents.size_in_words(contents.volumes[price])
        parts += [f"last {contents.size(contents.last.size)} of {traded} traded"]
    elif volume := contents.volumes[price]:
        parts += [f"{contents.size_in_words(volume)} traded"]
    name = "At market" if price == MARKET else readable(price)
    return f"{name}: {', '.join(parts)}" if parts else name
