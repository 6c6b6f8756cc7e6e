"""Controllers' marks, in rounds in which the test plays the Operations seats."""

from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path

import pytest
from msgspec.structs import replace

from app.cases.checking import play, play_out
from app.cases.library import BUILT_IN
from app.cases.players.strategy import Strategy
from app.cases.reading import read_case
from app.cases.results import score_round
from app.cases.round import CaseRound
from app.cases.seats import simulated_entrant
from app.cases.session import RoundSession
from engine.model import actions
from engine.model.events import refusal_in
from engine.model.firms import Participant
from engine.model.operations.alert_reviews import AlertStatus, Conclusion
from engine.model.operations.news import News
from engine.model.prices import CENT
from engine.model.sessions import Scope, Session
from engine.model.times import SECOND
from gateways.api.alerts import AlertKind
from gateways.api.scores import CriterionScore
from gateways.api.training import Role
from ui.operations.drafts import halt_notice

MEASURES = (
    *("time_to_halt", "scope", "cancellations", "notices", "reopening"),
    *("manipulator", "innocent_firms", "time_to_name", "incident_report"),
)
CASE = """
title = "A mistake"
briefing = "Watch {symbol}."
minutes = 5

[market]
symbols = ["CLR", "BVW"]
start = 10:00:00
end = 10:10:00

[[roles]]
title = "Controller"
desk = "operations"
own_instrument = true
numbers = { culprit = "'GANNET'" }

[[roles.events]]
at = "start + 10"
do = [
    { buy = "20 * adv", at = "last * 0.5", by = "HADEDA" },
    { set = { began = "now", sound = "last" } },
    { sell = 100, at = "sound * 1.03", by = "IMPALA" },
    { sell = 100, at = "sound * 1.09", times = 2, by = "IMPALA" },
    { buy = "20 * adv", at = "sound * 1.2", by = "GANNET" },
]
""" + "".join(
    f'[[roles.criteria]]\ntitle = "{name}"\nmeasure = "{name}"\npoints = 1\n' for name in MEASURES
)


class Controller:
    """One Operations seat of a round, which the test plays."""

    def __init__(self, round: CaseRound, name: str) -> None:
        self.round, self.name = round, name
        self.symbol = round.seats[name].symbols[0]

    def wait(self, seconds: int) -> None:
        """Let real seconds pass. The clock runs at twice real time."""
        self.round.market.run_until(self.round.market.now + 2 * seconds * SECOND)
        self.round.market.commit()

    def act(self, action: actions.Action) -> str:
        refusal = refusal_in(self.round.act(self.name, action))
        self.round.market.commit()
        return refusal.text if refusal else ""

    def halt(self) -> None:
        assert not self.act(actions.HaltTrading(scope=Scope.SYMBOL, name=self.symbol))

    def resume(self, *, skip_call: bool = False) -> None:
        resumption = actions.ResumeTrading(
            scope=Scope.SYMBOL, name=self.symbol, skip_call=skip_call
        )
        assert not self.act(resumption)

    def announce(self, headline: str, firm: str | None = None) -> None:
        news = News(headline, "See above.", symbols=(self.symbol,), firm=firm)
        assert not self.act(actions.Announce(news=news))

    def trades(self, *, outside: bool) -> tuple[int, ...]:
        edge = self.round.names(self.name)["sound"] * CENT * 105 / 100
        live = self.round.market.state.today.live_trades(self.symbol)
        return tuple(trade.id for trade in live if (trade.price > edge) == outside)

    def cancel(self) -> None:
        assert not self.act(actions.CancelTrades(ids=self.trades(outside=True)))

    def pull(self) -> None:
        assert not self.act(actions.RemoveAll(who=Participant("GANNET")))

    def find(self, firm: str, conclusion: Conclusion) -> None:
        alerts = self.round.market.history.alerts.values()
        own = (x for x in alerts if (x.symbol, x.firm) == (self.symbol, firm))
        ids = tuple(alert.id for alert in own if alert.kind is AlertKind.ORDER)
        review = actions.ReviewAlerts(ids=ids, status=AlertStatus.CLOSED, conclusion=conclusion)
        assert not self.act(review)

    def follow_the_runbook(self) -> None:
        self.halt()
        self.announce("Trading halted")
        self.pull()
        self.cancel()
        self.announce("Trades cancelled")
        self.wait(5)
        self.resume()
        self.announce("Trading resumes")

    def marks(self) -> dict[str, CriterionScore]:
        self.round.end()
        self.round.market.commit()
        [score] = (one for one in score_round(self.round).seats if one.seat == self.name)
        return {criterion.title: criterion for criterion in score.criteria}

    def share(self, measure: str) -> float:
        mark = self.marks()[measure]
        return round(mark.earned / mark.points, 1)


Seating = Callable[..., list[Controller]]


