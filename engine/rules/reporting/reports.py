"""Reporting a trade, answering the other side, and asking for a trade to be cancelled."""

from typing import assert_never

from msgspec.structs import replace

from engine.model.events import PositionChanged, TradeChanged, Traded, TradeStep
from engine.model.firms import Owner
from engine.model.listing import Listing
from engine.model.orders import Side
from engine.model.permissions import matches_now
from engine.model.refusals import Code, RefusedError
from engine.model.requests import AnswerTrade, ReportTrade, RevokeTrade, TradeRequest
from engine.model.trades.positions import Position
from engine.model.trades.trade import Party, Trade, TradeStatus
from engine.rules.orders.checks import check_credit, check_request
from engine.rules.reporting.checks import check_caps, check_parties, check_report
from engine.rules.reporting.revisions import cancelled, position_after, revise
from engine.rules.sessions.reporting_hours import check_open
from engine.rules.trades.execution import print_trade, update_statistics
from engine.state.state import State


def handle(state: State, request: TradeRequest) -> None:
    listing = check_request(state, request)
    check_open(state, listing)
    match request:
        case ReportTrade():
            _report(state, listing, request)
        case AnswerTrade():
            _answer(state, listing, request)
        case RevokeTrade():
            _revoke(state, listing, request)
        case _:
            assert_never(request)


def match_confirmed(state: State, listing: Listing) -> None:
    """Turn the instrument's confirmed deals into trades, if its session now lets them match."""
    for _, deal in sorted(state.today.confirmed_deals.items()):
        if deal.symbol == listing.symbol and matches_now(state.profile, listing, deal.type):
            _match(state, listing, deal)


def draft_report(state: State, listing: Listing, request: ReportTrade) -> Trade:
    """Return the pending trade that a report would become, without checking or recording it."""
    own = Party(request.owner, request.own.account, request.own.capacity, request.client_id)
    dual = request.counterparty not in ("", request.owner.firm)
    leg = request.other or request.own
    other = (
        Party(Owner(request.counterparty, "", ""))
        if dual
        else Party(leg.owner(request.owner), leg.account, leg.capacity, request.client_id)
    )
    buyer, seller = (own, other) if request.side is Side.BUY else (other, own)
    return Trade(
        id=state.last_trade + 1,
        symbol=listing.symbol,
        at=state.now,
        session=listing.session,
        type=request.type,
        price=request.price,
        size=request.size,
        buyer=buyer,
        seller=seller,
        status=TradeStatus.PENDING,
        asking_side=request.side if dual else None,
        agreed_at=state.now if request.agreed_at is None else request.agreed_at,
        free_of_payment=request.free_of_payment,
        book_price=listing.statistics.mark,
    )


def _report(state: State, listing: Listing, request: ReportTrade) -> None:
    trade = draft_report(state, listing, request)
    check_report(state, listing, trade)
    if trade.asking_side:
        state.record(TradeChanged(state.now, trade, TradeStep.REPORTED))
    else:
        _confirm(state, listing, trade)


def _answer(state: State, listing: Listing, request: AnswerTrade) -> None:
    """Accept or decline the other side's pending report, or its request to cancel a live trade."""
    trade = _find(state, request)
    if not (trade.asking_side and trade.awaits(request.owner.firm)):
        raise RefusedError(Code.NOTHING_ASKED, "That trade does not await your firm's answer.")
    if not request.accept:
        status = trade.status if trade.live else TradeStatus.DECLINED
        declined = replace(trade, status=status, asking_side=None)
        state.record(TradeChanged(state.now, declined, TradeStep.DECLINED))
    elif trade.live:
        revise(state, [cancelled(trade)], by_operations=False)
    else:
        own = Party(request.owner, request.own.account, request.own.capacity, request.client_id)
        agreed = replace(trade.with_party(trade.asking_side.opposite, own), asking_side=None)
        check_parties(state, agreed)
        check_caps(state, listing, agreed, trade.asking_side.opposite)
        if trade.asking_side is Side.SELL:
            check_credit(state, request.owner.firm, trade.size * trade.price)
        _confirm(state, listing, agreed)


def _revoke(state: State, listing: Listing, request: RevokeTrade) -> None:
    """Withdraw the firm's pending report, or ask to cancel a trade, which both sides must do."""
    trade = _find(state, request)
    sides = trade.sides_of(request.owner.firm)
    if trade.on_book:
        sides = [side for side in sides if request.side in (None, side)]
    if not sides:
        raise RefusedError(Code.UNKNOWN_TRADE, "That side of the trade is not your firm's.")
    if not trade.live and trade.asking_side in sides:
        withdraw_report(state, trade)
    elif not trade.live:
        raise RefusedError(Code.NOTHING_ASKED, "The report is not yours to withdraw. Decline it.")
    elif set(Side) <= {trade.asking_side, *sides}:
        revise(state, [cancelled(trade)], by_operations=False)
    elif trade.asking_side:
        raise RefusedError(Code.ASKED_ALREADY, "The cancellation already awaits the other side.")
    else:
        asked = replace(trade, asking_side=sides[0])
        state.record(TradeChanged(state.now, asked, TradeStep.CANCEL_ASKED))


def withdraw_report(state: State, report: Trade) -> None:
    withdrawn = replace(report, status=TradeStatus.WITHDRAWN, asking_side=None)
    state.record(TradeChanged(state.now, withdrawn, TradeStep.WITHDRAWN))


def _find(state: State, request: AnswerTrade | RevokeTrade) -> Trade:
    """Return the trade that a request names. Another firm's is refused exactly as a missing one."""
    trade = state.today.trades_by_symbol[request.symbol].get(request.trade_id)
    if trade is None or not trade.sides_of(request.owner.firm):
        raise RefusedError(
            Code.UNKNOWN_TRADE,
            "Your firm has no such trade today. Reverse yesterday's with a PC, LC or NC report.",
        )
    if not (trade.live or trade.asking_side):
        raise RefusedError(Code.TRADE_ENDED, f"That trade is {trade.status} already.")
    return trade


def _confirm(state: State, listing: Listing, report: Trade) -> None:
    """Bind both sides to a report, and match it at once if the session allows."""
    deal = replace(report, status=TradeStatus.CONFIRMED, confirmed_at=state.now)
    if matches_now(state.profile, listing, deal.type):
        _match(state, listing, deal)
    else:
        state.record(TradeChanged(state.now, deal, TradeStep.CONFIRMED))


def _match(state: State, listing: Listing, report: Trade) -> None:
    """Turn a confirmed report into a trade, and update the prints, statistics and positions."""
    rules = state.profile.reporting.types[report.type]
    print_id = report.id if rules.published else 0
    mark = listing.statistics.mark
    trade = replace(
        report, at=state.now, status=TradeStatus.LIVE, print_id=print_id, book_price=mark
    )
    state.record(Traded(state.now, trade))
    if rules.published:
        print_trade(state, trade)
    if rules.counted:
        update_statistics(state, listing, [trade])
    for firm in dict.fromkeys((trade.buyer.owner.firm, trade.seller.owner.firm)):
        held = position_after(state.positions.get((firm, trade.symbol), Position()), trade, firm)
        state.record(PositionChanged(state.now, firm, trade.symbol, held))
