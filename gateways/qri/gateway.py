"""The QRI gateway: requests come in, and each logged-on broker's lists and notices go out.

Nothing is held for a login that is away. Until the first client connects the gateway does not
follow the market at all, so it costs nothing in a venue that never uses it.
"""

from collections.abc import Callable, Iterable
from datetime import date
from time import time

import msgspec

from engine.model import events
from engine.model.descriptions.halts import reason_text
from engine.model.events import Event
from engine.model.listing import Listing
from engine.model.operations.logins import LoginStep, Switch
from gateways.api.logins import Gateway
from gateways.auth.logins import Login
from gateways.fix.acceptor import Acceptor
from gateways.fix.application.fields import BusinessRejectError
from gateways.fix.session.session import Session
from gateways.fix.session.setup import AcceptorSetup
from gateways.fix.wire.message import Message, Outgoing
from gateways.order_entry.session_manager import SESSION_EVENTS
from gateways.port import Record, Step
from gateways.qri import notices
from gateways.qri.daily_numbers import DailyNumbers
from gateways.qri.logon import QriLogonHandler, change_password
from gateways.qri.requests import Kind, Topic, UnreadableError, reference_of, topic_of
from gateways.qri.session import REQUEST_TYPES, QriSession
from gateways.qri.subscriptions import Subscriptions

_REWINDS = "JONES rewinds"
"""The space of records that holds, by day, the last IDs from before that day's first rewind."""
_LISTED_EVENTS = events.event_types(
    events.DayStarted,
    events.OrderEvent,
    events.TradeEvent,
    events.Advertised,
    events.Announced,
    events.ParticipantSuspensionChanged,
)
"""The events that change a list or cause a notice."""
_HALT_EVENTS = events.event_types(events.SessionChanged, events.SuspensionsChanged)


