"""Requests in, and each logged-on broker's lists and notices out. Nothing is owed to one away."""

from collections.abc import Callable, Iterable
from datetime import date
from time import time

import msgspec

from engine.model import events
from engine.model.events import Event
from engine.model.listing import Listing
from engine.model.operations.halt_reasons import HALT_REASONS
from engine.model.operations.logins import LoginStep, Switch
from gateways.api.logins import Gateway
from gateways.auth.logins import Login
from gateways.fix.acceptor import OF_SESSIONS, Acceptor
from gateways.fix.application.fields import BusinessRejectError
from gateways.fix.session.session import Session
from gateways.fix.session.session_state import SessionState
from gateways.fix.session.setup import AcceptorSetup
from gateways.fix.session.spool import Outgoing
from gateways.fix.wire.message import Message
from gateways.port import Record, Step
from gateways.qri import notices
from gateways.qri.daily_numbers import DailyNumbers
from gateways.qri.logon import QriLogonHandler, change_password
from gateways.qri.requests import Kind, Topic, UnreadableError, reference_of, topic_of
from gateways.qri.session import REQUESTS, QriSession
from gateways.qri.subscriptions import Subscriptions

_REWINDS = "JONES rewinds"
"""The space of records that holds, by day, the last IDs from before its first rewind."""
_CHANGE_HOLDS = events.event_types(events.SessionChanged, events.SuspensionsChanged)


