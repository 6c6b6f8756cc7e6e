"""The rows of the risers, the fallers, the most traded and the auctions."""

from collections.abc import Iterator
from heapq import nlargest

from engine.model.listing import Listing
from engine.model.prices import Price, change_bp
from engine.model.sessions import CALLS, UNSCHEDULED_CALLS
from engine.model.times import Instant, clock_text
from engine.model.trades.trade import TradeType
from engine.model.wording import count
from ui.market import words
from ui.market.listings import change_today, shown_price
from ui.market_desk.figures import MarketFigures, describe_listing, short_money
from ui.market_desk.list_card import Cell, RankedList, RankedRow


class Rankings:
    """Each method is given the number of rows that its card has room for."""

    def __init__(self, figures: MarketFigures) -> None:
        self._figures, self._view = figures, figures.view

    def risers(self, limit: int) -> RankedList:
        return self._previous_closes(0, limit) or self._movers("Risers", 1, limit)

    def fallers(self, limit: int) -> RankedList:
        return self._previous_closes(1, limit) or self._movers("Fallers", -1, limit)

    def most_traded(self, limit: int) -> RankedList:
        """Rank by turnover or, before the first trade, by the value that the calls would match."""
        if closes := self._previous_closes(2, limit):
            return closes
        listings, profile = self._view.listings, self._view.profile
        values, note = self._figures.turnovers, ""
        if not any(values.values()):
            values = {symbol: _matched(x) for symbol, x in self._figures.interrupted.items()}
            note = "Indicative"
        rows = [
            self._row(listings[x], Cell(short_money(values[x], profile)), _change(listings[x]))
            for x in nlargest(limit, values, key=values.__getitem__)
            if values[x]
        ]
        return RankedList("Most traded", rows, note if rows else "", "Nothing has traded today.")

    def auctions(self, limit: int) -> RankedList:
        """List the calls and halts, then the calls to come, and then the day's results."""
        interrupted, now = self._figures.interrupted.values(), self._view.clock.now
        shown = nlargest(limit, interrupted, key=_prominence)
        rows = [self._row(x, *_auction_figures(x, now)) for x in shown]
        rows += list(self._calls_to_come())[: limit - len(rows)]
        rows += self._results(limit - len(rows))
        in_call = sum(x.session in CALLS and not x.suspensions for x in interrupted)
        counts = (in_call, "in a call"), (len(interrupted) - in_call, "not trading")
        note = ", ".join(f"{number:,} {state}" for number, state in counts if number)
        return RankedList("Auctions", rows, note or "None under way", "No more are due today.")

    def _movers(self, title: str, sign: int, limit: int) -> RankedList:
        moves, listings = self._figures.moves, self._view.listings
        moved = [symbol for symbol, move in moves.items() if move * sign > 0]
        top = [listings[x] for x in nlargest(limit, moved, key=lambda x: moves[x] * sign)]
        rows = [self._row(x, _price(x), _change(x)) for x in top]
        note = "Indicative" if top and all(x.indicative for x in top) else ""
        return RankedList(title, rows, note, f"Nothing is {'up' if sign > 0 else 'down'} today.")

    def _previous_closes(self, card: int, limit: int) -> RankedList | None:
        """Until the day's first price, return one card's part of the usually most traded."""
        if self._figures.priced:
            return None
        top = nlargest(
            (card + 1) * limit,
            self._view.listings.values(),
            key=lambda x: (x.instrument.adv or 0) * x.statistics.previous_close,
        )
        rows = [self._row(x, _price(x)) for x in top[card * limit :]]
        return RankedList("Previous close", rows) if rows else None

    def _results(self, limit: int) -> Iterator[RankedRow]:
        """Yield the closing or else the opening prices of the instruments that traded most."""
        listings, figures = self._view.listings, self._figures
        done = (x for x in listings if x not in figures.interrupted and _result(listings[x]))
        for symbol in nlargest(limit, done, key=figures.turnovers.__getitem__):
            listing = listings[symbol]
            today, price = listing.statistics, _result(listing)
            moved = _percent(change_bp(price, today.previous_close))
            row = self._row(listing, Cell(words.price(price)), moved, Cell("ended", "muted"))
            states = ("Closing price", "Close") if today.close else ("Opening price", "Open")
            yield row._replace(states=states, tone="muted")

    def _calls_to_come(self) -> Iterator[RankedRow]:
        now = self._view.clock.now
        for (start, name, tone), number in sorted(self._figures.calls.items()):
            if start > now:
                at, left = clock_text(start, "minutes"), f"in {words.duration(start - now)}"
                instruments = count(number, "instrument")
                states = f"{name}, {instruments}", name
                description = f"{name} at {at}, for {instruments}"
                yield RankedRow("", at, [Cell(left, "muted")], description, "", states, tone)

    def _row(self, listing: Listing, *figures: Cell) -> RankedRow:
        symbol, state = listing.symbol, words.state(listing)
        is_apart = symbol in self._figures.interrupted and state != self._figures.usual_state
        states = (state.full, state.short) if is_apart else ()
        description, name = describe_listing(self._view, symbol), listing.instrument.name
        return RankedRow(symbol, symbol, figures, description, name, states, state.tone)


def _prominence(listing: Listing) -> tuple[bool, bool, bool, int]:
    """Put a breaker's call first, then a halt of one instrument, then the calls that match most."""
    in_call = listing.session in CALLS and not listing.suspensions
    is_own_halt = bool(listing.phase.halts) and not any(x.fall for x in listing.phase.halts)
    return in_call and listing.session in UNSCHEDULED_CALLS, is_own_halt, in_call, _matched(listing)


def _matched(listing: Listing) -> int:
    """Return the value that would trade if an instrument's call ended now."""
    return listing.indicative.price * listing.indicative.size if listing.indicative else 0


def _auction_figures(listing: Listing, now: Instant) -> tuple[Cell, Cell, Cell]:
    """Return the price, its change and the countdown. A call that matches nothing has no price."""
    left = Cell(words.time_left(listing, now) or words.NOTHING)
    if listing.session in CALLS and not listing.indicative:
        return Cell(words.NOTHING, "muted"), Cell(words.NOTHING, "muted"), left
    return _price(listing), _change(listing), left


def _price(listing: Listing) -> Cell:
    return Cell(words.price(shown_price(listing)))


def _result(listing: Listing) -> Price:
    """Return the closing price, or else the opening price if an auction set it, or else 0."""
    today = listing.statistics
    return today.close or (today.open_type is TradeType.UNCROSSING and today.open) or 0


def _change(listing: Listing) -> Cell:
    return _percent(change_today(listing))


def _percent(change: int | None) -> Cell:
    return Cell(words.NOTHING if change is None else words.percent(change), words.direction(change))
