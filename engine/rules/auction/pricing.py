"""The volume-maximising algorithm, which finds an auction's price."""

from itertools import accumulate

from engine.model.auction import AuctionTable, Candidate, DecidingStep, Uncrossing
from engine.model.prices import Price
from engine.state.book import Book, BookSide

_NEIGHBOURS = 20
"""How many candidates on each side of the chosen one an `AuctionTable` keeps."""


def uncrossing_of(book: Book, reference: Price) -> Uncrossing | None:
    """Return the price and size that would trade if the call ended now, if any would."""
    if not (candidates := candidates_of(book, reference)):
        return None
    chosen = _choose(candidates, reference)
    return Uncrossing(chosen.price, chosen.volume)


def auction_table_of(book: Book, reference: Price) -> AuctionTable | None:
    """Return the auction's price with the figures behind it, or None if nothing would trade."""
    if not (candidates := candidates_of(book, reference)):
        return None
    chosen = _choose(candidates, reference)
    index = candidates.index(chosen)
    nearest = candidates[max(index - _NEIGHBOURS, 0) : index + _NEIGHBOURS + 1]
    return AuctionTable(chosen, _deciding_step(candidates), reference, tuple(nearest))


def candidates_of(book: Book, reference: Price) -> list[Candidate]:
    """Return each limit price, and the reference, at which something would trade, lowest first."""
    bids = _within_reach(book.bids, book.offers)
    offers = _within_reach(book.offers, book.bids)
    prices = sorted({*bids, *offers, reference})
    supply = _running_total(book.offers.market.size, offers, prices)
    demand = _running_total(book.bids.market.size, bids, prices[::-1])[::-1]
    return [
        Candidate(price, min(buy, sell), buy - sell)
        for price, buy, sell in zip(prices, demand, supply, strict=True)
        if buy and sell
    ]


def _choose(candidates: list[Candidate], reference: Price) -> Candidate:
    """Choose by most volume, then least surplus, then market pressure, then nearest reference."""
    best = _least_surplus(_most_volume(candidates))
    return _under_pressure(best) or _nearest(best, reference)


def _deciding_step(candidates: list[Candidate]) -> DecidingStep:
    """Return the step of `_choose` that leaves a single price."""
    by_volume = _most_volume(candidates)
    if len(by_volume) == 1:
        return DecidingStep.VOLUME
    by_surplus = _least_surplus(by_volume)
    if len(by_surplus) == 1:
        return DecidingStep.SURPLUS
    return DecidingStep.PRESSURE if _under_pressure(by_surplus) else DecidingStep.REFERENCE


def _within_reach(own: BookSide, other: BookSide) -> dict[Price, int]:
    """Return the size at each of one side's prices that an order of the other side would accept."""
    if other.market.size:
        return own.sizes_up_to(None)
    return own.sizes_up_to(other.best) if other.best else {}


def _running_total(market: int, sizes: dict[Price, int], prices: list[Price]) -> list[int]:
    """Return the cumulative size at each price in turn, starting from the market orders' size."""
    return list(accumulate([sizes.get(price, 0) for price in prices], initial=market))[1:]


def _most_volume(candidates: list[Candidate]) -> list[Candidate]:
    most = max(candidate.volume for candidate in candidates)
    return [candidate for candidate in candidates if candidate.volume == most]


def _least_surplus(candidates: list[Candidate]) -> list[Candidate]:
    least = min(abs(candidate.surplus) for candidate in candidates)
    return [candidate for candidate in candidates if abs(candidate.surplus) == least]


def _under_pressure(candidates: list[Candidate]) -> Candidate | None:
    """Return the highest price if all have a buy surplus, or the lowest if all a sell surplus."""
    if all(candidate.surplus > 0 for candidate in candidates):
        return candidates[-1]
    if all(candidate.surplus < 0 for candidate in candidates):
        return candidates[0]
    return None


def _nearest(candidates: list[Candidate], reference: Price) -> Candidate:
    """Return the candidate that is nearest to the reference price.

    There is never a tie: a reference that lies between two of these candidates is itself one.
    """
    return min(candidates, key=lambda candidate: abs(candidate.price - reference))
