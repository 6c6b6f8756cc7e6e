"""Picks the few moments that decided a round, and says each in a plain sentence.

A moment that names a seat is that seat's own. Any other is public.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from app.cases.audited_actions import audited_actions
from app.cases.controller_scope import author_of
from app.venue.market import Market
from engine.model import actions
from engine.model.descriptions.halts import fall_headline
from engine.model.descriptions.sessions import session_names
from engine.model.descriptions.sizes import size_text
from engine.model.events import SessionChanged
from engine.model.operations.alert_reviews import Conclusion
from engine.model.prices import CENT, readable
from engine.model.sessions import Cause
from engine.model.times import MINUTE, Instant
from engine.model.trades.trade import Trade, TradeType
from engine.model.wording import count
from gateways.api.alerts import KIND_TITLES, PATTERN_KINDS, AlertKind, Severity
from gateways.api.scores import Penalty, PenaltyKind, TurningPoint

MAX_PER_INSTRUMENT = 8
_MAX_PENALTIES = 2
"""The most penalties among one instrument's turning points. The scores list them all."""
_OFFENCES = {
    PenaltyKind.BREAKER: "tripping a breaker",
    PenaltyKind.LIMIT: "breaking a limit",
    PenaltyKind.ALERT: "raising an abuse alert",
}


class _Moment(NamedTuple):
    weight: int
    """Of too many moments, the heaviest are kept."""
    point: TurningPoint


def turning_points(
    market: Market,
    seats: Mapping[str, str],
    start: Instant,
    end: Instant,
    symbols: Sequence[str],
    penalties: Mapping[str, Iterable[Penalty]],
) -> tuple[TurningPoint, ...]:
    """Returns the turning points in some instruments, in order. `seats` has each seat's firm."""
    names = {firm: name for name, firm in seats.items()}
    fined = [(penalty, name) for name, its in penalties.items() for penalty in its]
    fined.sort(key=lambda one: (-one[0].points, one[0].at))
    shared = [*_controllers_actions(market, seats)]
    shared += [
        _Moment(4, TurningPoint(penalty.at, symbols[0], _penalty_text(name, penalty), name))
        for penalty, name in fined[: _MAX_PENALTIES * bool(symbols)]
    ]
    points: list[TurningPoint] = []
    for symbol in symbols:
        trades = market.state.today.trades_by_symbol[symbol].values()
        made = [trade for trade in trades if trade.on_book and start <= trade.at <= end]
        moments = [
            *(moment for moment in shared if moment.point.symbol == symbol),
            *_breakers(market, symbol),
            *_alerts(market, symbol),
            *_largest_fill(market, symbol, made, names),
        ]
        # An instrument in which none of that happened was only the round's background.
        if symbol == symbols[0] or any(moment.point.at >= start for moment in moments):
            moments += [
                *_stories(market, symbol),
                *_market_halts(market, symbol),
                *_uncrossings(market, symbol, made),
                *_extreme_price(symbol, made),
            ]
        moments = [moment for moment in moments if start <= moment.point.at <= end]
        moments.sort(key=lambda moment: -moment.weight)
        points += [moment.point for moment in moments[:MAX_PER_INSTRUMENT]]
    return tuple(sorted(points, key=lambda point: point.at))


def _penalty_text(name: str, penalty: Penalty) -> str:
    return f"{name} was given a penalty for {_OFFENCES[penalty.kind]}."


def _stories(market: Market, symbol: str) -> Iterator[_Moment]:
    """Yields the public News that moves prices, which leaves out the exchange's own notices."""
    audited = (one.action for one in audited_actions(market.journal))
    notices = {(x.at, x.news.headline) for x in audited if isinstance(x, actions.Announce)}
    notices |= {(fall.at, fall_headline(fall)) for fall in market.state.today.index_falls}
    for event in market.history.news:
        news = event.news
        is_about = symbol in news.symbols or not news.symbols
        if news.public and is_about and (event.at, news.headline) not in notices:
            yield _Moment(6, TurningPoint(event.at, symbol, f"The News said “{news.headline}”."))


def _market_halts(market: Market, symbol: str) -> Iterator[_Moment]:
    for fall in market.state.today.index_falls:
        text = f"The {fall.index} fell past {fall.percent}%, and the whole market was halted."
        yield _Moment(9, TurningPoint(fall.at, symbol, text))


def _breakers(market: Market, symbol: str) -> Iterator[_Moment]:
    for event in market.history.tapes.get(symbol, ()):
        if type(event) is not SessionChanged:
            continue
        if event.cause is Cause.BREAKER and (breach := event.phase.breach):
            band = f"{breach.band.percent}% {breach.band.kind} breaker"
            text = f"{symbol} hit its {band} at {readable(breach.price)}, and went into an auction."
            yield _Moment(8, TurningPoint(event.at, symbol, text))
        elif event.cause is Cause.EXTENSION:
            yield _Moment(3, TurningPoint(event.at, symbol, f"{symbol}'s call was extended."))


