"""Explains why a trade was made at its price. The book is anonymous, so no other firm is named."""

from engine.model.orders import Side
from engine.model.prices import readable
from engine.model.sessions import Session
from engine.model.times import clock_text
from engine.model.trades.trade import Trade, TradeStatus, TradeType
from gateways.api.why import Answer
from gateways.views.why.auctions import uncrossing_reasons
from gateways.views.why.context import Context


def explain_trade(context: Context, trade: Trade) -> Answer:
    if context.firm:
        own_sides = trade.sides_of(context.firm)
    else:
        own_sides = [side for side in Side if trade.party(side).owner.firm]
    uncrossing = context.uncrossing_at(trade.at) if trade.type is TradeType.UNCROSSING else None
    if uncrossing:
        reasons = uncrossing_reasons(context, uncrossing)
    elif trade.live and trade.by_operations:
        # The trade has been corrected, so its price is not the one at which the orders met.
        reasons = []
    else:
        reasons = [_how_it_traded(context, trade, own_sides)]
    if trade.status is TradeStatus.CANCELLED:
        who = "Market Operations" if trade.by_operations else "Its two sides"
        reasons.insert(0, f"{who} cancelled it, so it has left the statistics and positions.")
    elif trade.by_operations:
        reasons.insert(0, "Market Operations has corrected it to this price and size.")
    # An auction's fills are private, and its print has their total.
    whole_auction = not own_sides and trade.print_id != trade.id
    size = "An auction" if whole_auction else context.size(trade.size)
    title = f"{size} in {context.symbol} at {readable(trade.price)}, {clock_text(trade.at)}"
    return context.answer(title, reasons, uncrossing.auction_table if uncrossing else None)


def _how_it_traded(context: Context, trade: Trade, own_sides: list[Side]) -> str:
    price = readable(trade.price)
    if not trade.on_book:
        kind = context.state.profile.reporting.types[trade.type].name.lower()
        state = "" if trade.executed else f" It is {trade.status}, and so is no trade."
        return (
            f"It was agreed off the book at {price}, and reported as {trade.type} ({kind}). "
            f"It moves no reference.{state}"
        )
    if trade.type is TradeType.CROSS:
        return f"One firm crossed two of its accounts at {price}, and touched no other order."
    if trade.type is TradeType.VOLUME_AUCTION:
        return f"The EOD volume auction matches its orders at the close, which is {price}."
    if trade.session is Session.CLOSING_PRICE_CROSS:
        return (
            f"After the close everything trades at the closing price, {price}, whatever its limit."
        )
    if all(_is_pegged(context, trade.party(side).order) for side in Side):
        return (
            f"Two hidden orders met at the target price, {price}. That is the visible mid or, "
            "without one, the best bid or offer, the last price or the previous close."
        )
    if not own_sides or (aggressor := trade.aggressor) is None:
        return f"An order arrived and met one that was waiting at {price}, which set the price."
    if own_sides == [aggressor.opposite]:
        return f"Your order was waiting at {price}, and was first in line when the other side came."
    yours = "Your" if own_sides == [aggressor] else "The"
    return (
        f"{yours} {aggressor} order took the best that was waiting. "
        f"The waiting order sets the price: {price}."
    )


def _is_pegged(context: Context, number: int) -> bool:
    latest = context.history.orders.get(number)
    return latest is not None and latest.order.peg is not None
