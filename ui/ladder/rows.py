"""Which prices a ladder has in view, and when they may move.

The rows follow the market: once it nears an edge, they are centred on it again. They never move by
themselves while they are held, and they stop following when the user scrolls.
"""

from time import monotonic

from engine.model.orders import Side
from engine.model.prices import Price
from ui.ladder.axis import PriceAxis, spread_folded
from ui.ladder.contents import MARKET, Contents

SETTLE_SECONDS = 0.35
"""How long after the rows have moved by themselves a click may still be meant for the old rows."""


class Rows:
    def __init__(self, contents: Contents) -> None:
        self.contents = contents
        self.axis = PriceAxis(contents.ticks)
        self.compact = False
        """Whether the prices at which there is nothing are left out."""
        self.following = True
        self._count = 1
        self._prices = [contents.market_range[0]]
        self._moved_at: float | None = None

    @property
    def prices(self) -> list[Price]:
        """Each row's price, from the top. `MARKET` covers the first row, so that no other moves."""
        return [MARKET, *self._prices[1:]] if self.contents.needs_market_row else self._prices

    @property
    def span(self) -> tuple[Price, Price]:
        """The lowest and highest prices in view."""
        return self._prices[-1], max(self.prices[:2]) or self._prices[0]

    @property
    def left_out(self) -> list[Price]:
        """The occupied prices that have come between two compact rows since these were held."""
        low, high = self.span
        within = (price for price in self.contents.occupied if low < price < high)
        return [x for x in within if not self.axis.has_row(x)] if self.compact else []

    @property
    def settled(self) -> bool:
        """Whether the user has had time to see where the rows now are."""
        return self._moved_at is None or monotonic() - self._moved_at >= SETTLE_SECONDS

    def mark_moved(self) -> None:
        self._moved_at = monotonic()

    def is_price(self, row: Price) -> bool:
        """Whether a row is one price, and neither the fold nor the row of market orders."""
        return row not in (MARKET, self.axis.fold)

    def side_of(self, price: Price) -> int:
        """Returns 1 if a price is above the view, -1 if it is below, and otherwise 0."""
        low, high = self.span
        return (price > high) - (price < low)

    def show(self, contents: Contents, *, held: bool) -> None:
        """Takes a new frame. Unless they are held, the rows move if they need to."""
        self.contents = contents
        if held:
            return
        before = self._prices
        if self.following and (self.compact or not self._shows_market()):
            self._centre()
        elif self.compact:
            self.axis = self._compact_axis()
            self._start_at(self.axis.step(self.axis.step(before[0], -1), 1))
        if self._prices != before:
            self.mark_moved()

    def resize(self, count: int, *, held: bool) -> None:
        if count != self._count:
            self._count = count
            if self.following and not held:
                self._centre()
            else:
                self._start_at(self._prices[0])

    def centre(self) -> None:
        """Centres the rows on the market at the user's request, and follows it again."""
        self.following, self._moved_at = True, None
        self._centre()

    def scroll(self, rows: int) -> None:
        """Scrolls towards higher prices, or towards lower ones if `rows` is negative."""
        self.following, self._moved_at = False, None
        self._start_at(self.axis.step(self._prices[0], rows))

    def bring_into_view(self, price: Price) -> None:
        """Gives a price a row. The rows scroll by one if that is enough, or else centre on it."""
        self.axis, self._moved_at = self.axis.with_row(price), None
        self._start_at(self.axis.step(self.axis.step(self._prices[0], -1), 1))
        if side := self.side_of(price):
            self.scroll(side)
        if self.side_of(price):
            self._start_at(self.axis.step(price, self._count // 2))

    def unfold(self) -> None:
        """Gives each price in the fold its row. The rows above the fold stay where they are."""
        self.axis = PriceAxis(self.axis.ticks)
        self.scroll(0)

    def _shows_market(self) -> bool:
        inner = self._prices[1:-1]
        return all(x in inner and x != self.axis.fold for x in self.contents.market_range)

    def _centre(self) -> None:
        low, high = self.contents.market_range
        ticks, count = self.contents.ticks, self._count
        self.axis = self._compact_axis() if self.compact else spread_folded(ticks, low, high, count)
        spanned = sum(price >= low for price in self.axis.down_from(high, count) if price <= high)
        self._start_at(self.axis.step(high, (count - spanned + 1) // 2))
        if self.compact:
            self._use_spare_rows()

    def _use_spare_rows(self) -> None:
        """Gives the empty rows beyond one end of the book to the prices cut off at the other."""
        low, high = self.span
        kept = self.axis.kept
        up = min(sum(x > high for x in kept), sum(MARKET < x < kept[0] for x in self.prices))
        down = min(sum(x < low for x in kept), sum(x > kept[-1] for x in self.prices))
        self._start_at(self.axis.step(self._prices[0], up - down))

    def _compact_axis(self) -> PriceAxis:
        """Keeps the occupied prices, and the price that would improve on each side's best."""
        contents = self.contents
        better = {
            contents.ticks.step(best, side.sign) for side in Side if (best := contents.best[side])
        }
        kept = contents.occupied | (set() if contents.indicative else better)
        return PriceAxis(contents.ticks, tuple(sorted(kept)))

    def _start_at(self, top: Price) -> None:
        self._prices = self.axis.down_from(top, self._count)