@pytest.fixture
def seat(tmp_path: Path) -> Iterator[Seating]:
    """Returns a function that seats some controllers, ten real seconds after their incidents."""
    path = tmp_path / "mistake.toml"
    path.write_text(CASE)
    rounds = []

    def open_round(*names: str, journal: Path | None = None) -> list[Controller]:
        entrants = [simulated_entrant(n, Role.OPERATIONS, "", x) for n, x in enumerate(names, 1)]
        rounds.append(round := CaseRound.create(path, read_case(path), 1, entrants, journal))
        round.start()
        controllers = [Controller(round, name) for name in names]
        controllers[0].wait(15)
        return controllers

    yield open_round
    for one in rounds:
        one.close()


def test_the_runbook_earns_every_point_and_doing_nothing_earns_none(seat: Seating) -> None:
    ann, bob = seat("Ann", "Bob")

    ann.follow_the_runbook()

    assert [ann.share(measure) for measure in MEASURES[:5]] == [1] * 5
    assert "10 seconds of real time" in ann.marks()["time_to_halt"].measured
    assert [mark.earned for mark in bob.marks().values()] == [0] * len(MEASURES)
    assert all(mark.measured for mark in bob.marks().values())
    told = [(x.text, x.seat) for x in score_round(ann.round).turning_points]
    assert told.index(("Ann halted CLR.", "Ann")) < told.index(("Ann re-opened CLR.", "Ann"))


def test_a_blunder_in_anothers_instrument_is_refused_and_costs_only_its_sender(
    seat: Seating,
) -> None:
    ann, bob = seat("Ann", "Bob")
    alert = next(x for x in ann.round.market.history.alerts.values() if x.symbol == ann.symbol)
    blunders = (
        actions.HaltTrading(scope=Scope.MARKET, name="JSE", author="Ann"),
        actions.HaltTrading(scope=Scope.SYMBOL, name="CLR", session=Session.HALT_AND_CLOSE),
        actions.CancelTrades(ids=ann.trades(outside=True)),
        actions.ReviewAlerts(ids=(alert.id,), status=AlertStatus.CLOSED),
    )

    for blunder in blunders:
        assert "another controller's" in bob.act(blunder)
    assert "depend on GANNET" in bob.act(actions.SuspendMember(who=Participant("GANNET")))
    bob.follow_the_runbook()
    ann.follow_the_runbook()

    assert [ann.share(measure) for measure in MEASURES[:5]] == [1] * 5
    assert [bob.share(measure) for measure in MEASURES[:5]] == [1, 0, 1, 1, 1]


async def test_a_desk_gets_only_its_own_alerts_and_signs_as_its_seat(seat: Seating) -> None:
    ann, bob = seat("Ann", "Bob")
    session = RoundSession(ann.round)
    await session.open()
    await session.venue.retime(0)
    desk = session.desk_of("Bob")

    snapshot = await desk.open(lambda update: None)
    await desk.act(actions.HaltTrading(scope=Scope.SYMBOL, name=bob.symbol, author="Ann"))

    assert {alert.symbol for alert in snapshot.alerts} == {bob.symbol}
    progress = [(one.summary, one.score) for one in session.view().seats]
    assert progress == [("No action yet", None), (f"Halted {bob.symbol} at 10:00:30", None)]
    assert (ann.share("scope"), bob.share("scope")) == (0, 1)
    session.close()


@pytest.mark.full_size
def test_a_controller_cannot_end_the_traders_day() -> None:
    path = BUILT_IN / "flash-crash.toml"
    entrants = [simulated_entrant(1, Role.OPERATIONS, "", "Ann")]
    with closing(CaseRound.create(path, read_case(path), 1, entrants)) as round:
        round.start()
        ann = Controller(round, "Ann")
        close = actions.HaltTrading(scope=Scope.MARKET, name="JSE", session=Session.HALT_AND_CLOSE)

        assert "Traders have orders" in ann.act(close)
        assert not ann.act(actions.HaltTrading(scope=Scope.MARKET, name="JSE"))
        play_out(round)
        trader = next(x for x in score_round(round).seats if x.desk is Role.TRADER)

    assert trader.criteria[-1].earned == trader.criteria[-1].points


def test_each_slip_costs_its_own_criterion(seat: Seating) -> None:
    slow, careless, hasty = seat("Slow", "Careless", "Hasty")

    careless.halt()
    careless.announce("Halted for GANNET's error")
    careless.announce("Trades cancelled", firm="GANNET")
    careless.act(
        actions.CancelTrades(ids=careless.trades(outside=True) + careless.trades(outside=False))
    )
    careless.resume()
    hasty.halt()
    hasty.pull()
    hasty.act(actions.CancelTrades(ids=hasty.trades(outside=True)))
    hasty.resume(skip_call=True)
    slow.wait(62)
    slow.follow_the_runbook()

    assert [slow.share(measure) for measure in MEASURES[:5]] == [0.5, 1, 1, 1, 1]
    assert careless.share("cancellations") < 0.6
    assert careless.share("notices") == 0.2
    assert "faulty order still in the book" in careless.marks()["reopening"].measured
    assert (hasty.share("reopening"), hasty.share("notices")) == (0.6, 0)


