"""The bodies that cancel and correct trades, and that report or advertise for a member."""

from engine.model import actions, requests
from engine.model.ids import trade_number
from engine.model.orders import Capacity, Side, TimeInForce
from engine.model.times import DAY
from engine.model.trades.trade import TradeType
from engine.state.state import State
from gateways.api.logins import Operation
from gateways.control.bodies import (
    ActionBody,
    Cents,
    MemberBody,
    NotFoundError,
    ScopedBody,
    parse_cents,
    parse_optional_cents,
    parse_time,
)


class CancelTradeBody(ActionBody, tag="cancel_trade", kw_only=True):
    trade_id: str

    def operation(self, state: State) -> Operation:
        return actions.CancelTrades(ids=(trade_number(self.trade_id),))


class CancelTradesBody(ScopedBody, tag="cancel_trades", kw_only=True):
    """Names the trades by their IDs, or else by a scope and ranges of time and price."""

    trade_ids: tuple[str, ...] | None = None
    since: str | None = None
    until: str | None = None
    low: Cents | None = None
    high: Cents | None = None

    def operation(self, state: State) -> Operation:
        ranged = any(bound is not None for bound in (self.since, self.until, self.low, self.high))
        if self.trade_ids is not None and not (ranged or self.optional_scope()):
            return actions.CancelTrades(ids=tuple(map(trade_number, self.trade_ids)))
        if self.trade_ids is not None or self.since is None:
            raise ValueError("Give trade_ids alone, or a scope with since and any other bounds.")
        scope, name = self.scope()
        now = state.now
        end_of_today = (now // DAY + 1) * DAY - 1
        return actions.CancelRange(
            scope=scope,
            name=name,
            since=parse_time("since", self.since, now),
            until=parse_time("until", self.until, now) if self.until else end_of_today,
            low=parse_optional_cents(self.low),
            high=parse_optional_cents(self.high),
        )


class CorrectTradeBody(ActionBody, tag="correct_trade", kw_only=True):
    trade_id: str
    price: Cents | None = None
    size: int | None = None

    def operation(self, state: State) -> Operation:
        number = trade_number(self.trade_id)
        price = parse_optional_cents(self.price)
        return actions.CorrectTrade(trade_id=number, price=price, size=self.size)


class AmendStatisticBody(ActionBody, tag="amend_statistic", kw_only=True):
    symbol: str
    statistic: actions.Statistic
    price: Cents

    def operation(self, state: State) -> Operation:
        price = parse_cents(self.price)
        return actions.AmendStatistic(symbol=self.symbol, statistic=self.statistic, price=price)


class LegBody(MemberBody, kw_only=True):
    """The base of the bodies that give a member's own side of an off-book trade."""

    account: str | None = None
    capacity: Capacity = Capacity.PRINCIPAL

    def leg(self, state: State) -> requests.Leg:
        return requests.Leg(self.account or self.member(state).account, self.capacity)


class ReportTradeBody(LegBody, tag="report_trade", kw_only=True):
    symbol: str
    type: TradeType
    side: Side
    size: int
    price: Cents
    counterparty: str = ""
    agreed_at: str | None = None
    free_of_payment: bool = False

    def operation(self, state: State) -> Operation:
        request = requests.ReportTrade(
            owner=self.member(state).owner(),
            symbol=self.symbol,
            type=self.type,
            side=self.side,
            size=self.size,
            price=parse_cents(self.price),
            own=self.leg(state),
            counterparty=self.counterparty,
            agreed_at=parse_time("agreed_at", self.agreed_at, state.now)
            if self.agreed_at
            else None,
            free_of_payment=self.free_of_payment,
        )
        return actions.OnBehalf(request=request)


class AnswerTradeBody(LegBody, tag="answer_trade", kw_only=True):
    trade_id: str
    accept: bool

    def operation(self, state: State) -> Operation:
        number, symbol = _trade_id_and_symbol(state, self.trade_id)
        owner = self.member(state).owner()
        request = requests.AnswerTrade(
            owner=owner, symbol=symbol, trade_id=number, accept=self.accept, own=self.leg(state)
        )
        return actions.OnBehalf(request=request)


class RevokeTradeBody(MemberBody, tag="revoke_trade", kw_only=True):
    trade_id: str

    def operation(self, state: State) -> Operation:
        number, symbol = _trade_id_and_symbol(state, self.trade_id)
        owner = self.member(state).owner()
        request = requests.RevokeTrade(owner=owner, symbol=symbol, trade_id=number)
        return actions.OnBehalf(request=request)


class AdvertiseBody(MemberBody, tag="advertise", kw_only=True):
    symbol: str
    side: Side
    size: int
    price: Cents
    tif: TimeInForce = TimeInForce.DAY
    advert_id: int | None = None

    def operation(self, state: State) -> Operation:
        request = requests.Advertise(
            owner=self.member(state).owner(),
            symbol=self.symbol,
            side=self.side,
            size=self.size,
            price=parse_cents(self.price),
            tif=self.tif,
            advert_id=self.advert_id,
        )
        return actions.OnBehalf(request=request)


class WithdrawAdvertBody(ActionBody, tag="withdraw_advertisement", kw_only=True):
    advert_id: int

    def operation(self, state: State) -> Operation:
        advert = state.today.adverts.get(self.advert_id)
        if advert is None:
            raise NotFoundError(f"There is no advertisement {self.advert_id} today.")
        request = requests.WithdrawAdvert(
            owner=advert.owner, symbol=advert.symbol, advert_id=advert.id
        )
        return actions.OnBehalf(request=request)


def _trade_id_and_symbol(state: State, text: str) -> tuple[int, str]:
    if trade := state.today.trades.get(trade_number(text)):
        return trade.id, trade.symbol
    raise NotFoundError(f"There is no trade {text[:20]} today.")
