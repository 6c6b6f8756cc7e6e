"""Dealing a client order that suits the market and the time, for a trader to practise on.

Nothing here changes the market. The order is only offered, and the trader decides whether to enter
it. The same market, time and attempt always give the same order.
"""

from random import Random
from typing import NamedTuple

from msgspec.structs import replace

from engine.model.firms import Member
from engine.model.listing import Listing
from engine.model.orders import Side
from engine.model.parent_defaults import arrival_price, closing_call
from engine.model.parents import Benchmark, Tactic
from engine.model.prices import Price
from engine.model.refusals import RefusedError
from engine.model.requests import NewParent
from engine.model.sessions import HELD, UNSCHEDULED_CALLS, Session
from engine.model.times import DAY, MINUTE, Instant, clock_text
from engine.model.volume_curve import trading_time
from engine.rules.orders.caps import check_position_cap, check_value_cap
from engine.rules.orders.checks import check_credit
from engine.rules.parents import new_parent
from engine.state.state import State
from gateways.api.expected_volume import daily_volume, expected_volume

_LONGEST_WAIT = 30 * MINUTE
"""How long before continuous trading starts or resumes a client may call."""
_SHORTEST_ORDER = 10 * MINUTE
_END_TIME_STEP = 5 * MINUTE
_MOST_LIQUID = 8
"""The number of instruments, those with the largest daily turnover, that clients choose among."""
_LIMIT_BASIS_POINTS = 40, 120
_PRICE_MARGIN_PERCENT = 5
"""How far the price may rise before the order could pass the firm's trading limit or caps."""

_CLIENTS = (
    "Kestrel Bay Pension Fund",
    "Marula Hill Investors",
    "Old Lighthouse Life",
    "Seven Wells Endowment",
    "Teak Lane Unit Trust",
    "Saltmarsh Provident Fund",
    "Quiet Harbour Insurance",
    "Far Meridian Partners",
)


class _Brief(NamedTuple):
    """One kind of client order."""

    benchmark: Benchmark
    minutes: tuple[int, ...]
    """The lengths of trading time that the client may allow."""
    percent: tuple[int, int]
    """The least and the greatest size, as a percentage of the volume expected in that time."""
    to_buy: str
    to_sell: str
    has_limit: bool = False


_BRIEFS = (
    _Brief(
        Benchmark.VWAP,
        (45, 60, 90),
        (5, 10),
        "We have new money to invest. Keep pace with the market, and match its VWAP.",
        "We have withdrawals to pay. Keep pace with the market, and match its VWAP.",
    ),
    _Brief(
        Benchmark.VWAP,
        (60, 90, 120),
        (8, 14),
        "We are building a holding. Take your time, and do not show our size.",
        "We are leaving this holding. Take your time, and do not show our size.",
    ),
    _Brief(
        Benchmark.ARRIVAL,
        (15, 20, 30),
        (10, 18),
        "We expect a rise. Get it done near the price now, without chasing it.",
        "We expect a fall. Get it done near the price now, without chasing it.",
    ),
    _Brief(
        Benchmark.ARRIVAL,
        (30, 45, 60),
        (6, 12),
        "We like it at this price, and no higher than our limit. Finish if you can.",
        "We will sell at this price, and no lower than our limit. Finish if you can.",
        has_limit=True,
    ),
)


def deal_client_order(
    state: State, member: Member, attempt: int, *, now: Instant, has_crowd: bool
) -> NewParent | str:
    """Return a client order for a trader, or a sentence on why there is none now."""
    if not has_crowd:
        return "This market has no crowd, so no client calls. You can enter an order yourself."
    trading = [listing for listing in state.listings.values() if _can_be_worked(listing, now)]
    if not trading:
        return _why_nothing_trades(list(state.listings.values()), now)
    liquid = _most_liquid(trading, now)
    if not liquid:
        return "Too little has traded yet to size a client order. Ask again in a few minutes."
    own = [parent for parent in state.parents.values() if parent.owner.firm == member.firm]
    random = Random(f"{state.seed} {state.day} {member.firm} {len(own)} {attempt}")
    random.shuffle(liquid)
    busy = {parent.symbol for parent in own if parent.live}
    for listing in sorted(liquid, key=lambda listing: listing.symbol in busy):
        for side in random.sample(list(Side), 2):
            request = _within_limits(state, _draw(state, member, listing, side, now, random))
            if request:
                return _refusal(state, request) or request
    return "Your firm's trading limit or caps leave no room for a client order."


def _can_be_worked(listing: Listing, now: Instant) -> bool:
    """Whether an instrument is trading or is about to, and has enough of the day left."""
    if listing.suspensions or listing.session in (*HELD, *UNSCHEDULED_CALLS):
        return False
    return _has_time_left(listing, now) and trading_time(listing, now, now + _LONGEST_WAIT + 1) > 0


def _has_time_left(listing: Listing, now: Instant) -> bool:
    return trading_time(listing, now, now + DAY) >= _SHORTEST_ORDER


