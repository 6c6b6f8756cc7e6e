"""Closing the house's position in one account with a market order.

The account's other orders in the instrument are cancelled first, and its algorithms are paused.
Otherwise they could close the position a second time, open it again, or meet the closing order.
"""

from msgspec.structs import replace

from engine.model.orders import Capacity, Order, OrderType, Place, Side
from engine.model.preview import Outcome
from engine.model.requests import CancelOrder, NewOrder
from gateways.api.desk import Reply
from ui.kit.confirmation import FormPreview
from ui.market import order_words
from ui.market.trader_view import TraderView
from ui.orders import outcomes
from ui.orders.cancel_all import Covered, send_together
from ui.orders.guard import Guard
from ui.orders.self_trade import MEETS_OWN, meets_own

_TRADES_NOW = frozenset({Outcome.FILLS, Outcome.SWEEPS, Outcome.SWEEPS_AT_CLOSE})


class Flatten:
    def __init__(self, view: TraderView, guard: Guard, symbol: str, account: str) -> None:
        self._view = view
        self._guard = guard
        self._symbol = symbol
        self._account = account

    async def preview(self) -> FormPreview:
        """Return what flattening would do. Its tone is "warning" if the desk should ask first.

        Its `detail` is the closing order.
        """
        view, symbol = self._view, self._symbol
        order = self._closing_order()
        if isinstance(order, str):
            return FormPreview.refusal(order, "warning")
        expected = await view.desk.preview(order)
        listing = view.listings[symbol]
        if expected.refusal:
            why = outcomes.describe_refusal(expected.refusal, listing)
            return FormPreview.refusal(f"{symbol} is not flattened. {why}")
        if expected.outcome is Outcome.EXPIRES:
            wanted = "bid" if order.side is Side.SELL else "offer"
            return FormPreview.refusal(f"{symbol} is not flattened, because there is no {wanted}.")
        text, _ = outcomes.describe(order, expected, listing, view.units)
        sentences = [f"{order_words.instruction(order, view.units)}, for the house. {text}"]
        if expected.outcome is Outcome.JOINS_CALL:
            sentences.append("The position stays open until then.")
        if not (others := self._others()).empty:
            sentences.append(f"{others.in_words('It first cancels', 'of the house', 'holds')}.")
        kept = (x for x in view.open_orders[symbol].values() if x.id not in others.ids)
        if may_meet := meets_own(order, (x for x in kept if x.parent not in others.ids)):
            sentences.append(MEETS_OWN)
        trades_now = expected.outcome in _TRADES_NOW
        preview = FormPreview(
            " ".join(sentences),
            "text" if trades_now and others.empty and not may_meet else "warning",
            basis=(order, trades_now),
            orders=others.ids,
            detail=order,
        )
        return self._guard.of_order(preview, order)

    async def send(self, shown: NewOrder) -> Reply:
        """Close what is still held once the other orders are gone, but no more than was shown."""
        desk, others = self._view.desk, self._others()
        cancels = [
            CancelOrder(owner=x.owner, symbol=x.symbol, order_id=x.id) for x in others.orders
        ]
        await send_together(desk, [*others.pauses(), *cancels])
        order = self._closing_order()
        if isinstance(order, str):
            return Reply(order)
        if order.side is not shown.side or not self._others().empty:
            return Reply(f"{self._symbol} is not flattened, because the house is still trading it.")
        return await desk.send(replace(order, size=min(order.size, shown.size)))

    def result(self) -> str:
        """Return a sentence on where the position stands, once the closing order has been sent."""
        symbol, held = self._symbol, self._held
        if not held:
            return f"The house is flat in {symbol}."
        size = self._view.units.size_in_words(symbol, abs(held))
        waits = any(map(self._is_closing, self._house_orders()))
        until = ", until the call uncrosses" if waits else ""
        return f"The house is still {'long' if held > 0 else 'short'} {size} {symbol}{until}."

    @property
    def _held(self) -> int:
        return self._view.accounts.house(self._symbol, self._account).size

    def _closing_order(self) -> NewOrder | str:
        """Return the order for what is not yet being closed, or else say why there is none."""
        view, symbol, held = self._view, self._symbol, self._held
        if not held:
            clients = any(x.position.size and not x.house for x in view.accounts.in_symbol(symbol))
            never = " A client's position is never flattened." if clients else ""
            return f"The house has no position in {symbol}.{never}"
        size = abs(held) - sum(x.leaves for x in self._house_orders() if self._is_closing(x))
        if size <= 0:
            return f"{symbol} is already being flattened, by a market order in the call."
        lot = view.listings[symbol].instrument.lot
        if size < lot:
            return f"The house holds less than a lot of {symbol}, which the book does not take."
        return NewOrder(
            owner=view.member.owner(),
            symbol=symbol,
            side=Side.SELL if held > 0 else Side.BUY,
            size=size - size % lot,
            account=self._account,
            type=OrderType.MARKET,
        )

    def _house_orders(self) -> list[Order]:
        orders = self._view.open_orders[self._symbol].values()
        house = self._account, Capacity.PRINCIPAL
        return [order for order in orders if (order.account, order.capacity) == house]

    def _is_closing(self, order: Order) -> bool:
        """Whether an order is a market order in a call, which closes some of the position."""
        waits = order.type is OrderType.MARKET and order.place is Place.BOOK and not order.parent
        return waits and order.side.sign * self._held < 0

    def _others(self) -> Covered:
        return Covered(
            [order for order in self._house_orders() if not self._is_closing(order)],
            [
                parent
                for parent in self._view.parents.values()
                if parent.is_running
                and (parent.symbol, parent.account) == (self._symbol, self._account)
            ],
        )
