"""The words of a review: what the order cost, what cost most, and what to do otherwise."""

from collections.abc import Iterator

from engine.model.descriptions.sizes import size_text
from engine.model.orders import Side
from engine.model.parents import Benchmark
from engine.model.prices import BP, readable
from engine.model.reference.instruments import Instrument
from engine.model.reference.money import money_text
from engine.model.reference.profile import Profile
from engine.model.sessions import HELD, Session
from engine.model.times import HOUR, MINUTE, SECOND, clock_text
from engine.model.wording import count
from gateways.api.costs import Cost, Finding, Interruption, Part, Review, bp_text

_GENTLE_PERCENT = 10
"""The share of the volume that a review suggests for an order whose impact cost most."""
_SMALL_BP = 3
"""A part that cost less than this calls for no advice."""
_NEGLIGIBLE_BP = 1
"""A part that cost less than this calls for no explanation."""


class Findings:
    def __init__(
        self, review: Review, instrument: Instrument, profile: Profile, trading_day: int
    ) -> None:
        self._trading_day = trading_day
        self._review = review
        self._costs = review.costs
        self._parent = parent = review.costs.parent
        self._instrument = instrument
        self._profile = profile
        self._end = parent.ended_at or review.as_of
        buys = parent.side is Side.BUY
        self._worse = "up" if buys else "down"
        self._own_side, self._far_side = ("bid", "offer") if buys else ("offer", "bid")

    def verdict(self) -> str:
        """Returns one sentence on the review's `result`."""
        parent, result = self._parent, self._review.result
        if self._review.judged_by_vwap:
            subject = "So far the order is" if parent.live else "The order was"
            return f"{subject} {self._compared(result)} its benchmark, VWAP."
        arrival = f"the arrival price of {readable(parent.arrival)}"
        if parent.unfinished and parent.filled:
            loss = f", and lost {self._amount(result)} against {arrival}" if result.money else ""
            return f"The order ended with {self._size(parent.left)} not done{loss}."
        if not result.money:
            if parent.filled:
                return f"The order {'is' if parent.live else 'ended'} level with {arrival}."
            return "Nothing has been filled yet." if parent.live else "Nothing was filled."
        subject = "So far the order has" if parent.live else "The order"
        verb = "lost" if result.money > 0 else "gained"
        undone = ", counting what is not done" if self._review.split[Part.UNDONE].money else ""
        return f"{subject} {verb} {self._amount(result)} against {arrival}{undone}."

    def findings(self) -> tuple[Finding, ...]:
        return (
            *self._main_cause(),
            *self._interruptions(),
            *self._unfinished(),
            *self._against_vwap(),
            *self._luck(),
        )

    def _main_cause(self) -> Iterator[Finding]:
        part = self._review.largest
        if part is None or self._review.split[part].bp < _NEGLIGIBLE_BP:
            if self._parent.filled:
                text = f"No part of the cost against arrival came to {_NEGLIGIBLE_BP} bp."
                yield Finding("Nothing cost much against arrival", text)
            return
        explain = {
            Part.SPREAD: self._spread,
            Part.IMPACT: self._impact,
            Part.TIMING: self._timing,
            Part.UNDONE: self._undone,
        }[part]
        cause, advice = explain()
        cost = self._review.split[part]
        subject = "What is left undone" if part is Part.UNDONE else part.caption
        against = " against arrival" if self._review.judged_by_vwap else ""
        yield Finding(f"{subject} cost most{against}", f"It came to {self._amount(cost)}. {cause}")
        if advice and cost.bp >= _SMALL_BP:
            yield Finding("What to do otherwise", advice)

    def _spread(self) -> tuple[str, str]:
        crossed = sum(
            fill.size
            for fill in self._review.fills
            if fill.bid
            and fill.offer
            and (2 * fill.price - fill.bid - fill.offer) * self._parent.side.sign > 0
        )
        return (
            f"Of the shares filled, {100 * crossed / self._parent.filled:.0f}% crossed the spread "
            f"to take the {self._far_side}.",
            f"Rest more of the order at the {self._own_side} and let others come to it, or use an "
            "auction, which has no spread. Cross the spread only when the order falls behind.",
        )

    def _impact(self) -> tuple[str, str]:
        parent, fills = self._parent, self._review.fills
        sign = parent.side.sign
        worst = sign * max(sign * fill.price for fill in fills)
        span = fills[-1].at - fills[0].at
        pace = f"in {_duration(span)}" if span >= SECOND else "all at once"
        distance = bp_text(BP * (worst - parent.arrival) / parent.arrival, signed=False)
        cause = (
            f"The order traded {self._size(parent.filled)} {pace}, which was "
            f"{self._costs.participation:.0f}% of the volume, and pushed the price {self._worse}. "
            f"Its worst fill, at {readable(worst)}, was {distance} bp from arrival."
        )
        return cause, f"{self._slower()} Give each order a limit near the best price."

    def _slower(self) -> str:
        advice = "Trade smaller orders over a longer time, so that the book can refill."
        if not (daily := self._instrument.adv):
            return advice
        size = self._parent.size
        needed = self._trading_day * size * (100 - _GENTLE_PERCENT) // (daily * _GENTLE_PERCENT)
        if needed <= self._end - self._parent.entered_at:
            return "Keep each order within the size at the best price, and let the book refill."
        takes = "more than a day" if needed > self._trading_day else f"about {_duration(needed)}"
        return (
            f"{advice} This order is {100 * size / daily:.1f}% of a usual day's volume, and at "
            f"{_GENTLE_PERCENT}% of the volume it would take {takes}."
        )

    def _timing(self) -> tuple[str, str]:
        parent = self._parent
        waited = _duration(self._review.fills[-1].at - parent.entered_at)
        cause = (
            f"The market moved {self._worse} in the {waited} from arrival to the last fill, and "
            "most of that was not the order's doing."
        )
        if self._review.judged_by_vwap and self._review.result.bp < _SMALL_BP:
            return cause, (
                "Nothing, for this client: VWAP moved with the market, and the order kept up with "
                "it. A client who judges by the arrival price would want more done early."
            )
        if parent.benchmark is Benchmark.VWAP:
            return cause, (
                "This client judges by VWAP, which moves with the market, so timing counts only "
                "where the order ran ahead of the volume or behind it. Keep pace with the volume, "
                "and rest more of the order, since spread and impact count in full."
            )
        return cause, (
            "This client judges by the arrival price, so every minute of waiting is a risk. Do "
            "more of the order early, or set an earlier end, and accept a little more impact."
        )

    def _undone(self) -> tuple[str, str]:
        parent, last = self._parent, self._costs.last or self._parent.arrival
        cause = (
            f"With {self._size(parent.left)} not filled, the price "
            f"{'has moved' if parent.live else 'moved'} {self._worse} to {readable(last)}."
        )
        if self._costs.dominant and self._review.split[Part.IMPACT].money > 0:
            return f"{cause} The order's own trades did much of that.", self._slower()
        if not parent.allows(last):
            return f"{cause} That is past the client's limit.", (
                "Do more while the price is within the limit. Once it has passed, tell the client, "
                "and ask whether the limit still stands."
            )
        if parent.live:
            return f"{cause} It may yet come back, or go further.", ""
        return cause, (
            f"An order that only waits at the {self._own_side} misses a price that runs away. "
            "Cross the spread when it falls behind, or finish in the closing auction."
        )

    def _interruptions(self) -> Iterator[Finding]:
        """Yields one finding for the breakers that the order tripped, and one for what it met."""
        during = [
            one
            for one in self._review.interruptions
            if one.tripped or (one.start < self._end and one.end > self._parent.entered_at)
        ]
        if tripped := [one for one in during if one.tripped]:
            yield Finding(
                f"The order tripped {_some(len(tripped), 'circuit breaker')}",
                f"{self._stopped(tripped)} Everyone could see that someone was in a hurry. A limit "
                "inside the breaker's band cannot trip it.",
            )
        if met := [one for one in during if one.breach and not one.tripped]:
            title = f"The order sat through {_some(len(met), 'circuit breaker')}"
            yield Finding(title, f"{self._stopped(met)} Another order tripped it.")
        if halts := [one for one in during if one.session in HELD]:
            stopped = _duration(sum(one.end - one.start for one in halts))
            noun = "pause" if halts[0].session is Session.PAUSE else "halt"
            yield Finding(
                f"The order sat through {_some(len(halts), noun)}",
                f"From {clock_text(halts[0].start)} nothing could trade, for {stopped} in all.",
            )

    def _stopped(self, auctions: list[Interruption]) -> str:
        first = auctions[0]
        assert first.breach is not None
        band = first.breach.band
        if auctions[-1].end == self._review.as_of:
            outcome = "Continuous trading has stopped for a volatility auction."
        else:
            length = _duration(sum(one.end - one.start for one in auctions))
            outcome = f"Continuous trading stopped for {length}{' in all' * (len(auctions) > 1)}."
        return (
            f"At {clock_text(first.start)} a trade at {readable(first.breach.price)} would have "
            f"breached the {band.percent}% {band.kind} breaker. {outcome}"
        )

    def _unfinished(self) -> Iterator[Finding]:
        parent = self._parent
        if parent.unfinished and self._review.largest is not Part.UNDONE:
            yield Finding(
                "The order was not finished",
                f"It ended with {self._size(parent.left)} not filled. "
                "Whatever the price did, the client does not have what they asked for.",
            )

    def _against_vwap(self) -> Iterator[Finding]:
        cost, later = self._costs.against_vwap, self._review.later_vwap
        wanted = self._costs.dominant or self._parent.benchmark is Benchmark.VWAP
        if cost is None or not wanted or (self._review.judged_by_vwap and not later):
            return
        text = f"The fills were {self._compared(cost)} the interval's VWAP."
        if self._costs.dominant:
            text += (
                f" But the order was {self._costs.participation:.0f}% of that volume, so it is "
                "largely being compared with itself."
            )
        if later:
            text += (
                f" They were {self._compared(later.cost)} the VWAP up to "
                f"{clock_text(later.until, 'minutes')}, which the order had time to wait for."
            )
        yield Finding("VWAP says little here" if self._costs.dominant else "Against VWAP", text)

    def _luck(self) -> Iterator[Finding]:
        split = self._review.split
        luck = [split[part] for part in (Part.TIMING, Part.UNDONE) if split[part].money < 0]
        gain = Cost(sum(cost.money for cost in luck), sum(cost.bp for cost in luck))
        if self._parent.filled and -gain.bp >= _SMALL_BP:
            yield Finding(
                "The market helped",
                f"Its own move was worth {self._amount(gain)} to the order. That is luck, and "
                "could as well have gone the other way.",
            )

    def _compared(self, cost: Cost) -> str:
        if not round(cost.bp, 1):
            return "level with"
        return f"{self._amount(cost)} {'worse' if cost.bp > 0 else 'better'} than"

    def _amount(self, cost: Cost) -> str:
        return f"{money_text(abs(cost.money), self._profile)} ({bp_text(cost.bp, signed=False)} bp)"

    def _size(self, shares: int) -> str:
        return size_text(self._profile, self._instrument, shares)


def _some(number: int, noun: str) -> str:
    return f"a {noun}" if number == 1 else count(number, noun)


def _duration(milliseconds: int) -> str:
    """Returns a length of time roughly, as in "40 seconds", "12 minutes" or "2.5 hours"."""
    if milliseconds < 2 * MINUTE:
        return count(round(milliseconds / SECOND), "second")
    if milliseconds < 2 * HOUR:
        return count(round(milliseconds / MINUTE), "minute")
    return f"{round(milliseconds / HOUR, 1):g} hours"