class QriGateway(Acceptor):
    gateway = Gateway.QRI
    request_types = REQUEST_TYPES
    logon_handler = QriLogonHandler
    stages_crowd_steps = True

    def __init__(self, setup: AcceptorSetup) -> None:
        super().__init__(setup)
        self.staged_kinds = SESSION_EVENTS
        self._daily_numbers: DailyNumbers | None = None
        """None until the first client connects."""
        self._subscriptions: dict[str, Subscriptions] = {}
        self._halt_notices: dict[str, list[str]] = {}
        """By symbol, the text of each halt and suspension that is in force."""
        self._rewinds = {
            date.fromisoformat(day): msgspec.json.decode(data, type=tuple[int, int])
            for day, data in self.venue.read_records(_REWINDS).items()
        }
        self._unsaved: list[Record] = []

    def serve(self) -> bool:
        return self._daily_numbers is not None and super().serve()

    def handle(self, session: Session, request: Message) -> None:
        assert isinstance(session, QriSession)
        if session.expired_at is not None and request[35] != "U1":
            session.log_out_expired(time())
        elif request[6001] != session.state.login.comp_id:
            raise BusinessRejectError("UserID is not the one that logged on", 6001)
        elif request[35] == "U1":
            change_password(self.setup.authenticator, session, request)
        else:
            self._toggle_subscription(self._subscriptions_of(session), request)

    def stage(self, happened: list[Event]) -> None:
        super().stage(happened)
        if self._daily_numbers is None:
            return
        halts_changed = not _HALT_EVENTS.isdisjoint(map(type, happened))
        if not (self._subscriptions or halts_changed):
            return
        symbols = dict.fromkeys(
            event.symbol for event in happened if isinstance(event, events.MarketData)
        )
        for subscriptions in self._live_subscriptions():
            subscriptions.refresh(symbols)
        if halts_changed:
            self._announce_halts(symbols)

    def report(self, event: Event) -> None:
        if type(event) is events.Branched:
            self._note_rewind()
        elif type(event) is events.LoginManaged:
            self._raise_fault(event)
        elif self._daily_numbers and type(event) in _LISTED_EVENTS:
            self._follow_market(event, self._daily_numbers)

    def take_unsaved(self) -> list[Record]:
        records = super().take_unsaved() + self._unsaved
        self._unsaved = []
        return records

    def publish(self, steps: list[Step]) -> None:
        super().publish(steps)
        if self._daily_numbers is None and self.listener.connections:
            self._start_following()

    def _start_following(self) -> None:
        state = self.venue.state
        self.staged_kinds = events.EVERY_EVENT
        self._daily_numbers = DailyNumbers(state, self.venue.history, self._rewinds)
        self._halt_notices = {
            symbol: _halt_notices(listing) for symbol, listing in state.listings.items()
        }
        self.venue.wake()

    def _follow_market(self, event: Event, daily_numbers: DailyNumbers) -> None:
        live = self._live_subscriptions()
        if type(event) is events.DayStarted:
            # The rows that are still waiting must be written while yesterday's numbers are known.
            for subscriptions in live:
                subscriptions.session.send_all(time())
        daily_numbers.follow(event)
        for subscriptions in live:
            subscriptions.follow(event)
        if type(event) is events.Announced:
            self._announce_news(event, daily_numbers.announcements)
        elif type(event) is events.ParticipantSuspensionChanged and event.suspended:
            warning = notices.information(f"User suspend: {event.who.title}")
            self._broadcast(warning, lambda login: login.member.firm == event.who.firm)

    def _note_rewind(self) -> None:
        state = self.venue.state
        if state.day not in self._rewinds:
            last_ids = state.last_order, state.last_trade
            self._rewinds[state.day] = last_ids
            record = Record(_REWINDS, state.day.isoformat(), msgspec.json.encode(last_ids))
            self._unsaved.append(record)

    def _raise_fault(self, event: events.LoginManaged) -> None:
        """Send the error message that Market Operations has asked for, if it has."""
        if fault := notices.FAULTS.get(event.step):
            request = {35: "0" if event.step is LoginStep.HEARTBEAT_FAILED else "U2"}
            self._broadcast(fault.to(request), lambda login: login.comp_id == event.comp_id)

    def _subscriptions_of(self, session: QriSession) -> Subscriptions:
        """Each session starts with no subscriptions, whatever its login had before."""
        assert self._daily_numbers is not None
        comp_id = session.state.login.comp_id
        subscriptions = self._subscriptions.get(comp_id)
        if subscriptions is None or subscriptions.session is not session:
            subscriptions = Subscriptions(self.venue, self._daily_numbers, session)
            self._subscriptions[comp_id] = subscriptions
        return subscriptions

    def _live_subscriptions(self) -> list[Subscriptions]:
        return [own for own in self._subscriptions.values() if not own.session.closed]

    def _toggle_subscription(self, subscriptions: Subscriptions, request: Message) -> None:
        """A U2 subscribes to a list, or unsubscribes if the client has that list already."""
        session = subscriptions.session
        try:
            topic = topic_of(request, subscriptions.firm, self.mapper.symbols)
        except UnreadableError as error:
            error_reply = error.reply.to(request, error.about, names_type=False)
            session.refuse(error_reply, str(error), time())
            return
        subscribing = topic not in subscriptions.topics
        if subscribing:
            _check_one_board(subscriptions, topic)
        succeeds = not session.state.login.has(Switch.FAIL_SUBSCRIPTIONS)
        reply = notices.subscription_reply(subscribing=subscribing, succeeded=succeeds)
        session.send(reply.to(request, reference_of(request, topic)), time())
        if succeeds and not subscribing:
            subscriptions.unsubscribe(topic)
        elif succeeds and not subscriptions.subscribe(topic):
            session.send(notices.EMPTY_BOARD.to(request, topic.board), time())

    def _announce_news(self, event: events.Announced, number: int) -> None:
        """Public News goes out as News (B), and private News as trading information (h)."""
        news = event.news
        if news.public:
            messages = notices.news(event, number)
        else:
            messages = [notices.information(f"{news.headline}: {news.text}")]
        for message in messages:
            self._broadcast(message, lambda login: news.reaches(login.member.firm, login.comp_id))

    def _announce_halts(self, symbols: Iterable[str]) -> None:
        """Send one message for each new halt or suspension, however many instruments it covers."""
        new: list[str] = []
        for symbol in symbols:
            in_force = _halt_notices(self.venue.state.listings[symbol])
            new += [text for text in in_force if text not in self._halt_notices[symbol]]
            self._halt_notices[symbol] = in_force
        for text in dict.fromkeys(new):
            self._broadcast(notices.information(text), lambda _: True)

    def _broadcast(self, message: Outgoing, concerns: Callable[[Login], bool]) -> None:
        for session in self.listener.sessions.values():
            assert isinstance(session, QriSession)
            if session.in_sync and session.expired_at is None and concerns(session.state.login):
                session.send(message, time())


def _check_one_board(subscriptions: Subscriptions, topic: Topic) -> None:
    """A client may have the securities of only one board at a time."""
    if topic.kind is Kind.SECURITIES and subscriptions.board:
        raise BusinessRejectError(f"unsubscribe from the board {subscriptions.board} first", 65)


def _halt_notices(listing: Listing) -> list[str]:
    causes = [("Stock suspend", suspension) for suspension in listing.suspensions]
    causes += [("Trading halt", halt) for halt in listing.phase.halts]
    return [f"{label}: {cause.name}. {reason_text(cause)}" for label, cause in causes]
