"""What a position is worth by public prices alone, which a class's leaderboard also uses.

A holder cannot raise this value by trading: the price is one that others made, and the cost of
unwinding is more than the holder's own buying can have added to it.
"""

from fractions import Fraction

from app.crowd.day_plan import InstrumentPlan
from app.crowd.pricing import PPM
from engine.model.prices import Price
from engine.model.trades.trade import PRICE_FORMING, Trade
from engine.state.state import State

_RECENT_TRADES = 200
"""How far back to look for a trade between two of the crowd's firms."""
_SLICES = 4
_ONE = Fraction(1)


def public_price(state: State, symbol: str, firm: str) -> Price:
    """Return the crowd's last price among itself, or else the last that the firm did not make."""
    others: Price | None = None
    for age, trade in enumerate(reversed(state.today.trades_by_symbol[symbol].values())):
        if others and (age >= _RECENT_TRADES or not state.simulated):
            break
        if trade.live and trade.type in PRICE_FORMING:
            if {trade.buyer.owner.firm, trade.seller.owner.firm} <= state.simulated:
                return trade.price
            if not (others or _is_made_by(firm, trade)):
                others = trade.price
    return others or state.listings[symbol].statistics.previous_close


def _is_made_by(firm: str, trade: Trade) -> bool:
    """Whether a firm took part in a trade, other than with an order that waited for another's."""
    sides = trade.sides_of(firm)
    return bool(sides) and trade.aggressor in (None, *sides)


def impact_cost(plan: InstrumentPlan, shares: int, price: Price, scale: Fraction = _ONE) -> int:
    """Return what trading some shares at once costs beyond the spread.

    In a market that was scaled up by `scale` for a class, a seat has only its share of the depth.
    """
    liquidity, size = plan.liquidity, int(abs(shares) * scale)
    depths = (size * number // _SLICES for number in range(1, _SLICES + 1))
    impact = sum(liquidity.passing_impact(x) + liquidity.lasting_impact(x) for x in depths)
    return abs(shares) * price * min(impact // _SLICES, PPM) // PPM


def unwinding_cost(plan: InstrumentPlan, shares: int, price: Price, scale: Fraction = _ONE) -> int:
    """Return what closing a position at once costs: half the usual spread, and the impact."""
    spread = abs(shares) * price * plan.half_spread_ppm // PPM
    return spread + impact_cost(plan, shares, price, scale)
