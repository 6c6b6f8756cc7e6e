"""The crowd's business away from the book: trade reports and advertisements."""

from app.crowd.context import SIDES, TradingContext
from engine.model.requests import Advertise, Leg, ReportTrade, WithdrawAdvert
from engine.model.sessions import Reporting
from engine.model.trades.trade import TradeType


def report_trade(context: TradingContext) -> None:
    """Sometimes report a trade between two crowd firms, or between one firm and its client."""
    rng, listing = context.rng, context.listing
    firm = rng.pick(context.config.value_traders)
    other = rng.pick(context.config.makers)
    kind, counterparty = rng.pick(((TradeType.PRINCIPAL, firm), (TradeType.PORTFOLIO, other)))
    types = context.state.profile.reporting.types
    if TradeType.NEGOTIATED in types:
        kind, counterparty = TradeType.NEGOTIATED, other
    allowed = kind in types and not context.state.suspended
    if allowed and listing.reporting == Reporting(open=True) and rng.chance(25):
        member = context.members[firm]
        context.send(
            ReportTrade(
                owner=member.owner(),
                symbol=listing.symbol,
                type=kind,
                side=rng.pick(SIDES),
                size=context.rounded(context.clip(10)),
                price=context.on_tick(context.middle()),
                own=Leg(member.account),
                counterparty=counterparty,
            )
        )


def advertise(context: TradingContext) -> None:
    """Advertise a block a little away from the market, or amend or withdraw the firm's last one."""
    rng, state, symbol = context.rng, context.state, context.listing.symbol
    owner = context.members[rng.pick(context.config.value_traders)].owner()
    if context.listing.reporting != Reporting(open=True):
        return
    adverts = state.today.adverts.values()
    old = next(
        (
            advert
            for advert in adverts
            if advert.live and (advert.owner, advert.symbol) == (owner, symbol)
        ),
        None,
    )
    side = old.side if old else rng.pick(SIDES)
    if old and rng.chance(30):
        context.send(WithdrawAdvert(owner=owner, symbol=symbol, advert_id=old.id))
        return
    price = context.on_tick(context.middle() - side.sign * rng.skewed(2 * context.half_spread()))
    context.send(
        Advertise(
            owner=owner,
            symbol=symbol,
            side=side,
            size=context.rounded(context.clip(20)),
            price=price,
            advert_id=old.id if old else None,
        )
    )