class QriGateway(Acceptor):
    gateway, requests, logon_handler = Gateway.QRI, REQUESTS, QriLogonHandler
    stages_crowd_steps = True
    reported = events.event_types(
        events.OrderEvent,
        events.TradeEvent,
        events.Advertised,
        events.Announced,
        events.ParticipantSuspensionChanged,
    )

    def __init__(self, setup: AcceptorSetup) -> None:
        super().__init__(setup)
        self.staged_kinds = OF_SESSIONS
        self._daily_numbers: DailyNumbers | None = None
        """It follows the market only once a client has called."""
        self._subscribers: dict[str, Subscriptions] = {}
        self._holds: dict[str, list[str]] = {}
        self._rewinds = {
            date.fromisoformat(day): msgspec.json.decode(data, type=tuple[int, int])
            for day, data in self.venue.read_records(_REWINDS).items()
        }
        self._unsaved: list[Record] = []

    def rewound(self) -> None:
        state = self.venue.state
        if state.day not in self._rewinds:
            self._rewinds[state.day] = last = state.last_order, state.last_trade
            self._unsaved.append(Record(_REWINDS, state.day.isoformat(), msgspec.json.encode(last)))

    def take_unsaved(self) -> list[Record]:
        records = super().take_unsaved()
        while self._unsaved:
            records.append(self._unsaved.pop())
        return records

    def serve(self) -> bool:
        return self._daily_numbers is not None and super().serve()

    def publish(self, steps: list[Step]) -> None:
        super().publish(steps)
        if self._daily_numbers is None and self.listener.connections:
            state = self.venue.state
            self.staged_kinds = events.EVERY_EVENT
            self._daily_numbers = DailyNumbers(state, self.venue.history, self._rewinds)
            self._holds = {symbol: _holds(each) for symbol, each in state.listings.items()}
            self.venue.wake()

    def handle(self, session: Session, request: Message) -> None:
        assert isinstance(session, QriSession)
        if session.expired_at is not None and request[35] != "U1":
            session.log_out_expired(time())
        elif request[6001] != session.state.login.comp_id:
            raise BusinessRejectError("UserID is not the one that logged on", 6001)
        elif request[35] == "U1":
            change_password(self.setup.authenticator, session, request)
        else:
            self._toggle(self._subscriber(session), request)

    def stage(self, happened: list[Event]) -> None:
        super().stage(happened)
        if self._daily_numbers is None:
            return
        holds_change = not _CHANGE_HOLDS.isdisjoint(map(type, happened))
        if not (self._subscribers or holds_change):
            return
        touched = dict.fromkeys(e.symbol for e in happened if isinstance(e, events.MarketData))
        for subscriber in self._listening():
            subscriber.refresh(touched)
        if holds_change:
            self._tell_holds(touched)

    def report(self, event: Event) -> None:
        if self._daily_numbers is None:
            return
        listening = self._listening()
        for subscriber in listening if type(event) is events.DayStarted else ():
            # It needs yesterday's numbers.
            subscriber.session.send_all(time())
        self._daily_numbers.follow(event)
        for subscriber in listening:
            subscriber.follow(event)
        if type(event) is events.Announced:
            self._announce(event, self._daily_numbers.announcements)
        elif type(event) is events.ParticipantSuspensionChanged and event.suspended:
            warning = notices.information(f"User suspend: {event.who.title}")
            self._tell(warning, lambda login: login.member.firm == event.who.firm)

    def manage(self, session_state: SessionState, step: LoginStep) -> None:
        super().manage(session_state, step)
        if fault := notices.FAULTS.get(step):
            request = {35: "0" if step is LoginStep.HEARTBEAT_FAILED else "U2"}
            self._tell(fault.to(request), lambda login: login is session_state.login)

    def _subscriber(self, session: QriSession) -> Subscriptions:
        assert self._daily_numbers is not None
        comp_id = session.state.login.comp_id
        if comp_id not in self._subscribers or self._subscribers[comp_id].session is not session:
            self._subscribers[comp_id] = Subscriptions(self.venue, self._daily_numbers, session)
        return self._subscribers[comp_id]

    def _listening(self) -> list[Subscriptions]:
        return [each for each in self._subscribers.values() if not each.session.closed]

    def _toggle(self, subscriber: Subscriptions, request: Message) -> None:
        session = subscriber.session
        try:
            topic = topic_of(request, subscriber.firm, self.mapper.symbols)
        except UnreadableError as error:
            session.refuse(error.reply.to(request, error.about, named=False), str(error), time())
            return
        wanted = topic not in subscriber.topics
        _check_board(subscriber, topic, wanted)
        done = not session.state.login.has(Switch.FAIL_SUBSCRIPTIONS)
        reply = notices.toggled(on=wanted, done=done)
        session.tell(reply.to(request, reference_of(request, topic)), time())
        if done and not wanted:
            subscriber.unsubscribe(topic)
        elif done and not subscriber.subscribe(topic):
            session.tell(notices.EMPTY_BOARD.to(request, topic.board), time())

    def _announce(self, event: events.Announced, number: int) -> None:
        """What is private is a direct warning."""
        news = event.news
        messages = (
            notices.news(event, number)
            if news.public
            else [notices.information(f"{news.headline}: {news.text}")]
        )
        for message in messages:
            self._tell(message, lambda login: news.reaches(login.member.firm, login.comp_id))

    def _tell_holds(self, symbols: Iterable[str]) -> None:
        """One message for each new halt or suspension, however many instruments it holds."""
        new: dict[str, None] = {}
        for symbol in symbols:
            holds = _holds(self.venue.state.listings[symbol])
            new |= dict.fromkeys(text for text in holds if text not in self._holds[symbol])
            self._holds[symbol] = holds
        for text in new:
            self._tell(notices.information(text), lambda _: True)

    def _tell(self, message: Outgoing, concerns: Callable[[Login], bool]) -> None:
        for session in self.listener.sessions.values():
            assert isinstance(session, QriSession)
            if session.in_sync and session.expired_at is None and concerns(session.state.login):
                session.tell(message, time())


def _check_board(subscriber: Subscriptions, topic: Topic, wanted: bool) -> None:
    if wanted and topic.kind is Kind.SECURITIES and subscriber.board:
        raise BusinessRejectError(f"unsubscribe from the board {subscriber.board} first", 65)


def _holds(listing: Listing) -> list[str]:
    named = [("Stock suspend", each) for each in listing.suspensions]
    named += [("Trading halt", each) for each in listing.phase.halts]
    return [f"{what}: {each.name}. {HALT_REASONS[each.reason]}" for what, each in named]