def test_a_notice_earns_only_the_steps_that_it_tells_of(seat: Seating) -> None:
    halt = actions.HaltTrading(scope=Scope.SYMBOL, name="CLR")
    by_hand = "Dealing is frozen.", "Deals over 5% away are void.", "The share opens again now."
    own_words, same_draft, keywords, ahead = controllers = seat("Ann", "Bob", "Cas", "Dee")
    notices = {
        own_words: [News("Market notice", text) for text in by_hand],
        same_draft: [halt_notice(halt, same_draft.round.market.state.listings["CLR"], ())] * 3,
        keywords: [News("Halt cancel resume", "See above.")] * 3,
        ahead: [News("Halted", "It resumes at 10:01."), News("Trades cancelled", "Two."), None],
    }
    steps = Controller.halt, Controller.cancel, Controller.resume

    for number, step in enumerate(steps):
        for one in controllers:
            step(one)
            if news := notices[one][number]:
                assert not one.act(actions.Announce(news=replace(news, symbols=(one.symbol,))))
        ahead.wait(1)

    assert [one.share("notices") for one in controllers] == [1, 0.3, 0.3, 1]


@pytest.mark.full_size
def test_a_wholesale_remedy_or_an_endless_halt_goes_too_far(seat: Seating) -> None:
    trades, orders, endless = controllers = seat("Trades", "Orders", "Endless")
    for one in controllers:
        one.halt()
    assert not trades.act(actions.CancelTrades(ids=trades.trades(outside=False)))
    assert not orders.act(actions.RemoveAll(scope=Scope.SYMBOL, name=orders.symbol))
    trades.resume()
    orders.resume()
    endless.wait(181)

    assert [one.share("scope") for one in controllers] == [0, 0.5, 0.5]
    assert "never lifted your halt" in endless.marks()["scope"].measured


def test_only_the_right_finding_pays_and_the_last_one_counts(seat: Seating) -> None:
    right, everyone, wrong = seat("Right", "Everyone", "Wrong")
    account = "GANNET bought far through the market, and I have recorded my finding on it."
    since, now = right.round.starts_at, right.round.market.now

    right.find("HADEDA", Conclusion.ABUSE)
    right.find("HADEDA", Conclusion.NO_CASE)
    right.act(actions.RecordReport(symbol="CLR", since=since, until=now, account=account))
    for controller in right, everyone:
        controller.find("GANNET", Conclusion.ABUSE)
    for controller in everyone, wrong:
        controller.find("HADEDA", Conclusion.ABUSE)

    assert [right.share(measure) for measure in MEASURES[5:]] == [1, 1, 1, 1]
    assert [everyone.share(measure) for measure in MEASURES[5:]] == [0.5, 0, 0.5, 0]
    assert [wrong.share(measure) for measure in MEASURES[5:]] == [0, 0, 0, 0]


@pytest.mark.full_size
def test_a_reopened_round_gives_the_same_marks(seat: Seating, tmp_path: Path) -> None:
    [ann] = seat("Ann", journal=tmp_path / "round.sqlite")
    ann.follow_the_runbook()
    play_out(ann.round)
    marks = ann.marks()
    ann.round.close()

    again = Controller(CaseRound.reopen(tmp_path / "round.sqlite"), "Ann")

    assert again.marks() == marks
    again.round.close()


@pytest.mark.full_size
@pytest.mark.parametrize(
    ("name", "flawed"),
    [
        ("fat-finger", (Strategy.LATE, Strategy.CANCELLING, Strategy.SILENT, Strategy.HALF_DONE)),
        ("find-the-manipulator", (Strategy.LATE, Strategy.HALF_DONE, Strategy.ACCUSING)),
    ],
)
def test_a_flawed_controller_ranks_between_the_model_and_doing_nothing(
    name: str, flawed: tuple[Strategy, ...]
) -> None:
    path = BUILT_IN / f"{name}.toml"
    lineup = [(Role.OPERATIONS, one) for one in (Strategy.MODEL, Strategy.NOTHING, *flawed)]

    result, strategies, faults = play(path, read_case(path), 7, lineup)

    scores = {strategies[x.seat]: x.score for x in result.seats if x.desk is Role.OPERATIONS}
    assert not faults
    assert scores[Strategy.MODEL] >= 90
    assert all(scores[Strategy.NOTHING] < scores[one] < scores[Strategy.MODEL] for one in flawed)
