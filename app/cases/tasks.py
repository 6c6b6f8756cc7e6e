"""Deals a seat its tasks, and settles its tenders."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from msgspec.structs import replace

from app.cases.case import (
    DutyTask,
    NewsTask,
    OrderTask,
    PositionTask,
    QuoteTask,
    TenderTask,
    Timed,
)
from app.cases.case_interpreter import CaseInterpreter
from app.cases.round_market import PRIVATE_TRADE
from app.cases.round_records import RoundProgress
from app.cases.seat_rules import STAGE_REFUSALS
from app.cases.seating import unused_account
from app.cases.seats import DealtDuty, DealtOrder, DealtQuote, DealtTender, RoundSeat
from app.crowd.order_sender import unsuspended_members
from app.training.lesson import Formula, LessonError
from engine.model.commands import Command
from engine.model.events import Event, ParentChanged, TradeChanged, refusal_in
from engine.model.orders import Side
from engine.model.parent_defaults import arrival_price, latest_end
from engine.model.parents import MAX_INSTRUCTION, Tactic
from engine.model.prices import Price, readable
from engine.model.requests import AnswerTrade, Leg, NewParent, ReportTrade, RevokeTrade
from engine.model.times import SECOND, Instant
from gateways.api.cases import PrivateNews, Tender, TenderStatus
from gateways.api.errors import UserError

MAX_TASKS = 200
"""The most tasks of all kinds that one seat may be dealt in a round."""
SIDES = {"buy": Side.BUY, "sell": Side.SELL, "1": Side.BUY, "-1": Side.SELL}
_CLIENT_ACCOUNT = 99_000_001
_MAX_PRICE_RATIO = 10


class TaskDealer:
    def __init__(
        self,
        interpreter: CaseInterpreter,
        progress: RoundProgress,
        speed: Fraction,
        send: Callable[[Command], list[Event]],
    ) -> None:
        self._interpreter, self._market = interpreter, interpreter.market
        self._progress, self._speed, self._send = progress, speed, send

    def deal(self, seat: RoundSeat, place: str, task: Timed, due: Instant) -> None:
        """Deal one task, with the interpreter working as the seat. Raises LessonError.

        The task was `due` before now only if the seat has joined late.
        """
        dealt = *seat.orders, *seat.tenders, *seat.position_trades, *seat.news, *seat.quotes
        if len(dealt) + len(seat.duties) >= MAX_TASKS:
            raise LessonError(place, f"a seat may be dealt {MAX_TASKS} tasks at most")
        interpreter = self._interpreter
        symbol = interpreter.actor.symbol
        match task:
            case OrderTask():
                self._deal_order(seat, place, task, due)
            case TenderTask():
                self._deal_tender(seat, place, task, due)
            case PositionTask():
                self._deal_position(seat, place, task)
            case QuoteTask():
                self._deal_quote(seat, place, task)
            case NewsTask():
                text = interpreter.text(f"{place}.text", task.text)
                seat.news.append(PrivateNews(self._market.now, text, symbol))
            case DutyTask():
                title = interpreter.text(f"{place}.title", task.title)
                text = interpreter.text(f"{place}.text", task.text)
                seat.duties.append(DealtDuty(place, title, text, symbol))

    def answer_tender(
        self, seat: RoundSeat, number: int, accept: bool, price: Price | None
    ) -> None:
        """Raises UserError if the answer is refused, and the tender then stays as it was."""
        if not 0 < number <= len(seat.tenders):
            raise UserError("You have no such tender.")
        self.expire_tenders(seat)
        dealt = seat.tenders[number - 1]
        tender = dealt.tender
        if tender.status is TenderStatus.EXPIRED:
            raise UserError("That tender has expired.")
        if tender.status is not TenderStatus.OPEN:
            raise UserError("You have answered that tender already.")
        if why := STAGE_REFUSALS.get(self._progress.stage):
            raise UserError(why)
        if not accept:
            dealt.tender = replace(tender, status=TenderStatus.DECLINED)
        else:
            price = self._agreed_price(tender, price)
            if dealt.reserve is not None and (price - dealt.reserve) * tender.side.sign < 0:
                dealt.tender = replace(tender, price=price, status=TenderStatus.LOST)
            else:
                dealt.trade_id = self._trade(seat, tender.symbol, tender.side, tender.size, price)
                dealt.tender = replace(tender, price=price, status=TenderStatus.ACCEPTED)
        dealt.answered = self._market.now

    def expire_tenders(self, seat: RoundSeat) -> bool:
        """Close the seat's tenders whose time is up, and return whether there were any."""
        now, expired = self._market.now, False
        for dealt in seat.tenders:
            tender = dealt.tender
            if tender.status is TenderStatus.OPEN and now >= self._by_the_end(tender.expires):
                dealt.tender = replace(tender, status=TenderStatus.EXPIRED)
                expired = True
        return expired

    def _agreed_price(self, tender: Tender, named: Price | None) -> Price:
        if tender.price is not None:
            if named not in (None, tender.price):
                raise UserError("The client has named the price. Accept it or decline.")
            return tender.price
        if named is None or named <= 0:
            raise UserError("Name a price above zero for the client.")
        return named

    def _deal_order(self, seat: RoundSeat, place: str, task: OrderTask, due: Instant) -> None:
        """A seat that has joined late gets the share of the order that its time allows."""
        interpreter, state, now = self._interpreter, self._market.state, self._market.now
        listing = interpreter.listing
        side = self._side(place, task.side)
        size = self._size(place, task.size)
        limit = None if task.limit is None else interpreter.price(f"{place}.limit", task.limit)
        tactic = Tactic(at_close=task.at_close)
        until = self._end(place, task.ends)
        until = min(until, latest_end(listing, tactic) or until)
        if due < now and not task.at_close:
            if until <= now:
                return
            lot = listing.instrument.lot
            size = max(size * (until - now) // (until - due) // lot, 1) * lot
        instruction = interpreter.text(f"{place}.instruction", task.instruction)
        request = NewParent(
            owner=seat.member.owner(),
            symbol=listing.symbol,
            side=side,
            size=size,
            account=unused_account(_CLIENT_ACCOUNT, state.accounts),
            limit=limit,
            until=None if task.at_close else until,
            benchmark=task.benchmark,
            tactic=tactic,
            instruction=" ".join(instruction.split())[:MAX_INSTRUCTION],
        )
        events = self._send(request)
        if refusal := refusal_in(events):
            raise LessonError(place, f"the market refuses it: {refusal.text.rstrip('.')}")
        parent = [event.parent for event in events if type(event) is ParentChanged][-1]
        terms = size, limit, now, parent.until, task.benchmark, task.at_close, task.by_hand
        seat.orders.append(DealtOrder(parent.id, listing.symbol, side, *terms))

    def _deal_tender(self, seat: RoundSeat, place: str, task: TenderTask, due: Instant) -> None:
        """A seat that has joined late is not offered a tender that would have expired by then."""
        interpreter, now = self._interpreter, self._market.now
        side = self._side(place, task.side)
        size = self._size(place, task.size)
        price, reserve = (
            None if formula is None else self._tender_price(f"{place}.{key}", formula)
            for key, formula in (("price", task.price), ("reserve", task.reserve))
        )
        life = int(interpreter.number(f"{place}.seconds", task.seconds) * self._speed * SECOND)
        if life <= 0:
            raise LessonError(f"{place}.seconds", "it must be above zero")
        if due + life > now:
            client = interpreter.text(f"{place}.client", task.client)
            number, symbol = len(seat.tenders) + 1, interpreter.actor.symbol
            expires = self._by_the_end(now + life)
            tender = Tender(number, symbol, side, size, price, expires, client=client)
            mid = arrival_price(self._market.state.listings[symbol])
            seat.tenders.append(DealtTender(tender, now, reserve, mid=mid))

    def _tender_price(self, place: str, formula: Formula) -> Price:
        """A price that is far from the market's has usually been written in the wrong unit."""
        price = self._interpreter.price(place, formula)
        mid = arrival_price(self._interpreter.listing)
        if not mid <= price * _MAX_PRICE_RATIO <= mid * _MAX_PRICE_RATIO**2:
            raise LessonError(place, f"{readable(price)} is far from the price of {readable(mid)}")
        return price

    def _deal_position(self, seat: RoundSeat, place: str, task: PositionTask) -> None:
        interpreter = self._interpreter
        size = interpreter.shares(f"{place}.size", task.size)
        price = interpreter.price(f"{place}.price", task.price)
        if size:
            side = Side.BUY if size > 0 else Side.SELL
            try:
                trade = self._trade(seat, interpreter.actor.symbol, side, abs(size), price)
            except UserError as error:
                cause = f"the market refuses it: {str(error).rstrip('.')}"
                raise LessonError(place, cause) from error
            seat.position_trades.append(trade)

    def _deal_quote(self, seat: RoundSeat, place: str, task: QuoteTask) -> None:
        size = self._size(place, task.size)
        spread = self._interpreter.number(f"{place}.spread_bp", task.spread_bp)
        if spread <= 0:
            raise LessonError(f"{place}.spread_bp", "it must be above zero")
        symbol, until = self._interpreter.actor.symbol, self._end(place, task.ends)
        seat.quotes.append(
            DealtQuote(symbol, size, float(spread), self._market.now, until, task.in_calls)
        )

    def _trade(self, seat: RoundSeat, symbol: str, side: Side, size: int, price: Price) -> int:
        """Trade off the book with a firm of the crowd, and return the ID. Raises UserError."""
        client, member = unsuspended_members(self._market.state)[-1], seat.member
        report = ReportTrade(
            owner=client.owner(),
            symbol=symbol,
            type=PRIVATE_TRADE,
            side=side.opposite,
            size=size,
            price=price,
            own=Leg(client.account),
            counterparty=member.firm,
        )
        events = self._send(report)
        if refusal := refusal_in(events):
            raise UserError(refusal.text)
        trade = [event.trade for event in events if type(event) is TradeChanged][-1]
        named: dict[str, Any] = {"symbol": symbol, "trade_id": trade.id}
        answer = AnswerTrade(owner=member.owner(), **named, accept=True, own=Leg(member.account))
        if refusal := refusal_in(self._send(answer)):
            self._send(RevokeTrade(owner=client.owner(), **named))
            raise UserError(refusal.text)
        return trade.id

    def _side(self, place: str, template: str) -> Side:
        """Returns a task's side, and gives the name `sign` its value."""
        word = self._interpreter.text(f"{place}.side", template)
        if word not in SIDES:
            raise LessonError(f"{place}.side", f"it must be buy or sell, and not {word[:20]!r}")
        self._interpreter.names["sign"] = SIDES[word].sign
        return SIDES[word]

    def _size(self, place: str, formula: Formula) -> int:
        size = self._interpreter.shares(f"{place}.size", formula)
        if size <= 0:
            raise LessonError(f"{place}.size", "it must be at least one lot")
        return size

    def _end(self, place: str, formula: Formula | None) -> Instant:
        if formula is None:
            return self._progress.ends_at
        return self._by_the_end(self._interpreter.instant(f"{place}.ends", formula))

    def _by_the_end(self, at: Instant) -> Instant:
        return min(at, self._progress.ends_at)