def _why_nothing_trades(listings: list[Listing], now: Instant) -> str:
    starts = [
        slot.start
        for listing in listings
        if _has_time_left(listing, now)
        for slot in listing.slots
        if slot.session is Session.CONTINUOUS and slot.end > now
    ]
    if not starts:
        return "Too little trading is left today for a client order. Ask on the next trading day."
    if (start := min(starts)) > now + _LONGEST_WAIT:
        opens, calls = (clock_text(at, "minutes") for at in (start, start - _LONGEST_WAIT))
        return f"Continuous trading starts at {opens}. Clients call from {calls}."
    return "Trading is interrupted. Ask again when it has resumed."


def _most_liquid(listings: list[Listing], now: Instant) -> list[Listing]:
    """Return the instruments with the largest daily turnover, and only shares if there are any."""
    turnovers = {x.symbol: daily_volume(x, now) * x.statistics.previous_close for x in listings}
    known = [listing for listing in listings if turnovers[listing.symbol]]
    shares = [listing for listing in known if listing.instrument.is_share] or known
    ranked = sorted(shares, key=lambda listing: -turnovers[listing.symbol])[:_MOST_LIQUID]
    return [x for x in ranked if 20 * turnovers[x.symbol] >= turnovers[ranked[0].symbol]]


def _draw(
    state: State, member: Member, listing: Listing, side: Side, now: Instant, random: Random
) -> NewParent:
    """Draw a client and its order. An order that lasts to the close may finish in the auction."""
    client = random.randrange(len(_CLIENTS))
    brief = random.choice(_BRIEFS)
    until = _end_time(listing, now, random.choice(brief.minutes) * MINUTE)
    call = closing_call(listing)
    at_close = bool(call and call.start <= until and brief.benchmark is Benchmark.VWAP)
    volume = expected_volume(listing, now, until, at_close=at_close)
    basis_points = random.randint(*_LIMIT_BASIS_POINTS)
    return NewParent(
        owner=member.owner(),
        symbol=listing.symbol,
        side=side,
        size=_round_size(listing, volume * random.randint(*brief.percent) // 100),
        account=_account_of(state, member, client),
        limit=_limit(listing, side, basis_points) if brief.has_limit else None,
        until=None if at_close else until,
        benchmark=brief.benchmark,
        tactic=Tactic(at_close=at_close),
        instruction=f"{_CLIENTS[client]}: {brief.to_buy if side is Side.BUY else brief.to_sell}",
    )


def _end_time(listing: Listing, now: Instant, length: int) -> Instant:
    """Return the first round time that allows `length` of trading, or else the end of trading."""
    last = max(slot.end for slot in listing.slots if slot.session is Session.CONTINUOUS)
    round_times = range(now - now % _END_TIME_STEP, last, _END_TIME_STEP)
    return next((at for at in round_times if trading_time(listing, now, at) >= length), last)


def _round_size(listing: Listing, shares: int) -> int:
    """Round a size down to whole lots, and to two significant figures of them."""
    lot = listing.instrument.lot
    step: int = lot * 10 ** max(len(str(shares // lot)) - 2, 0)
    return shares - shares % step


def _limit(listing: Listing, side: Side, basis_points: int) -> Price:
    """Return a limit that is some way through the market, and within the day's price limits."""
    arrival, ticks = arrival_price(listing), listing.ticks
    room = max(arrival * basis_points // 10_000, 3 * ticks.at(arrival))
    limit = ticks.nearest(max(arrival + side.sign * room, 0))
    allowed = listing.price_limits
    return min(max(limit, allowed.low), allowed.high) if allowed else limit


def _account_of(state: State, member: Member, client: int) -> str:
    """Return a client's account, which begins as the firm's does and is no firm's own."""
    numbers = range(int(member.account[:4]) * 10_000 + 7_001 + client, 2 * 10**8, len(_CLIENTS))
    accounts = (f"{number % 10**8:08}" for number in numbers)
    return next(account for account in accounts if account not in state.accounts)


def _within_limits(state: State, request: NewParent) -> NewParent | None:
    """Return the order at a size that the firm could complete, or None if not even a lot fits."""
    listing = state.listings[request.symbol]
    size = max(request.size, listing.instrument.lot)
    while size and not _fits(state, listing, request, size):
        size = _round_size(listing, size * 2 // 3)
    return replace(request, size=size) if size else None


def _fits(state: State, listing: Listing, request: NewParent, size: int) -> bool:
    """Whether the firm could complete this order, as well as its other parents."""
    firm, side = request.owner.firm, request.side
    others = [x for x in state.parents.values() if (x.owner.firm, x.side) == (firm, side)]
    shares = size + size * _PRICE_MARGIN_PERCENT // 100
    worth = shares * arrival_price(listing)
    unsent = sum(parent.room for parent in others if parent.symbol == listing.symbol)
    try:
        check_value_cap(state, firm, worth)
        check_position_cap(state, listing, firm, side, shares + unsent)
        if side is Side.BUY:
            check_credit(state, firm, worth + sum(x.room * x.arrival for x in others))
    except RefusedError:
        return False
    return size <= state.profile.limits.order_size


def _refusal(state: State, request: NewParent) -> str | None:
    """Return why the exchange would refuse a parent, as it would a suspended trader's."""
    try:
        new_parent(state, request)
    except RefusedError as error:
        return error.refusal.text
    return None
