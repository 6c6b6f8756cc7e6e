"""Checks of a trade report, as the JSE's market model lists them. Each raises `RefusedError`."""

from engine.model.firms import Participant
from engine.model.listing import Listing
from engine.model.orders import Capacity, Side
from engine.model.prices import CENT, Price
from engine.model.reference.calendar import previous_trading_day
from engine.model.reference.profile import ReportType
from engine.model.reference.sizes import exchange_market_size
from engine.model.refusals import Code, RefusedError
from engine.model.times import date_of, instant
from engine.model.trades.trade import Trade
from engine.rules.orders.caps import check_position_cap, check_value_cap, shares_over_cap
from engine.rules.orders.checks import check_credit, check_owner
from engine.rules.orders.terms import check_own_account
from engine.state.state import State


def check_report(state: State, listing: Listing, trade: Trade) -> None:
    rules = state.profile.reporting.types.get(trade.type)
    if rules is None:
        raise RefusedError(Code.BAD_TRADE_TYPE, f"{trade.type} is not a type that can be reported.")
    if rules.markets and listing.segment.market not in rules.markets:
        markets = " and ".join(rules.markets)
        raise RefusedError(Code.BAD_TRADE_TYPE, f"{trade.type} is for {markets} instruments only.")
    _check_model(trade, rules)
    _check_amounts(state, listing, trade, rules)
    if trade.asking_side is Side.BUY:
        check_credit(state, trade.buyer.owner.firm, trade.size * trade.price)
    _check_date(state, trade, rules)
    check_parties(state, trade)
    check_caps(state, listing, trade, trade.asking_side or Side.BUY)


def check_caps(state: State, listing: Listing, trade: Trade, side: Side) -> None:
    """Check a report against the caps of the side that is sending or accepting it.

    A pending report reserves nothing, so its sender's position cap is checked again on acceptance.
    """
    firm, other = trade.party(side).owner.firm, trade.party(side.opposite).owner.firm
    check_value_cap(state, firm, trade.size * max(trade.price, listing.statistics.mark))
    if firm != other:
        check_position_cap(state, listing, firm, side, trade.size)
        accepted = trade.asking_side is None
        if accepted and shares_over_cap(state, listing, other, side.opposite, trade.size):
            raise RefusedError(Code.OVER_CAP, f"It would now take {other} past its position cap.")


def check_parties(state: State, trade: Trade) -> None:
    """Check both firms, and the trader, account and capacity of each side that has given them.

    A counterparty that has not yet answered is known only by its firm's name.
    """
    known = [trade.party(side) for side in Side if trade.asking_side is not side.opposite]
    for party in known:
        check_owner(state, party.owner)
        check_own_account(state, party.owner.firm, party.account)
    principal = len(known) == 1 or any(party.capacity is Capacity.PRINCIPAL for party in known)
    if state.profile.reporting.types[trade.type].principal and not principal:
        raise RefusedError(Code.BAD_TRADE_CAPACITY, f"{trade.type} needs a principal on one side.")
    for firm in trade.buyer.owner.firm, trade.seller.owner.firm:
        if all(member.firm != firm for member in state.members.values()):
            raise RefusedError(Code.UNKNOWN_USER, f"There is no firm {firm[:20]!r}.")
        if Participant(firm) in state.suspended:
            raise RefusedError(Code.USER_SUSPENDED, f"{firm} is suspended.")


def check_trade_price(state: State, price: Price) -> None:
    highest, unit = state.profile.limits.price_cents, state.profile.units.name
    if not 0 < price <= highest * CENT:
        raise RefusedError(
            Code.BAD_TRADE_PRICE,
            f"The price must be above zero and no higher than {highest:,} {unit}.",
        )
    if price % CENT and not state.profile.units.decimals:
        raise RefusedError(Code.BAD_TRADE_PRICE, f"The price must be in whole {unit}.")


def least_size(state: State, listing: Listing, rules: ReportType) -> int:
    """Return the fewest shares that a trade of this type may have."""
    ems = exchange_market_size(listing.instrument, state.profile.ratings) or 0
    return max(rules.least_ems * ems, 1)


def _check_model(trade: Trade, rules: ReportType) -> None:
    """Refuse a dual-sided report of a type that must be single-sided, and the reverse."""
    dual = trade.asking_side is not None
    if rules.model == ("single" if dual else "dual"):
        needs = "the same member on both sides" if dual else "another member as its counterparty"
        raise RefusedError(Code.BAD_REPORTING_MODEL, f"{trade.type} needs {needs}.")


def _check_amounts(state: State, listing: Listing, trade: Trade, rules: ReportType) -> None:
    limits = state.profile.limits
    least = least_size(state, listing, rules)
    check_trade_price(state, trade.price)
    if not least <= trade.size <= limits.order_size:
        why = f", which is {rules.least_ems} times the exchange market size," if least > 1 else ""
        raise RefusedError(
            Code.BAD_TRADE_SIZE, f"The size must be from {least:,}{why} to {limits.order_size:,}."
        )
    if trade.size * trade.price > limits.order_value_cents * CENT:
        most = f"{limits.order_value_cents:,} {state.profile.units.name}"
        raise RefusedError(Code.BAD_TRADE_SIZE, f"A trade may be worth {most} at most.")


def _check_date(state: State, trade: Trade, rules: ReportType) -> None:
    agreed = trade.agreed_at or 0
    earliest = previous_trading_day(state.profile.calendar, state.day)
    if agreed > state.now:
        raise RefusedError(Code.BACKDATED, "The time of the trade has not come yet.")
    if agreed < instant(earliest):
        raise RefusedError(
            Code.BACKDATED, f"A trade may be backdated to {earliest} and no further."
        )
    if rules.contra and date_of(agreed) != earliest:
        raise RefusedError(
            Code.BACKDATED,
            f"{trade.type} reverses a trade of {earliest}. Cancel one of today's directly.",
        )
