"""The rows of the risers, the fallers, the most traded and the auctions."""

from collections.abc import Iterator
from heapq import nlargest

from engine.model.listing import Listing
from engine.model.sessions import CALLS, UNSCHEDULED_CALLS
from engine.model.times import clock_text
from engine.model.wording import count
from ui.market import words
from ui.market.listings import change_today, shown_price
from ui.market_desk.figures import MarketFigures, describe_listing, short_money
from ui.market_desk.list_card import Cell, ListRow, Ranking


class Rankings:
    """Each method is given the number of rows that its card has room for."""

    def __init__(self, figures: MarketFigures) -> None:
        self._figures, self._view = figures, figures.view

    def risers(self, limit: int) -> Ranking:
        return self._movers("Risers", 1, limit, "Nothing is up today.")

    def fallers(self, limit: int) -> Ranking:
        return self._movers("Fallers", -1, limit, "Nothing is down today.")

    def most_traded(self, limit: int) -> Ranking:
        """Rank by turnover or, before the first trade, by the value traded on an average day."""
        listings, profile = self._view.listings, self._view.profile
        title, values = "Most traded", self._figures.turnovers
        if not any(values.values()):
            usual = {
                symbol: (listing.instrument.adv or 0) * listing.statistics.previous_close
                for symbol, listing in listings.items()
            }
            title, values = ("Usually most traded", usual) if any(usual.values()) else (title, {})
        rows = [
            self._row(listings[x], Cell(short_money(values[x], profile)), _change(listings[x]))
            for x in nlargest(limit, values, key=values.__getitem__)
            if values[x]
        ]
        return Ranking(title, rows, empty="Nothing has traded today.")

    def auctions(self, limit: int) -> Ranking:
        """List the calls and halts, and then the calls to come. At the end, list the closes."""
        interrupted, now = self._figures.interrupted.values(), self._view.clock.now
        shown = nlargest(limit, interrupted, key=_prominence)
        rows = [
            self._row(x, *_auction_figures(x), Cell(words.time_left(x, now) or words.NOTHING))
            for x in shown
        ]
        rows += list(self._calls_to_come())[: limit - len(rows)]
        if not rows and (closes := self._closes(limit)):
            return Ranking("Closing prices", closes)
        in_call = sum(x.session in CALLS and not x.suspensions for x in interrupted)
        counts = (in_call, "in a call"), (len(interrupted) - in_call, "not trading")
        note = ", ".join(f"{number:,} {state}" for number, state in counts if number)
        return Ranking("Auctions", rows, note or "None under way", "No more are due today.")

    def _movers(self, title: str, sign: int, limit: int, empty: str) -> Ranking:
        moves, listings = self._figures.moves, self._view.listings
        moved = [symbol for symbol, move in moves.items() if move * sign > 0]
        top = [listings[x] for x in nlargest(limit, moved, key=lambda x: moves[x] * sign)]
        rows = [self._row(x, _price(x), _change(x)) for x in top]
        note = "Indicative" if top and all(x.indicative for x in top) else ""
        return Ranking(title, rows, note, empty)

    def _closes(self, limit: int) -> list[ListRow]:
        closed = (x for x in self._view.listings.values() if x.statistics.close)
        top = nlargest(limit, closed, key=lambda x: x.statistics.turnover)
        return [self._row(x, _price(x), _change(x)) for x in top]

    def _calls_to_come(self) -> Iterator[ListRow]:
        now = self._view.clock.now
        for (start, name, tone), number in sorted(self._figures.calls.items()):
            if start > now:
                at, left = clock_text(start, "minutes"), f"in {words.duration(start - now)}"
                instruments = count(number, "instrument")
                states = f"{name}, {instruments}", name
                description = f"{name} at {at}, for {instruments}"
                yield ListRow("", at, [Cell(left, "muted")], description, "", states, tone)

    def _row(self, listing: Listing, *figures: Cell) -> ListRow:
        symbol, state = listing.symbol, words.state(listing)
        states = (state.full, state.short) if symbol in self._figures.interrupted else ()
        description, name = describe_listing(self._view, symbol), listing.instrument.name
        return ListRow(symbol, symbol, figures, description, name, states, state.tone)


def _prominence(listing: Listing) -> tuple[bool, bool, bool, int]:
    """Put a breaker's call first, then a halt of one instrument, then the calls that match most."""
    matched = listing.indicative.price * listing.indicative.size if listing.indicative else 0
    in_call = listing.session in CALLS and not listing.suspensions
    is_own_halt = bool(listing.phase.halts) and not any(x.fall for x in listing.phase.halts)
    return in_call and listing.session in UNSCHEDULED_CALLS, is_own_halt, in_call, matched


def _auction_figures(listing: Listing) -> tuple[Cell, Cell]:
    """Return the indicative price and its change. A call that would match nothing has neither."""
    if listing.session in CALLS and not listing.indicative:
        return Cell(words.NOTHING, "muted"), Cell(words.NOTHING, "muted")
    return _price(listing), _change(listing)


def _price(listing: Listing) -> Cell:
    return Cell(words.price(shown_price(listing)))


def _change(listing: Listing) -> Cell:
    change = change_today(listing)
    return Cell(words.NOTHING if change is None else words.percent(change), words.direction(change))