def _alerts(market: Market, symbol: str) -> Iterator[_Moment]:
    """Yields each simulated firm's first serious alert of a kind. A seat's is a penalty."""
    seen = set()
    for alert in market.history.alerts.values():
        is_serious = alert.kind in PATTERN_KINDS or (
            alert.kind is AlertKind.ORDER and alert.severity is not Severity.LOW
        )
        is_crowds = alert.symbol == symbol and alert.firm in market.state.simulated
        # After a mistyped order, those who bring the price back raise alerts for their orders too.
        key = alert.kind, alert.firm if alert.kind in PATTERN_KINDS else ""
        if is_serious and is_crowds and key not in seen:
            seen.add(key)
            text = f"{KIND_TITLES[alert.kind]} alert in {symbol}: {alert.text.rstrip('.')}."
            yield _Moment(5, TurningPoint(alert.at, symbol, text))


def _uncrossings(market: Market, symbol: str, trades: list[Trade]) -> Iterator[_Moment]:
    auctions: dict[Instant, list[Trade]] = {}
    for trade in trades:
        if trade.type is TradeType.UNCROSSING:
            auctions.setdefault(trade.at, []).append(trade)
    for at, crossed in auctions.items():
        call = session_names(market.state.listings[symbol], crossed[0].session)[0].lower()
        instrument = market.state.listings[symbol].instrument
        size = size_text(market.state.profile, instrument, sum(trade.size for trade in crossed))
        text = f"{symbol}'s {call} uncrossed {size} at {readable(crossed[0].price)}."
        yield _Moment(7, TurningPoint(at, symbol, text))


def _extreme_price(symbol: str, trades: list[Trade]) -> Iterator[_Moment]:
    """Yields the price furthest from the round's first, if it is 1% away or more."""
    if trades:
        first = trades[0].price
        furthest = max(trades, key=lambda trade: abs(trade.price - first))
        if abs(percent := 100 * (furthest.price - first) / first) >= 1:
            extreme, way = ("high", "above") if percent > 0 else ("low", "below")
            text = (
                f"{symbol} reached its {extreme} of {readable(furthest.price)}, "
                f"{abs(percent):.1f}% {way} the round's first trade."
            )
            yield _Moment(6, TurningPoint(furthest.at, symbol, text))


def _largest_fill(
    market: Market, symbol: str, trades: list[Trade], names: dict[str, str]
) -> Iterator[_Moment]:
    """Yields the most that one seat bought or sold in a minute."""
    bursts: dict[tuple[str, int, int], list[Trade]] = {}
    for trade in trades:
        for sign, party in (1, trade.buyer), (-1, trade.seller):
            if trade.live and (name := names.get(party.owner.firm)):
                bursts.setdefault((name, sign, trade.at // MINUTE), []).append(trade)
    if bursts:
        (name, sign, _), made = max(bursts.items(), key=lambda x: sum(one.size for one in x[1]))
        size = sum(trade.size for trade in made)
        average = readable(round(sum(x.price * x.size for x in made) / size / CENT) * CENT)
        instrument = market.state.listings[symbol].instrument
        amount = size_text(market.state.profile, instrument, size, bare=True)
        text = (
            f"{name} {'bought' if sign > 0 else 'sold'} {amount} {symbol} at about {average}, "
            "the most that any seat traded in a minute."
        )
        yield _Moment(2, TurningPoint(made[0].at, symbol, text, name))


def _controllers_actions(market: Market, seats: Iterable[str]) -> Iterator[_Moment]:
    """Yields each seat's first halt, cancellation, resumption and accusation in an instrument."""
    names = {author_of(name): name for name in seats}
    seen = set()
    for action, done, revised in audited_actions(market.journal):
        symbol, what = "", ""
        match action:
            case actions.HaltTrading(name=symbol):
                what = f"halted {symbol}"
            case actions.ResumeTrading(name=symbol):
                what = f"{'set a time to re-open' if action.when else 're-opened'} {symbol}"
            case actions.CancelTrades() | actions.CancelRange() if revised:
                symbol = revised[0].symbol
                what = f"cancelled {count(len(revised), 'trade')} in {symbol}"
            case actions.ReviewAlerts(conclusion=Conclusion.ABUSE, ids=(number, *_)):
                if alert := market.history.alerts.get(number):
                    symbol, what = alert.symbol, f"found abuse by {alert.firm} in {alert.symbol}"
        if symbol not in market.state.listings:
            symbol = next(iter(market.state.listings))
        if done and what and (key := (action.author, type(action), symbol)) not in seen:
            seen.add(key)
            name = names.get(action.author, "")
            text = f"{name or action.author} {what}."
            yield _Moment(8, TurningPoint(action.at, symbol, text, name))
