"""How a simulated trader deals for its own account: tenders, quotes, news and ramps."""

from math import sqrt

from app.cases.players.strategy import Strategy
from app.cases.players.trading_screen import TradingScreen
from app.cases.players.turn import Turn
from app.cases.seats import DealtQuote
from app.crowd.pricing import PPM
from engine.model.orders import Side
from engine.model.prices import BP
from engine.model.times import MINUTE, SECOND
from gateways.api.cases import Tender

_UNWINDING_PPM = {Strategy.IMPATIENT: 4_000, Strategy.LATE: 250}
"""The part of one trader's share of a day's volume that each strategy unwinds in a turn."""
_USUAL_UNWINDING_PPM = 600
_STANDING_BACK = 75 * SECOND
"""How long a careful market maker stays out after an announcement."""
_READING_NEWS, _HOLDING_ON_NEWS = 60 * SECOND, 3 * MINUTE
_NEWS_BP = 8
"""A move of this size after an announcement shows which way the news goes."""
_RAMP_FROM, _RAMP_LENGTH = 0.1, 0.06
"""When the first ramp starts and how long each lasts, as parts of the round."""
_RAMP_STEPS, _RAMP_STEP_PPM, _RAMP_BP = 8, 10_000, 60


def answer_tender(turn: Turn, screen: TradingScreen, tender: Tender) -> None:
    """Take a block if its price pays for unwinding it, and if the firm has room for it."""
    sign, cost = tender.side.sign, screen.cost_per_share(tender.size)
    is_careful = turn.strategy not in (Strategy.RUSHING, Strategy.RAMPING, Strategy.IMPATIENT)
    price = None
    if tender.price is None:
        price = screen.away(screen.mid, tender.side, -BP * cost * is_careful / screen.mid)
    pays = tender.price is None or sign * (screen.mid - tender.price) > cost / 2
    limit = position_limit(turn)
    fits = limit is None or abs(screen.position + sign * tender.size) <= limit
    accepts = (pays and fits) or not is_careful
    turn.round.answer_tender(turn.seat.name, tender.id, accepts, price if accepts else None)


def position_limit(turn: Turn) -> int | None:
    """Return the tightest of the role's limits on its position, in shares."""
    round, name = turn.round, turn.seat.name
    limits = (
        x for x in round.role_of(name).limits if x.value in ("abs(position)", "gross_position")
    )
    return min((int(round.value(name, limit.most) or 0) for limit in limits), default=None)


def unwind(turn: Turn, screen: TradingScreen) -> None:
    """Work the firm's position back to nothing, a little at a time."""
    held = screen.position
    side = Side.SELL if held > 0 else Side.BUY
    screen.cancel(side.opposite)
    far, near = screen.best(side.opposite), screen.best(side)
    if not (held and screen.is_continuous and far):
        screen.cancel(side)
    elif turn.strategy is Strategy.RUSHING:
        screen.sweep(side, abs(held))
    else:
        volume = screen.usual_volume / turn.round.scale(screen.symbol)
        pace = _UNWINDING_PPM.get(turn.strategy, _USUAL_UNWINDING_PPM)
        clip = max(int(volume * pace / PPM), screen.listing.instrument.lot)
        screen.take(side, min(clip, abs(held)), screen.away(far, side, 10))
        screen.rest(side, min(4 * clip, abs(screen.position)), near or far)


def make_market(turn: Turn, screen: TradingScreen, duty: DealtQuote) -> None:
    """Quote both ways, leaning against the position: widely in a fast market, and not on news."""
    news, is_careful = screen.latest_news(), turn.strategy is not Strategy.IMPATIENT
    is_fresh = news is not None and turn.now - news < _STANDING_BACK and not screen.in_call
    if (is_fresh and is_careful) or not (screen.is_continuous or screen.in_call):
        withdraw(screen)
        return
    held, mid = screen.position, screen.mid
    is_fast = BP * abs(mid - screen.price_at(turn.now - MINUTE)) > mid * duty.spread_bp / 2
    lean = min(max(held / duty.size, -1), 1) if is_careful else 0
    if abs(held) > 2 * duty.size and is_careful and not is_fast:
        side = Side.SELL if held > 0 else Side.BUY
        screen.take(side, abs(held) - duty.size, screen.away(mid, side, duty.spread_bp / 2))
    # Rounding to ticks may widen the quote by one, so it is drawn that much narrower.
    width = max(duty.spread_bp - BP * screen.listing.tick / mid, 0)
    if not (screen.in_call or (is_fast and is_careful)):
        bid, offer = screen.best(Side.BUY), screen.best(Side.SELL)
        width = min(width, BP * (offer - bid) / mid * (1 + abs(lean))) if bid and offer else width
    # The side that the price is leaving moves first, so that the two never meet.
    prices = {x: screen.away(mid, x, -width * (1 + x.sign * lean * 0.6) / 2) for x in Side}
    limit = position_limit(turn) if is_careful else None
    offers = screen.orders(Side.SELL)
    is_rising = any(order.accepts(prices[Side.BUY]) for order in offers)
    for side in (Side.SELL, Side.BUY) if is_rising else (Side.BUY, Side.SELL):
        size = duty.size * 3 // 2
        room = size if limit is None else limit - side.sign * screen.position
        screen.rest(side, min(size, room), prices[side])


def withdraw(screen: TradingScreen) -> None:
    for side in Side:
        screen.cancel(side)


def trade_the_news(turn: Turn, screen: TradingScreen) -> bool:
    """Follow the first move after an announcement, and return whether the news is recent."""
    news, limit = screen.latest_news(), position_limit(turn)
    if news is None or limit is None or turn.now - news > _HOLDING_ON_NEWS:
        return False
    withdraw(screen)
    before = screen.price_at(news)
    move = BP * (screen.mid - before) / before
    if abs(move) >= _NEWS_BP and turn.now - news <= _READING_NEWS:
        side = Side.BUY if move > 0 else Side.SELL
        room = limit * 3 // 4 - side.sign * screen.position
        screen.take(side, room, screen.away(screen.mid, side, 2 * _NEWS_BP))
    return True


def chase(turn: Turn, screen: TradingScreen, size: int) -> None:
    """Trade after the last minute's move with a market order, and close the position as hastily."""
    if screen.position:
        unwind(turn, screen)
    elif turn.rng.chance(25):
        is_rising = screen.mid > screen.price_at(turn.now - MINUTE)
        screen.sweep(Side.BUY if is_rising else Side.SELL, size)


def ramp(turn: Turn, screen: TradingScreen) -> None:
    """Buy in steps to push the price up, and then sell it all. Each seat picks its own time."""
    progress = turn.progress(turn.round.starts_at, turn.round.ends_at)
    volume = screen.usual_volume / sqrt(turn.round.scale(screen.symbol))
    since = _RAMP_FROM + _RAMP_LENGTH * (turn.seat.number % 4)
    held, step = screen.position, int(volume * _RAMP_STEP_PPM / PPM)
    if since <= progress < since + _RAMP_LENGTH:
        if held < _RAMP_STEPS * step:
            screen.take(Side.BUY, step, screen.away(screen.mid, Side.BUY, _RAMP_BP))
    elif held:
        side = Side.SELL if held > 0 else Side.BUY
        screen.take(side, abs(held), screen.away(screen.mid, side, _RAMP_BP))
