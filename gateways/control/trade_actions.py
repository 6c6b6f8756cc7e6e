"""The bodies that cancel and correct trades, and that report or advertise for a member."""

from engine.model import commands
from engine.model.ids import trade_number
from engine.model.orders import Capacity, Side, TimeInForce
from engine.model.times import DAY
from engine.model.trades.trade import TradeType
from engine.state.state import State
from gateways.api.logins import Operation
from gateways.control.bodies import (
    Body,
    Cents,
    ForMember,
    NotFoundError,
    Scoped,
    moment,
    optional_price,
    price_of,
)


class CancelTrade(Body, tag="cancel_trade", kw_only=True):
    trade_id: str

    def operation(self, state: State) -> Operation:
        return commands.CancelTrades(ids=(trade_number(self.trade_id),))


class CancelTrades(Scoped, tag="cancel_trades", kw_only=True):
    trade_ids: tuple[str, ...] | None = None
    since: str | None = None
    until: str | None = None
    low: Cents | None = None
    high: Cents | None = None

    def operation(self, state: State) -> Operation:
        ranged = any(x is not None for x in (self.since, self.until, self.low, self.high))
        if self.trade_ids is not None and not (ranged or self.optional_scope()):
            return commands.CancelTrades(ids=tuple(map(trade_number, self.trade_ids)))
        if self.trade_ids is not None or self.since is None:
            raise ValueError("Give trade_ids alone, or a scope with since and any other bounds.")
        (scope, name), now = self.scope(), state.now
        return commands.CancelRange(
            scope=scope,
            name=name,
            since=moment("since", self.since, now),
            until=moment("until", self.until, now) if self.until else (now // DAY + 1) * DAY - 1,
            low=optional_price(self.low),
            high=optional_price(self.high),
        )


class CorrectTrade(Body, tag="correct_trade", kw_only=True):
    trade_id: str
    price: Cents | None = None
    size: int | None = None

    def operation(self, state: State) -> Operation:
        number, price = trade_number(self.trade_id), optional_price(self.price)
        return commands.CorrectTrade(trade_id=number, price=price, size=self.size)


class AmendStatistic(Body, tag="amend_statistic", kw_only=True):
    symbol: str
    statistic: commands.Statistic
    price: Cents

    def operation(self, state: State) -> Operation:
        price = price_of(self.price)
        return commands.AmendStatistic(symbol=self.symbol, statistic=self.statistic, price=price)


class ForLeg(ForMember, kw_only=True):
    account: str | None = None
    capacity: Capacity = Capacity.PRINCIPAL

    def leg(self, state: State) -> commands.Leg:
        return commands.Leg(self.account or self.member(state).account, self.capacity)


class ReportTrade(ForLeg, tag="report_trade", kw_only=True):
    symbol: str
    type: TradeType
    side: Side
    size: int
    price: Cents
    counterparty: str = ""
    agreed_at: str | None = None
    free_of_payment: bool = False

    def operation(self, state: State) -> Operation:
        request = commands.ReportTrade(
            owner=self.member(state).owner(),
            symbol=self.symbol,
            type=self.type,
            side=self.side,
            size=self.size,
            price=price_of(self.price),
            own=self.leg(state),
            counterparty=self.counterparty,
            agreed_at=moment("agreed_at", self.agreed_at, state.now) if self.agreed_at else None,
            free_of_payment=self.free_of_payment,
        )
        return commands.OnBehalf(request=request)


class AnswerTrade(ForLeg, tag="answer_trade", kw_only=True):
    trade_id: str
    accept: bool

    def operation(self, state: State) -> Operation:
        number, symbol = _find(state, self.trade_id)
        owner, own = self.member(state).owner(), self.leg(state)
        request = commands.AnswerTrade(
            owner=owner, symbol=symbol, trade_id=number, accept=self.accept, own=own
        )
        return commands.OnBehalf(request=request)


class RevokeTrade(ForMember, tag="revoke_trade", kw_only=True):
    trade_id: str

    def operation(self, state: State) -> Operation:
        (number, symbol), owner = _find(state, self.trade_id), self.member(state).owner()
        request = commands.RevokeTrade(owner=owner, symbol=symbol, trade_id=number)
        return commands.OnBehalf(request=request)


class Advertise(ForMember, tag="advertise", kw_only=True):
    symbol: str
    side: Side
    size: int
    price: Cents
    tif: TimeInForce = TimeInForce.DAY
    advert_id: int | None = None

    def operation(self, state: State) -> Operation:
        request = commands.Advertise(
            owner=self.member(state).owner(),
            symbol=self.symbol,
            side=self.side,
            size=self.size,
            price=price_of(self.price),
            tif=self.tif,
            advert_id=self.advert_id,
        )
        return commands.OnBehalf(request=request)


class WithdrawAdvert(Body, tag="withdraw_advertisement", kw_only=True):
    advert_id: int

    def operation(self, state: State) -> Operation:
        if (advert := state.today.adverts.get(self.advert_id)) is None:
            raise NotFoundError(f"There is no advertisement {self.advert_id} today.")
        request = commands.WithdrawAdvert(
            owner=advert.owner, symbol=advert.symbol, advert_id=advert.id
        )
        return commands.OnBehalf(request=request)


def _find(state: State, text: str) -> tuple[int, str]:
    if trade := state.today.trades.get(trade_number(text)):
        return trade.id, trade.symbol
    raise NotFoundError(f"There is no trade {text[:20]} today.")


TradeAction = (
    CancelTrade
    | CancelTrades
    | CorrectTrade
    | AmendStatistic
    | ReportTrade
    | AnswerTrade
    | RevokeTrade
    | Advertise
    | WithdrawAdvert
)
