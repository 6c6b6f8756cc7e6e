"""Simulated controllers, which know only what the Operations desk shows.

That is the alerts, the board, the News and the review of trades. A player remembers nothing: an
alert that is not yet closed is work to do, and its instrument's session says how far that has got.
It works at a practised person's pace, in real time.
"""

from app.cases.players.strategy import Strategy
from app.cases.players.turn import Turn
from engine.model import actions
from engine.model.events import refusal_in
from engine.model.operations.alert_reviews import AlertStatus, Conclusion
from engine.model.operations.news import News
from engine.model.sessions import HELD, TRADING, Scope
from engine.model.times import MINUTE, SECOND, Instant
from engine.model.wording import count
from gateways.api.alerts import PATTERN_KINDS, Alert, AlertKind, Severity
from gateways.api.erroneous import ErroneousQuery, ErroneousTrades
from gateways.views.erroneous.examine import examine_at_once

_SECONDS_TO_HALT = 10
"""The real time from an alert to the halt. The next two are from the halt."""
_SECONDS_TO_CANCEL = 45
_SECONDS_TO_RESUME = 80
_SECONDS_TO_JUDGE = 100
"""The real time from an alert to a finding on it, in which a controller watches the replay."""
_LATE_BY = 60
_RECENT = 10 * MINUTE
"""How far back a careless controller cancels trades."""


def play(turn: Turn) -> None:
    """Do the next piece of work. A seat that is marked on halting is on watch for disorder."""
    controller = _Controller(turn)
    criteria = turn.round.role_of(turn.seat.name).criteria
    if turn.strategy is Strategy.HALTING:
        controller.halt_everything()
    elif any(criterion.measure == "time_to_halt" for criterion in criteria):
        controller.keep_order()
    else:
        controller.investigate()


class _Controller:
    def __init__(self, turn: Turn) -> None:
        self._turn, self._strategy = turn, turn.strategy
        self._market = turn.round.market
        self._symbol = turn.seat.symbols[0]
        self._listing = self._market.state.listings[self._symbol]
        self._alerts = [
            alert
            for alert in self._market.history.surveillance.alerts
            if alert.symbol == self._symbol and alert.at >= turn.round.starts_at
        ]
        self._open = [alert for alert in self._alerts if alert.status is not AlertStatus.CLOSED]

    def halt_everything(self) -> None:
        """Halt the whole market at the first alert, and leave it so."""
        if self._open and self._has_passed(_SECONDS_TO_HALT, self._open[0].at):
            self._act(actions.HaltTrading(scope=Scope.MARKET, name=self._listing.segment.market))
            self._close(self._open, None)

    def keep_order(self) -> None:
        """Follow the runbook: halt, cancel, re-open and report, with a notice of each step."""
        late_by = _LATE_BY if self._strategy is Strategy.LATE else 0
        if not (self._open and self._has_passed(_SECONDS_TO_HALT + late_by, self._open[0].at)):
            return
        phase, symbol = self._listing.phase, self._symbol
        review = self._review(self._open[0])
        if phase.session not in HELD:
            is_wrong = any(trade.outside for trade in review.trades)
            if not (review.looks_erroneous and is_wrong and phase.session in TRADING):
                self._close(self._open[:1], Conclusion.NO_CASE)
            elif self._act(actions.HaltTrading(scope=Scope.SYMBOL, name=symbol)):
                self._announce(f"Trading halted in {symbol}", "Trades are under review.")
        elif self._strategy is Strategy.HALF_DONE:
            return
        elif self._has_passed(_SECONDS_TO_RESUME + late_by, phase.started_at):
            self._put_right(review)
            if self._act(actions.ResumeTrading(scope=Scope.SYMBOL, name=symbol)):
                self._announce(f"Trading resumes in {symbol}", "It starts with an auction call.")
            blames = self._strategy is Strategy.ACCUSING
            self._close(self._open, Conclusion.ABUSE if blames else Conclusion.ERROR)
            if review.cause:
                self._report(review.cause.owner.firm, "sent the orders that moved the price")
        elif self._has_passed(_SECONDS_TO_CANCEL + late_by, phase.started_at):
            self._put_right(review)

    def investigate(self) -> None:
        """Record a finding on the oldest alert about a firm, and report any abuse."""
        wait = _SECONDS_TO_JUDGE * (3 if self._strategy is Strategy.LATE else 1)
        is_thorough = self._strategy is not Strategy.HALF_DONE
        for alert in (x for x in self._open if x.firm and self._has_passed(wait, x.at)):
            conclusion = self._judge(alert)
            if conclusion is Conclusion.ABUSE or is_thorough:
                self._close([alert], conclusion)
                if conclusion is Conclusion.ABUSE and is_thorough:
                    self._report(alert.firm, "traded so as to mislead the market")
                return

    def _judge(self, alert: Alert) -> Conclusion:
        """A runaway explains its firm's other alerts. A ramp is abuse once it has been unwound."""
        if self._strategy is Strategy.ACCUSING:
            return Conclusion.ABUSE
        if any(x.kind is AlertKind.RUNAWAY and x.firm == alert.firm for x in self._alerts):
            return Conclusion.ERROR
        is_honest_run = alert.kind is AlertKind.RAMPING and alert.severity is not Severity.HIGH
        is_abuse = alert.kind in PATTERN_KINDS and not is_honest_run
        return Conclusion.ABUSE if is_abuse else Conclusion.NO_CASE

    def _review(self, alert: Alert) -> ErroneousTrades:
        market, query = self._market, ErroneousQuery(self._symbol, around=alert.at)
        return examine_at_once(market.state, market.history, market.now, query)

    def _put_right(self, review: ErroneousTrades) -> None:
        """Pull what is left of the order, and cancel the trades that the review marks."""
        if review.cause and review.cause.live:
            self._act(actions.RemoveOrders(ids=(review.cause.id,)))
        trades = [one.trade for one in review.trades if one.outside and not one.before_cause]
        if self._strategy is Strategy.CANCELLING:
            live = self._market.state.today.live_trades(self._symbol)
            trades = [x for x in live if x.on_book and x.at >= self._turn.now - _RECENT]
        if trades and self._act(actions.CancelTrades(ids=tuple(trade.id for trade in trades))):
            headline = f"{count(len(trades), 'trade')} cancelled in {self._symbol}"
            self._announce(headline, "The day's statistics have been corrected.")

    def _announce(self, headline: str, text: str) -> None:
        if self._strategy is not Strategy.SILENT:
            self._act(actions.Announce(news=News(headline, text, symbols=(self._symbol,))))

    def _close(self, alerts: list[Alert], conclusion: Conclusion | None) -> None:
        ids = tuple(alert.id for alert in alerts)
        self._act(actions.ReviewAlerts(ids=ids, status=AlertStatus.CLOSED, conclusion=conclusion))

    def _report(self, firm: str, what: str) -> None:
        account = f"{firm} {what}. The alerts and the trades below are the evidence."
        since, until = self._turn.round.starts_at, self._turn.now
        self._act(
            actions.RecordReport(symbol=self._symbol, since=since, until=until, account=account)
        )

    def _has_passed(self, seconds: int, since: Instant) -> bool:
        return self._turn.now >= since + seconds * SECOND * self._turn.round.speed

    def _act(self, action: actions.Action) -> bool:
        return refusal_in(self._turn.round.act(self._turn.seat.name, action)) is None
