"""The bodies that act on instruments, segments and markets."""

from datetime import date
from typing import Annotated, ClassVar, Literal

from msgspec import Meta

from engine.model import actions
from engine.model.operations.feed_faults import FeedFaults, FeedName
from engine.model.operations.halt_reasons import DEFAULT_HALT_REASON
from engine.model.operations.markers import Marker
from engine.model.operations.news import News, Urgency
from engine.model.sessions import Session
from engine.state.state import State
from gateways.api.logins import Operation
from gateways.control.bodies import ActionBody, ScopedBody, parse_time

Percent = Annotated[float, Meta(ge=0, le=100)]


class ReasonBody(ScopedBody, kw_only=True):
    """The base of the bodies that accept a halt reason. A body that lifts a halt ignores it."""

    reason: int = DEFAULT_HALT_REASON


class HaltSessionBody(ReasonBody):
    """The base of the bodies that put instruments into a halted or paused session."""

    session: ClassVar[Session]

    def operation(self, state: State) -> Operation:
        scope, name = self.scope()
        return actions.HaltTrading(scope=scope, name=name, reason=self.reason, session=self.session)


class HaltBody(HaltSessionBody, tag="halt"):
    session = Session.HALT


class HaltAndCloseBody(HaltSessionBody, tag="halt_and_close"):
    session = Session.HALT_AND_CLOSE


class PauseBody(HaltSessionBody, tag="pause"):
    session = Session.PAUSE


class ResumeBody(ReasonBody, tag="resume", kw_only=True):
    skip_call: bool = False
    at: str | None = None

    def operation(self, state: State) -> Operation:
        scope, name = self.scope()
        when = None if self.at is None else parse_time("at", self.at, state.now)
        return actions.ResumeTrading(scope=scope, name=name, skip_call=self.skip_call, when=when)


class SuspendBody(ReasonBody, tag="suspend"):
    def operation(self, state: State) -> Operation:
        scope, name = self.scope()
        return actions.Suspend(scope=scope, name=name, reason=self.reason)


class ReinstateBody(ReasonBody, tag="reinstate", kw_only=True):
    skip_call: bool = False

    def operation(self, state: State) -> Operation:
        scope, name = self.scope()
        return actions.Reinstate(scope=scope, name=name, skip_call=self.skip_call)


class HaltReportingBody(ReasonBody, tag="halt_reporting"):
    def operation(self, state: State) -> Operation:
        scope, name = self.scope()
        return actions.HaltReporting(scope=scope, name=name, reason=self.reason)


class ResumeReportingBody(ReasonBody, tag="resume_reporting"):
    def operation(self, state: State) -> Operation:
        scope, name = self.scope()
        return actions.ResumeReporting(scope=scope, name=name)


class SessionEndBody(ScopedBody, kw_only=True):
    """The base of the bodies that move the end of a session."""

    sign: ClassVar[int]
    seconds: Annotated[int, Meta(gt=0, le=86_400)]
    close: bool = False

    def operation(self, state: State) -> Operation:
        scope, name = self.scope()
        return actions.MoveSessionEnd(
            scope=scope, name=name, seconds=self.sign * self.seconds, close=self.close
        )


class ExtendSessionBody(SessionEndBody, tag="extend_session"):
    sign = 1


class ShortenSessionBody(SessionEndBody, tag="shorten_session"):
    sign = -1


class AnnounceBody(ActionBody, tag="announce", kw_only=True):
    headline: str
    text: str
    urgency: Urgency | Literal["normal", "flash", "background"] = Urgency.NORMAL
    symbols: tuple[str, ...] = ()
    firm: str | None = None
    comp_id: str | None = None

    def operation(self, state: State) -> Operation:
        if self.firm is not None and self.comp_id is not None:
            raise ValueError("Give a firm or a comp_id, not both.")
        urgency = Urgency[self.urgency.upper()] if isinstance(self.urgency, str) else self.urgency
        symbols = tuple(dict.fromkeys(self.symbols))
        news = News(self.headline, self.text, urgency, symbols, self.firm, self.comp_id)
        return actions.Announce(news=news)


class SetMarkerBody(ActionBody, tag="set_marker", kw_only=True):
    symbol: str
    code: str
    last_day: date
    first_day: date | None = None

    def operation(self, state: State) -> Operation:
        marker = Marker(self.code, self.first_day or state.day, self.last_day)
        return actions.SetMarker(symbol=self.symbol, marker=marker)


class ClearMarkerBody(ActionBody, tag="clear_marker", kw_only=True):
    symbol: str
    code: str

    def operation(self, state: State) -> Operation:
        return actions.ClearMarker(symbol=self.symbol, code=self.code)


class SetFeedFaultsBody(ActionBody, tag="set_feed_faults", kw_only=True):
    feed: FeedName | None = None
    market: str | None = None
    lose: Percent = 0
    duplicate: Percent = 0
    delay: Percent = 0
    stopped: bool = False

    def operation(self, state: State) -> Operation:
        faults = FeedFaults(self.lose, self.duplicate, self.delay, self.stopped)
        feeds = (self.feed,) if self.feed else tuple(FeedName)
        return actions.SetFeedFaults(faults=faults, feeds=feeds, market=self.market)
